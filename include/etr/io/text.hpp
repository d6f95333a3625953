// For programs that take words from their users, and answer them.
#pragma once

#include "etr/io/text/text_file.hpp"

namespace etr {

using detail::parse_number;  ///< As the file readers do: 1.5, +1,5 or 1.5D0. Empty for anything
                             ///< else.
using detail::printable;     ///< The text as valid UTF-8 on one line, with no control character.
using detail::suggestion;    ///< "; did you mean 'NAME'?", or nothing if no name is near.

}  // namespace etr
