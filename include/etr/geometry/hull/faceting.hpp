// Polytopes inside a curved part, and balls round it.
#pragma once

#include "etr/core/elementary.hpp"
#include "etr/geometry/hull/polytope.hpp"
#include "etr/geometry/part.hpp"

namespace etr::detail {

/// Unit vectors that are spread evenly: in space, along a golden spiral.
template <int Dim = 3>
Cloud<Dim> even_directions(int count) {
  Cloud<Dim> directions(count);
  for (int k = 0; k < count; ++k) {
    if constexpr (Dim == 2) {
      directions[k] = rotation_by(Point<1>{2 * std::numbers::pi * (k + 0.382) / count})[0];
    } else {
      const double z = 1 - (2 * k + 1.0) / count;
      const auto [c, s] = phasor_of_turns(k * std::numbers::phi);
      directions[k] = {std::sqrt(1 - z * z) * c, std::sqrt(1 - z * z) * s, z};
    }
  }
  return directions;
}

/// Points of a curved part, without its radius. Their normals are even once the part is made round,
/// so a needle has as many at its sides as at its tips.
template <int Dim>
Cloud<Dim> surface_points(const Part<Dim>& part, int count) {
  const Cloud<Dim> core = to_cloud(part.points);
  const Linear<Dim> axes = axes_of(*part.curve);
  const double size = norm(axes);
  Linear<Dim> spread = 1e-14 * identity<Dim>();
  for (const Point<Dim>& axis : axes.columns)
    add_outer(spread, (1 / size) * axis, (1 / size) * axis);
  for (const Point<Dim>& point : measured_from(core, mean(core)))
    add_outer(spread, (1 / size) * point, (1 / (size * static_cast<double>(core.size()))) * point);
  Cloud<Dim> points = transformed(even_directions<Dim>(count), inverse(upper_root(spread)));
  for (Point<Dim>& point : points) point = support_point(core, part, point);
  return points;
}

/// The part's farthest distance from a point, without its radius: as found, and a bound above.
template <int Dim>
std::array<double, 2> farthest_distance(const Part<Dim>& part, const Point<Dim>& from) {
  constexpr int count = Dim == 2 ? 256 : 4096;
  constexpr double widest_gap = Dim == 2 ? 0.0123 : 0.055;  // from any direction to one of these
  const Cloud<Dim> core = measured_from(to_cloud(part.points), from);
  Point<Dim> best{};
  double height = 0;
  for (const Point<Dim>& direction : even_directions<Dim>(count)) {
    const Point<Dim> point = support_point(core, part, direction);
    height = std::max(height, dot(point, direction));
    if (norm(point) > norm(best)) best = point;
  }
  for (int step = 0; step < 100; ++step) best = support_point(core, part, best);
  return {norm(best), height / std::cos(widest_gap)};
}

/// Exact for a superball, and for a prism on one, if there is no radius. Otherwise it is
/// extrapolated from two inscribed polytopes, to about 1e-5.
template <int Dim>
double curved_volume(const Part<Dim>& part) {
  const Curve<Dim>& curve = *part.curve;
  const Cloud<Dim> core = to_cloud(part.points);
  const auto rank = static_cast<double>(curve.axes.cols());
  if (!curve.support && part.radius == 0 && curve.axes.cols() + std::ssize(core) == Dim + 1) {
    Linear<Dim> edges = axes_of(curve);
    for (int k = 1; k < std::ssize(core); ++k) edges[Dim - k] = core[k] - core[0];
    return std::pow(2 * std::tgamma(1 + 1 / curve.exponent), rank) /
           std::tgamma(1 + rank / curve.exponent) * std::abs(determinant(edges)) /
           (core.size() == 3 ? 2 : 1);
  }
  const auto inscribed = [&](int count) {
    return hull_of(surface_points(part, count)).volume_grown_by(part.radius);
  };
  return (4 * inscribed(16'000) - inscribed(Dim == 2 ? 8000 : 4000)) / 3;
}

}  // namespace etr::detail
