// Errors and warnings, in the form of the library's own.
#pragma once

#include <iostream>

#include <etr/io/text.hpp>

namespace etr_pack {

using etr::detail::refuse, etr::detail::require, etr::detail::text;

inline void warn(const std::string& message) {
  std::cerr << "etr-pack: warning: " << etr::printable(message) << '\n';
}

}  // namespace etr_pack
