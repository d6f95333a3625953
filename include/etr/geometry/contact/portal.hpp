// Finds where a ray from the centre leaves the Minkowski difference of two convex parts, without
// building it. This is the simplex method: a portal of Dim points encloses the ray, and each step
// swaps in the difference's extreme point beyond the portal. It ends on a facet, which is a face of
// one part or a pair of edges, having visited only a few.
#pragma once

#include "etr/geometry/contact/curve_point.hpp"

namespace etr::detail {

/// The part's point that is farthest along a direction, but for its radius.
template <Numeric Real, int Dim>
ETR_INLINE Vec<Real, Dim> extreme_vertex(const Body<Dim>& body, const BodyPart<Dim>& part,
                                         const Vec<Real, Dim>& direction) {
  Vec<Real, Dim> best = splat<Real>(body.vertices[part.first]);
  Real highest = dot(direction, best);
  for (int k = part.first + 1; k < part.first + part.count; ++k) {
    const Vec<Real, Dim> vertex = splat<Real>(body.vertices[k]);
    const Real height = dot(direction, vertex);
    best = choose(height > highest, vertex, best);
    highest = larger(height, highest);
  }
  if (part.curve != nullptr) [[unlikely]] {
    Vec<Real, Dim> bulge{};
    add_curve_point(*part.curve, direction, bulge);
    return best + bulge;
  }
  return best;
}

/// The Minkowski difference lies in the half-space normal . x <= support, which the ray leaves at
/// `reach` times its vector.
template <Numeric Real, int Dim>
struct RayExit {
  Real reach;
  Vec<Real, Dim> normal;  // not of unit length
  Real support;
};

/// A portal across the ray, inside a ball of the given radius.
template <Numeric Real, int Dim>
ETR_INLINE Mat<Real, Dim> first_portal(const Vec<Real, Dim>& ray, double radius) {
  const Vec<Real, Dim> forward = unit(ray);
  const auto across = tangents_of(forward);
  const Vec<Real, Dim> ahead = (0.8 * radius) * forward;
  const Vec<Real, Dim> side = (0.55 * radius) * across[0];
  if constexpr (Dim == 2) {
    return {ahead - side, ahead + side};
  } else {
    const Vec<Real, Dim> up = (0.47 * radius) * across[1];
    return {ahead + side, ahead - 0.5 * side + up, ahead - 0.5 * side - up};
  }
}

/// Swaps `point` for the corner that leaves the ray enclosed: the simplex method's ratio test.
template <Numeric Real, int Dim>
ETR_INLINE void pivot(Mat<Real, Dim>& portal, const Mat<Real, Dim>& cofactor,
                      const Vec<Real, Dim>& ray, const Vec<Real, Dim>& point, Mask<Real> open) {
  Real share = splat<Real>(1);
  Real gain{};
  Real leaving = splat<Real>(-1);
  ETR_UNROLL
  for (int k = 0; k < Dim; ++k) {
    const Real own_share = dot(cofactor[k], ray);
    const Real own_gain = dot(cofactor[k], point);
    const Mask<Real> sooner = open && own_gain > 0.0 && own_share * gain < share * own_gain;
    share = sooner ? own_share : share;
    gain = sooner ? own_gain : gain;
    leaving = sooner ? splat<Real>(k) : leaving;
  }
  ETR_UNROLL
  for (int k = 0; k < Dim; ++k) portal[k] = choose(leaving == splat<Real>(k), point, portal[k]);
}

/// For part a of the body, and part b of its neighbour turned by `turn`. The reach is never too
/// short. Work on a lane ends once the reach is known to be at most `low`, or at least `high`.
template <Numeric Real, int Dim>
ETR_OUTLINE RayExit<Real, Dim> cast_ray(Pair<Dim> pair, const BodyPart<Dim>& a,
                                        const BodyPart<Dim>& b, const Mat<Real, Dim>& turn,
                                        const Vec<Real, Dim>& ray, Real low, Real high,
                                        Mask<Real> open) {
  const double rounding = a.radius + b.radius;
  // A curved surface is approached, not reached.
  const double precision = rounding > 0 || a.curve != nullptr || b.curve != nullptr ? 1e-10 : 1e-14;
  Mat<Real, Dim> portal = first_portal(ray, a.inner + b.inner);
  RayExit<Real, Dim> exit{splat<Real>(1e100), ray, splat<Real>(1e100)};
  for (int step = 0; step < 60 && any(open); ++step) {
    const Mat<Real, Dim> cofactor = cofactors(portal);
    Vec<Real, Dim> normal = cofactor[0] + cofactor[1];
    if constexpr (Dim == 3) normal += cofactor[2];
    Vec<Real, Dim> point = extreme_vertex(pair.own, a, normal) -
                           turn * extreme_vertex(pair.other, b, -transposed_times(turn, normal));
    if (rounding > 0) point += rounding * unit(normal);

    const Real inverse_slope = 1.0 / dot(normal, ray);
    const Real support = dot(normal, point);
    const Real outer = support * inverse_slope;
    const Real inner = dot(normal, portal[0]) * inverse_slope;
    const Mask<Real> tighter = open && inverse_slope > 0.0 && outer < exit.reach;
    exit = {tighter ? outer : exit.reach, choose(tighter, normal, exit.normal),
            tighter ? support : exit.support};
    open = open && exit.reach > low && inner < high && exit.reach > inner * (1 + precision);
    pivot(portal, cofactor, ray, point, open);
  }
  return exit;
}

}  // namespace etr::detail
