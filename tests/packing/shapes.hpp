// Shapes and shorthands for the packing tests.
#pragma once

#include "../../benchmarks/shapes.hpp"

template <int Dim>
etr::Shape<Dim> cluster() {
  return etr::balls(to_eigen(random_cloud<Dim>(5, 3)), {0.5, 0.7, 0.4, 0.6, 0.5});
}

/// Stops once within 1e-11 of `expected`, so that a test takes no longer than it must.
template <int Dim>
double density_towards(double expected, const etr::Shape<Dim>& shape, std::string_view group) {
  return etr::pack(shape, group, {.runs = 600, .target = expected}).best().density;
}
