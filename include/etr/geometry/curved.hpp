// Curved convex shapes: the built-in ones, and any that has a support function.
#pragma once

#include "etr/geometry/shape.hpp"

namespace etr {

/// A convex body. `support` gives its farthest point along a unit vector, and is called from
/// several threads at once.
template <class T, int Dim>
concept SupportFunction =
    std::copyable<T> && requires(const T& body, const Vector<Dim>& direction) {
      { body.support(direction) } -> std::convertible_to<Vector<Dim>>;
      { body.volume() } -> std::convertible_to<double>;
    };

/// Throws if the body's volume does not fit its support function.
template <int Dim, SupportFunction<Dim> Convex>
Shape<Dim> convex_body(const Convex& body) {
  using namespace detail;
  const auto point_at = [body](const Vector<Dim>& direction) {
    return to_point(Vector<Dim>(body.support(direction)));
  };
  const Cloud<Dim> directions = even_directions<Dim>(100);
  Cloud<Dim> points;
  for (const Point<Dim>& direction : directions) points.push_back(point_at(to_eigen(direction)));
  check_part(to_eigen(points), 0);
  const Point<Dim> centre = centroid(hull_of(points));
  const double size = extent(measured_from(points, centre));
  for (std::size_t k = 0; k < points.size(); ++k) {
    require(support(points, directions[k]) <= dot(points[k], directions[k]) + 1e-9 * size,
            "the support function does not give the farthest point along each direction");
  }
  const auto centred = [=](const Vector<Dim>& direction) {
    return to_eigen((1 / size) * (point_at(direction) - centre));
  };
  const Linear<Dim> axes = size * identity<Dim>();
  const Curve<Dim> curve{to_eigen(Cloud<Dim>(axes.columns.begin(), axes.columns.end())), 2,
                         centred};
  return {{Part<Dim>{.points = to_eigen(Cloud<Dim>{centre}), .curve = curve}}, body.volume()};
}

namespace detail {

/// About the origin, along the coordinate axes. A cylinder has two such axes and a height.
template <int Dim>
Shape<Dim> curved_shape(const std::vector<double>& lengths, double exponent,
                        const Cloud<Dim>& core = Cloud<Dim>(1)) {
  Cloud<Dim> axes(lengths.size());
  for (int k = 0; const double length : lengths) {
    require(length > 0 && std::isfinite(length), "a radius or semi-axis is ", length,
            ", but must be positive and finite");
    axes[k][k] = length;
    ++k;
  }
  return Shape<Dim>(
      Part<Dim>{.points = to_eigen(core), .curve = Curve<Dim>{to_eigen(axes), exponent}});
}

}  // namespace detail

/// By their semi-axes.
inline Shape<2> ellipse(double a, double b) { return detail::curved_shape<2>({a, b}, 2); }
inline Shape<3> ellipsoid(double a, double b, double c) {
  return detail::curved_shape<3>({a, b, c}, 2);
}

/// The sum of each coordinate's size to the power `exponent`, which is above 1, is at most 1.
inline Shape<2> superdisc(double exponent) { return detail::curved_shape<2>({1, 1}, exponent); }
inline Shape<3> superball(double exponent) { return detail::curved_shape<3>({1, 1, 1}, exponent); }

/// Along the third axis.
inline Shape<3> cylinder(double radius, double height) {
  detail::require(height > 0 && std::isfinite(height), "the height is ", height,
                  ", but must be positive and finite");
  return detail::curved_shape<3>({radius, radius}, 2, {{0, 0, -height / 2}, {0, 0, height / 2}});
}

}  // namespace etr
