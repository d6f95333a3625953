// Errors and warnings, in the form of the library's own.
#pragma once

#include <iostream>

#include <etr/io/text.hpp>

#include "command/options.hpp"

namespace etr_pack {

inline void warn(const std::string& message) {
  std::cerr << "etr-pack: warning: " << etr::printable(message) << '\n';
}

inline void note(const Command& command, const std::string& message) {
  if (!command.quiet) std::cerr << "etr-pack: " << etr::printable(message) << '\n';
}

}  // namespace etr_pack
