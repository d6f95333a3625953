// The overlap of two convex polygons along a line, from their edges alone. For a few corners this
// is quicker than casting rays, and every lane does the same work.
#pragma once

#include "etr/geometry/contact/body.hpp"

namespace etr::detail {

/// Overlaps below this share of two parts' breadth count as touching.
inline constexpr double touching_depth = 1e-9;

/// The nearest edge of the Minkowski difference along the line lies at depth / rate.
template <Numeric Real>
struct EdgeExit {
  Real depth = splat<Real>(1);
  Real rate{};
  Mask<Real> overlaps;

  /// Takes in the edges of part a. Part b lies at `ray` and moves along `heading`, and `back`
  /// undoes its turn.
  ETR_INLINE void bound(Pair<2> pair, const BodyPart<2>& a, const BodyPart<2>& b,
                        const Mat<Real, 2>& back, const Vec<Real, 2>& ray,
                        const Vec<Real, 2>& heading) {
    Point<2> from = pair.own.vertices[a.first + a.count - 1];
    for (int k = 0; k < a.count && any(overlaps); ++k) {
      const Point<2>& to = pair.own.vertices[a.first + k];
      const Point<2> normal{to[1] - from[1], from[0] - to[0]};
      const Vec<Real, 2> seen = back * normal;
      Real lowest{};
      for (int v = b.first; v < b.first + b.count; ++v)
        lowest = smaller(dot(seen, pair.other.vertices[v]), lowest);
      const Real breadth = dot(normal, to) - lowest;
      const Real own_depth = breadth - dot(ray, normal);
      const Real own_rate = dot(heading, normal);
      overlaps = overlaps && own_depth > touching_depth * breadth;
      const Mask<Real> sooner = own_depth * rate < depth * own_rate;
      depth = sooner ? own_depth : depth;
      rate = sooner ? own_rate : rate;
      from = to;
    }
  }
};

/// How far along `heading` part b, turned and at `ray`, comes free of part a: 0 if it is already.
template <Numeric Real>
ETR_INLINE Real leave_polygon(Pair<2> pair, const BodyPart<2>& a, const BodyPart<2>& b,
                              const Mat<Real, 2>& turn, const Vec<Real, 2>& ray,
                              const Vec<Real, 2>& heading, Mask<Real> open) {
  const Mat<Real, 2> back{Vec<Real, 2>{turn[0][0], turn[1][0]},
                          Vec<Real, 2>{turn[0][1], turn[1][1]}};
  EdgeExit<Real> exit{.overlaps = open};
  exit.bound(pair, a, b, back, ray, heading);
  if (!any(exit.overlaps)) return Real{};
  exit.bound({pair.other, pair.own}, b, a, turn, -(back * ray), -(back * heading));
  return exit.overlaps ? exit.depth / exit.rate : Real{};
}

}  // namespace etr::detail
