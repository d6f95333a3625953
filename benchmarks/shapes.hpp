// Shapes for the benchmarks and the tests.
#pragma once

#include <etr/pack.hpp>

template <int Dim>
etr::detail::Cloud<Dim> random_cloud(int count, int seed, bool on_sphere = false) {
  etr::detail::Cloud<Dim> points(count);
  const etr::RandomStream random(seed);
  for (int k = 0; k < count * Dim; ++k) points[k / Dim][k % Dim] = 2 * random.uniform(k) - 1;
  for (etr::detail::Point<Dim>& point : points) point = on_sphere ? unit(point) : point;
  return points;
}

inline etr::Shape<2> outline(const etr::detail::Cloud<2>& vertices) {
  return etr::polygon(to_eigen(vertices));
}

template <int Dim>
etr::Shape<Dim> hull(const etr::detail::Cloud<Dim>& points, double radius = 0) {
  return etr::convex_hull(to_eigen(points), radius);
}

template <int Dim>
etr::Shape<Dim> built_in(std::string_view name) {
  std::optional<etr::Shape<Dim>> shape;
  if constexpr (Dim == 2) {
    shape = etr::plane_shape(name);
  } else {
    shape = etr::solid(name);
  }
  if (!shape) throw std::logic_error("no such shape");
  return *shape;
}

inline etr::Shape<2> tromino() { return outline({{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}); }
