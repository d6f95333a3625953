// Finds a reflection among the symmetries of a body.
#pragma once

#include <optional>

#include "etr/core/space.hpp"

namespace etr::detail {

template <int Dim>
Linear<Dim> frame_through(const Point<Dim>& a, const Point<Dim>& b, [[maybe_unused]] double hand) {
  if constexpr (Dim == 2) {
    return orthonormalised(Linear<2>{a, b});
  } else {
    return orthonormalised(Linear<3>{a, b, hand * cross(a, b)});
  }
}

/// Each symmetry takes `points` onto themselves, to within `slack`; so it takes one or two that fix
/// a frame to others at the same distances. `is_symmetry` judges each such map.
template <int Dim, std::predicate<const Linear<Dim>&> Test>
std::optional<Linear<Dim>> find_mirror(const Cloud<Dim>& points, double slack,
                                       const Test& is_symmetry) {
  const Point<Dim> first = points[outermost(points)];
  if (norm(first) < slack)
    return identity<Dim>() - 2.0 * outer(identity<Dim>()[0], identity<Dim>()[0]);
  Cloud<Dim> aside = points;
  for (Point<Dim>& point : aside) point -= dot(point, unit(first)) * unit(first);
  const Point<Dim> across = tangents_of(unit(first))[0];
  if (extent(aside) < slack) return identity<Dim>() - 2.0 * outer(across, across);
  const Point<Dim> second = points[outermost(aside)];
  const Linear<Dim> back = transposed(frame_through(first, second, 1));
  for (const Point<Dim>& a : points) {
    if (std::abs(norm(a) - norm(first)) > slack) continue;
    for (const Point<Dim>& b : points) {
      if (std::abs(norm(a - b) - norm(first - second)) > slack) continue;
      const Linear<Dim> map = frame_through(a, b, -1) * back;
      if (determinant(map) < 0 && is_symmetry(map)) return map;
    }
  }
  return std::nullopt;
}

}  // namespace etr::detail
