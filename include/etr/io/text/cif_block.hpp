// What is needed of one block of a CIF, as plain data. This header is C++17.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

namespace etr::detail {

struct CifBlock {
  std::string name;
  /// The cell's and the atoms' items, by tags in lower case and with no dot. ? and . are empty.
  std::map<std::string, std::vector<std::string>> items;
  std::vector<std::array<std::array<double, 4>, 3>> operations;  // by rows, the shift last
  std::string fault;                                             // why there are none

  [[nodiscard]] std::vector<std::string> values(const std::string& tag) const {
    const auto found = items.find(tag);
    return found == items.end() ? std::vector<std::string>() : found->second;
  }
};

}  // namespace etr::detail
