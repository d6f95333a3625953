// The principal axes of a set of points.
#pragma once

#include "etr/core/space.hpp"

namespace etr::detail {

/// A right-handed frame of the principal axes, the thinnest last, by Jacobi's method.
inline Linear<3> principal_axes(const Cloud<3>& centred) {
  Linear<3> spread{};
  for (const Point<3>& point : centred) add_outer(spread, point, point);
  Linear<3> axes = identity<3>();
  for (int step = 0; step < 60; ++step) {
    const int i = step % 3 == 2 ? 1 : 0;
    const int j = step % 3 == 0 ? 1 : 2;
    const Point<3> a = axes[i];
    const Point<3> b = axes[j];
    const double angle =
        std::atan2(2 * dot(a, spread * b), dot(a, spread * a) - dot(b, spread * b)) / 2;
    axes[i] = std::cos(angle) * a + std::sin(angle) * b;
    axes[j] = std::cos(angle) * b - std::sin(angle) * a;
  }
  return orthonormalised(axes);
}

}  // namespace etr::detail
