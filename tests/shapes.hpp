// Shapes and shorthands for the packing tests.
#pragma once

#include "../benchmarks/shapes.hpp"

template <int Dim>
etr::Shape<Dim> cluster() {
  return etr::balls(to_eigen(random_cloud<Dim>(5, 3)), {0.5, 0.7, 0.4, 0.6, 0.5});
}

/// A regular polygon of circumradius 1, and at height 2 its copy, scaled by `top`.
inline etr::Shape<3> frustum(int sides, double top) {
  etr::detail::Cloud<3> points;
  for (int k = 0; k < sides; ++k) {
    const auto direction = rotation_by(etr::detail::Point<1>{etr::detail::two_pi * k / sides})[0];
    points.push_back(joined(direction, etr::detail::Point<1>{0}));
    points.push_back(joined(top * direction, etr::detail::Point<1>{2}));
  }
  return hull(points);
}

/// Stops once within 1e-11 of `expected`, so that a test takes no longer than it must.
template <int Dim>
double density_towards(double expected, const etr::Shape<Dim>& shape, std::string_view group) {
  return etr::pack(shape, group, {.runs = 600, .target = expected}).best().density;
}
