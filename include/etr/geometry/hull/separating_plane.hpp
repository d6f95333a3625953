// Finds a plane between any two convex parts, from their support functions alone. Their overlap
// along a normal is convex in that normal, so the centre-of-gravity method minimises it.
#pragma once

#include "etr/geometry/hull/polytope.hpp"
#include "etr/geometry/part.hpp"

namespace etr::detail {

/// A part, moved to its place.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct PlacedPart {
  const Polytope<Dim>* hull;
  Linear<Dim> rotation;
  Cloud<Dim> vertices;
  double radius;
  Point<Dim> centre;
  double reach;       // the part lies within this of the centre
  double margin = 0;  // the share of its radius that does not hold towards an acceptor
  bool acceptor = false;
  const Curve<Dim>* curve = nullptr;

  /// But for its radius.
  [[nodiscard]] Point<Dim> farthest_point(const Point<Dim>& direction) const {
    const Point<Dim>& corner = vertices[farthest(vertices, direction)];
    if (curve == nullptr) return corner;
    return corner + rotation * support_point(*curve, transposed_times(rotation, direction));
  }
};

/// The centroid of a convex polygon. Empty once it has no area.
inline std::optional<Point<2>> centre_of_gravity(const Cloud<2>& polygon) {
  Point<2> moment{};
  double area = 0;
  for (std::size_t k = 2; k < polygon.size(); ++k) {
    const double own = std::abs(turn(polygon[0], polygon[k - 1], polygon[k]));
    moment += (own / 3) * ((polygon[k - 1] - polygon[0]) + (polygon[k] - polygon[0]));
    area += own;
  }
  return area > 0 ? std::optional(polygon[0] + (1 / area) * moment) : std::nullopt;
}

/// Keeps the points x of a convex polygon with slope . (x - through) <= -drop.
inline void keep_downhill(Cloud<2>& polygon, const Point<2>& through, const Point<2>& slope,
                          double drop) {
  const Cloud<2> whole = std::exchange(polygon, {});
  polygon.reserve(whole.size() + 1);
  for (std::size_t k = 0; k < whole.size(); ++k) {
    const Point<2>& next = whole[(k + 1) % whole.size()];
    const double from = dot(slope, whole[k] - through) + drop;
    const double to = dot(slope, next - through) + drop;
    if (from <= 0) polygon.push_back(whole[k]);
    // From the nearer end, which keeps the digits.
    if (from * to < 0) {
      polygon.push_back(std::abs(from) < std::abs(to)
                            ? whole[k] + (from / (from - to)) * (next - whole[k])
                            : next + (to / (to - from)) * (whole[k] - next));
    }
  }
}

/// A normal along which b lies beyond a, but for `allowance`, which may be negative. Empty if none
/// is found. Tilts from the line of centres are tried up to `steepest`, and beyond only if need be,
/// because a wide start costs digits.
template <int Dim>
std::optional<Point<Dim>> separating_normal(const PlacedPart<Dim>& a, const PlacedPart<Dim>& b,
                                            double allowance, double steepest = 16) {
  const Point<Dim> line = unit(b.centre - a.centre);
  const auto tangents = tangents_of(line);
  Cloud<2> tilts{
      {-steepest, -steepest}, {steepest, -steepest}, {steepest, steepest}, {-steepest, steepest}};
  std::optional<Point<2>> tilt = Point<2>{};
  bool at_bound = false;
  for (int step = 0; step < 300 && tilt; ++step) {
    const Point<Dim> normal = line + tangents * slice<0, Dim - 1>(*tilt);
    const Point<Dim> gradient = a.farthest_point(normal) - b.farthest_point(-normal) +
                                (a.radius + b.radius - allowance) * unit(normal);
    const double overlap = dot(gradient, normal);
    if (overlap <= 0) return unit(normal);
    if (!std::isfinite(overlap)) break;
    const Point<2> slope = slice<0, 2>(joined(transposed_times(tangents, gradient), Point<1>{}));
    const auto is_steep = [&](const Point<2>& own) {
      return norm(slice<0, Dim - 1>(own)) > 0.99 * steepest;
    };
    at_bound = std::ranges::any_of(tilts, is_steep);
    keep_downhill(tilts, *tilt, slope, 0.9 * overlap);
    tilt = centre_of_gravity(tilts);
  }
  if (at_bound && steepest < 1e7) return separating_normal(a, b, allowance, 1e3 * steepest);
  return std::nullopt;
}

}  // namespace etr::detail
