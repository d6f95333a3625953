// The shape that a flexible body has taken.
#pragma once

#include <vector>

#include "etr/core/checks.hpp"

namespace etr::detail {

/// Of one molecule.
inline constexpr std::size_t most_torsions = 16;

struct Conformation {
  int conformer = 0;
  std::vector<double> turns{};  // of each torsion from the conformer's, in radians

  void serialize(Archive auto& archive) {
    std::size_t count = turns.size();
    archive(conformer, count);
    require(count <= most_torsions, "it holds ", count, " torsions");
    turns.resize(count);
    for (double& turn : turns) archive(turn);
  }
};

}  // namespace etr::detail
