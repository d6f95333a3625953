// What the reader of CIF asks of gemmi: the operations of a space group that is only named.
#pragma once

#include <string>
#include <vector>

namespace etr::detail {

/// Each gives triplets such as -x,y+1/2,-z, or none for a symbol that it does not know.
struct GroupTables {
  std::vector<std::string> (*by_hall)(const std::string& symbol);
  /// A Hermann-Mauguin symbol or a number. The angles tell rhombohedral axes from hexagonal ones.
  std::vector<std::string> (*by_name)(const std::string& symbol, double alpha, double gamma);
};

}  // namespace etr::detail
