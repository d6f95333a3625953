// The facets of the Minkowski difference of a polytope and its translate.
#pragma once

#include "etr/geometry/hull/polytope.hpp"

namespace etr::detail {

/// The normals shared by a ridge and the edges of the negated polytope. As the direction turns from
/// one face of the ridge to the other, the extreme vertex hops along exactly those edges, so the
/// work follows the number of facets and not that of edge pairs.
inline void add_edge_pair_normals(const Polytope<3>& polytope, const Polytope<3>::Ridge& ridge,
                                  int& vertex, Cloud<3>& normals) {
  const Cloud<3>& points = polytope.vertices;
  const auto rises = [](const Point<3>& direction, const Point<3>& step) {
    return dot(direction, step) > 1e-14 * norm(direction) * norm(step);
  };
  for (int previous = -1; previous != vertex;) {
    previous = vertex;
    for (const int next : polytope.adjacent[previous]) {
      if (rises(ridge.left, points[vertex] - points[next])) vertex = next;
    }
  }
  const Point<3> sweep = ridge.right - ridge.left;
  const Point<3> edge = unit(points[ridge.to] - points[ridge.from]);
  while (true) {
    double soonest = 1 - 1e-9;
    const int from = vertex;
    for (const int next : polytope.adjacent[from]) {
      const Point<3> step = points[from] - points[next];
      if (rises(sweep, step) && -dot(ridge.left, step) < soonest * dot(sweep, step)) {
        soonest = -dot(ridge.left, step) / dot(sweep, step);
        vertex = next;
      }
    }
    if (vertex == from) return;
    const Point<3> normal = cross(edge, unit(points[vertex] - points[from]));
    if (soonest > 1e-9 && norm(normal) > 1e-9) normals.push_back(unit(normal));
  }
}

/// One unit normal for each pair of opposite facets of K - K.
template <int Dim>
Cloud<Dim> difference_normals(const Polytope<Dim>& polytope) {
  Cloud<Dim> normals = polytope.normals;
  if constexpr (Dim == 3) {
    int vertex = 0;
    for (const auto& ridge : polytope.ridges)
      add_edge_pair_normals(polytope, ridge, vertex, normals);
  }
  const Point<Dim> generic = slice<0, Dim>(Point<3>{0.5381, 0.3197, 0.7799});
  std::vector<double> keys;
  for (Point<Dim>& normal : normals) {
    if (dot(normal, generic) < 0) normal = -normal;
    keys.push_back(dot(normal, generic));
  }
  Cloud<Dim> distinct;
  for (const int k : sorted_places(keys)) {
    if (distinct.empty() || norm(normals[k] - distinct.back()) > 1e-13)
      distinct.push_back(normals[k]);
  }
  return distinct;
}

}  // namespace etr::detail
