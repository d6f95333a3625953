// A solid that need not be convex, from its closed surface.
#pragma once

#include "etr/geometry/shape.hpp"

#ifdef ETR_DEFINE_SEARCHES
#include "etr/geometry/hull/merging.hpp"
#include "etr/geometry/mesh/decomposition.hpp"
#include "etr/geometry/mesh/squaring.hpp"
#endif

namespace etr {
namespace detail {

struct Decomposed {
  Shape<3> shape;
  double moved;  // the farthest that a vertex has gone, to make the faces square
};

ETR_API Decomposed decomposed(const Cloud<3>& vertices,
                              const std::vector<std::array<int, 3>>& triangles);

}  // namespace detail

/// Each triangle names three of the vertices, from 0. Throws if the surface is open, or needs too
/// many convex parts.
inline Shape<3> polyhedron(const Points<3>& vertices,
                           const std::vector<std::array<int, 3>>& triangles) {
  detail::check_part(vertices, 0);
  for (const std::array<int, 3>& triangle : triangles) {
    for (const int corner : triangle)
      detail::require(corner >= 0 && corner < vertices.cols(), "there is no vertex ", corner);
  }
  return detail::decomposed(detail::to_cloud(vertices), triangles).shape;
}

#ifdef ETR_DEFINE_SEARCHES

namespace detail {

/// Corners that rounding has parted are joined, at a vertex of the surface if one is there. Pieces
/// that this leaves flat are dropped, and those that are convex together become one.
inline std::vector<Cloud<3>> tidied(const std::vector<Cloud<3>>& pieces, const Surface& surface,
                                    double tolerance) {
  constexpr std::size_t most_to_merge = 400;
  Cloud<3> points = surface.vertices;
  for (const Cloud<3>& piece : pieces) points.insert(points.end(), piece.begin(), piece.end());
  const std::vector<int> chosen = representatives(points, 4 * tolerance);
  for (std::size_t v = 0; v < surface.vertices.size(); ++v) points[chosen[v]] = surface.vertices[v];
  std::vector<Polytope<3>> hulls;
  std::vector<Cloud<3>> kept;
  for (std::size_t next = surface.vertices.size(); Cloud<3> piece : pieces) {
    for (Point<3>& corner : piece) corner = points[chosen[next++]];
    const Polytope<3> hull = hull_of(piece);
    if (hull.volume <= tolerance * hull.surface) continue;
    hulls.push_back(hull);
    kept.push_back(hull.vertices);
  }
  if (kept.size() > most_to_merge) return kept;
  Merger<3> merger(hulls, tolerance);
  while (merger.next_cost() < 1e-12 * std::pow(extent(surface.vertices), 3)) merger.merge();
  return merger.pieces();
}

ETR_API Decomposed decomposed(const Cloud<3>& vertices,
                              const std::vector<std::array<int, 3>>& triangles) {
  constexpr double single_precision = 1.2e-7;
  require(std::ssize(triangles) <= 4 * most_vertices, "the mesh has ", triangles.size(),
          " triangles, but the limit is ", 4 * most_vertices, " unless it is convex");
  const Point<3> middle = mean(vertices);
  const double size = extent(measured_from(vertices, middle));
  const double tolerance = 2e-6 * size + std::min(2 * single_precision * norm(middle), 1e-4 * size);
  Surface surface = welded({vertices, triangles}, tolerance);
  require(surface.triangles.size() >= 4, "the mesh has too few faces to enclose anything");
  orient(surface);
  check_closed(surface, 4 * tolerance);
  surface.vertices = measured_from(surface.vertices, middle);
  const double moved = square_up(surface, 10 * tolerance);
  std::vector<Part<3>> parts;
  for (const Cloud<3>& piece :
       tidied(Decomposition(surface, tolerance).pieces(), surface, tolerance))
    parts.push_back({to_eigen(measured_from(piece, -middle))});
  require(!parts.empty(), "the mesh encloses no volume");
  require(std::ssize(parts) <= most_parts, "the mesh needs ", parts.size(),
          " convex parts, but the limit is ", most_parts);
  return {Shape<3>::union_of(parts), moved > 1e-12 * (size + norm(middle)) ? moved : 0};
}

}  // namespace detail

#endif

}  // namespace etr
