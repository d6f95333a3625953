// The library's version. CMake reads it from here.
#pragma once

#include <string_view>

namespace etr {

inline constexpr std::string_view version = "1.2.0";

}  // namespace etr
