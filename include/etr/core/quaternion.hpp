// Rotations as quaternions.
#pragma once

#include "etr/core/linear.hpp"

namespace etr::detail {

/// Its real part comes first.
using Quaternion = Point<4>;

/// A map of the plane leaves z as it is.
template <int Dim>
Linear<3> embedded(const Linear<Dim>& map) {
  Linear<3> result = identity<3>();
  for (int k = 0; k < Dim * Dim; ++k) result[k / Dim][k % Dim] = map[k / Dim][k % Dim];
  return result;
}

/// Shepperd's method: the largest column of the matrix 4 q q^T.
inline Quaternion quaternion_of(const Linear<3>& turn) {
  const double trace = turn[0][0] + turn[1][1] + turn[2][2];
  const Point<3> axial{turn[1][2] - turn[2][1], turn[2][0] - turn[0][2], turn[0][1] - turn[1][0]};
  const Linear<3> even = turn + transposed(turn) + (1 - trace) * identity<3>();
  Quaternion best = joined(Point<1>{1 + trace}, axial);
  for (int k = 0; k < 3; ++k) {
    const Quaternion own = joined(Point<1>{axial[k]}, even[k]);
    if (norm(own) > norm(best)) best = own;
  }
  return unit(best);
}

inline Linear<3> rotation_of(const Quaternion& turn) {
  const Point<3> axial = slice<1, 3>(turn);
  Linear<3> result = identity<3>();
  for (Point<3>& axis : result.columns)
    axis += (2 / dot(turn, turn)) * cross(axial, turn[0] * axis + cross(axial, axis));
  return result;
}

}  // namespace etr::detail
