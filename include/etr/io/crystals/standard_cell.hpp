// What a finder of space groups is given and gives, as plain data.
#pragma once

#include <array>
#include <vector>

namespace etr::detail {

struct AtomsInCell {
  using Triple = std::array<double, 3>;

  std::array<Triple, 3> lattice;  // the basis vectors are its columns
  std::vector<Triple> positions;  // fractional
  std::vector<int> elements;
};

struct StandardCell {
  int group = 0;  // 0 if none was found
  int atoms = 0;
  std::array<AtomsInCell::Triple, 3> lattice{};  // as in AtomsInCell
};

}  // namespace etr::detail
