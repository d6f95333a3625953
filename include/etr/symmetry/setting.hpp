// One row of a table of groups.
#pragma once

#include <string_view>

namespace etr::detail {

struct Setting {
  int number;
  std::string_view symbol;      // Hermann-Mauguin, then any ":2" or ":R"
  std::string_view others;      // other spellings, separated by spaces
  std::string_view generators;  // such as "-x,y+1/2,-z", separated by spaces
};

}  // namespace etr::detail
