// A convex part of a shape, and its support function.
#pragma once

#include <functional>
#include <optional>

#include "etr/core/space.hpp"
#include "etr/core/unpacking.hpp"

namespace etr {

/// The sums t_1 axes_1 + t_2 axes_2 + ... for which the sum of |t_k|^exponent is at most 1.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Curve {
  Points<Dim> axes;  ///< From 1 to Dim of them.
  double exponent = 2;
  /// If set, t lies instead in the convex body whose farthest point along a unit vector this gives.
  std::function<Vector<Dim>(const Vector<Dim>&)> support{};
};

/// The convex hull of `points`, grown by `radius` and by any `curve`.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Part {
  Points<Dim> points;
  double radius = 0;
  /// Only for a ball among balls: how much farther it keeps from each part that is no `acceptor`.
  double margin = 0;
  bool acceptor = false;
  std::optional<Curve<Dim>> curve{};

  static constexpr auto released_members() { return std::tuple(&Part::points, &Part::radius); }
};

namespace detail {

inline constexpr Index most_vertices = 10'000;
inline constexpr Index most_parts = 1000;

/// Those that it lacks are zero.
template <int Dim>
Linear<Dim> axes_of(const Curve<Dim>& curve) {
  Linear<Dim> axes{};
  for (int k = 0; k < curve.axes.size(); ++k) axes[k / Dim][k % Dim] = curve.axes.data()[k];
  return axes;
}

/// The point of a curve that is farthest along a direction.
template <int Dim>
Point<Dim> support_point(const Curve<Dim>& curve, const Point<Dim>& direction) {
  const Linear<Dim> axes = axes_of(curve);
  const Point<Dim> along = transposed_times(axes, direction);
  double largest = 0;
  for (const double own : along.entries) largest = std::max(largest, std::abs(own));
  if (largest == 0) return {};
  if (curve.support) return axes * to_point(curve.support(to_eigen(unit((1 / largest) * along))));
  Point<Dim> weights{};
  double sum = 0;
  for (int k = 0; k < Dim; ++k) {
    weights[k] =
        std::copysign(std::pow(std::abs(along[k]) / largest, 1 / (curve.exponent - 1)), along[k]);
    sum += weights[k] * along[k] / largest;
  }
  return std::pow(sum, -1 / curve.exponent) * (axes * weights);
}

/// The same for the hull of `core`, grown by the part's curve but not by its radius.
template <int Dim>
Point<Dim> support_point(const Cloud<Dim>& core, const Part<Dim>& part,
                         const Point<Dim>& direction) {
  const Point<Dim>& corner = core[farthest(core, direction)];
  return part.curve ? corner + support_point(*part.curve, direction) : corner;
}

/// The part's image under a map and a shift. Its radius and margin are multiplied by `factor`.
template <int Dim>
Part<Dim> mapped(Part<Dim> part, const Linear<Dim>& map, const Point<Dim>& shift, double factor) {
  part.points = to_eigen(transformed(to_cloud(part.points), map, shift));
  part.radius *= factor;
  part.margin *= factor;
  if (part.curve) part.curve->axes = to_eigen(transformed(to_cloud(part.curve->axes), map));
  return part;
}

template <int Dim>
void check_part(const Points<Dim>& points, double radius, bool curved = false) {
  require(radius >= 0 && radius < 1e60, "the radius is ", radius, ", but must be from 0 to 1e60");
  require(points.cols() > (radius > 0 || curved ? 0 : Dim), Dim == 2 ? "a polygon" : "a polyhedron",
          " needs at least ", Dim + 1, " points, but got ", points.cols());
  for (Index k = 0; k < points.size(); ++k) {
    require(std::abs(points.data()[k]) < 1e60, "point ", k / Dim + 1, " has the coordinate ",
            points.data()[k], ", which is not a finite number below 1e60");
  }
}

template <int Dim>
void check_curve(const Curve<Dim>& curve) {
  require(curve.axes.cols() >= (curve.support ? Dim : 1) && curve.axes.cols() <= Dim,
          "a curve has ", curve.axes.cols(), " axes, but needs ", curve.support ? "" : "from 1 to ",
          Dim);
  require(curve.exponent > 1 && std::isfinite(curve.exponent), "the exponent is ", curve.exponent,
          ", but must be finite and above 1");
  const double size = norm(axes_of(curve));
  require(size > 1e-60 && size < 1e60, "a curve's size is ", size,
          ", but must be from 1e-60 to 1e60");
}

}  // namespace detail
}  // namespace etr
