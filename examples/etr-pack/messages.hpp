// Errors and warnings, in the form of the library's own.
#pragma once

#include <iostream>

#include <etr/io/text.hpp>

#include "request.hpp"

namespace etr_pack {

using etr::detail::refuse, etr::detail::require, etr::detail::text;

inline void warn(const std::string& message) {
  std::cerr << "etr-pack: warning: " << etr::printable(message) << '\n';
}

inline void note(const Request& request, const std::string& message) {
  if (!request.quiet) std::cerr << "etr-pack: " << etr::printable(message) << '\n';
}

}  // namespace etr_pack
