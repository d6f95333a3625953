// The centroid and the spread of a polytope's volume. Unlike those of its vertices, they do not
// depend on where a mesh happens to be fine.
#pragma once

#include "etr/geometry/hull/polytope.hpp"

namespace etr::detail {

/// Calls visit(corners, weight) for simplices that fill the polytope, with weights in proportion to
/// their volumes.
template <int Dim, std::invocable<const Cloud<Dim>&, double> Visit>
void for_each_simplex(const Polytope<Dim>& hull, const Visit& visit) {
  Cloud<Dim> corners(Dim + 1, mean(hull.vertices));
  for (const std::vector<int>& face : hull.faces) {
    for (std::size_t k = Dim - 1; k < face.size(); ++k) {
      Linear<Dim> edges{};
      for (int i = 0; i < Dim; ++i) {
        corners[i] = hull.vertices[face[i == 0 ? 0 : k + 1 - i]];
        edges[i] = corners[i] - corners[Dim];
      }
      visit(corners, std::abs(determinant(edges)));
    }
  }
}

/// For a polytope with no volume, the mean of its vertices.
template <int Dim>
Point<Dim> centroid(const Polytope<Dim>& hull) {
  const Point<Dim> middle = mean(hull.vertices);
  Point<Dim> sum{};
  double total = 0;
  for_each_simplex(hull, [&](const Cloud<Dim>& corners, double weight) {
    sum += weight * (mean(corners) - middle);
    total += weight;
  });
  return total > 0 ? middle + (1 / total) * sum : middle;
}

/// Adds a fixed multiple of the integral of x x^T, with lengths measured in `size`.
template <int Dim>
void add_spread(Linear<Dim>& spread, Polytope<Dim> hull, double size) {
  hull.vertices = transformed(hull.vertices, (1 / size) * identity<Dim>());
  for_each_simplex(hull, [&](const Cloud<Dim>& corners, double weight) {
    const Point<Dim> sum = (Dim + 1.0) * mean(corners);
    add_outer(spread, weight * sum, sum);
    for (const Point<Dim>& corner : corners) add_outer(spread, weight * corner, corner);
  });
}

}  // namespace etr::detail
