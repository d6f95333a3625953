// The derivatives of a cost by the moves and turns of a crystal's bodies, and by its strain.
#pragma once

#include "etr/core/space.hpp"

namespace etr::detail {

/// For an asymmetric unit, in Cartesian coordinates. Only that part of `by_strain`
/// counts which is symmetric and keeps the group.
struct Gradient {
  Cloud<3> by_move;
  Cloud<3> by_turn;
  Linear<3> by_strain{};
  std::vector<std::vector<double>> by_torsion{};  // of each body, if any is flexible

  void clear(std::size_t bodies) {
    by_move.assign(bodies, {});
    by_turn.assign(bodies, {});
    by_strain = {};
  }
};

}  // namespace etr::detail
