// What the readers of meshes give.
#pragma once

#include "etr/geometry/hull/polytope.hpp"
#include "etr/io/text/text_file.hpp"

namespace etr::detail {

/// The faces serve only to tell whether the mesh is convex.
struct Mesh {
  Cloud<3> vertices;
  std::vector<std::array<int, 3>> triangles;

  void add_face(const std::vector<int>& corners) {
    for (std::size_t k = 2; k < corners.size(); ++k)
      triangles.push_back({corners[0], corners[k - 1], corners[k]});
  }

  void add_vertex(const TextFile& file, Index line, const Fields& fields, std::size_t first) {
    if (std::ssize(vertices) == most_input_points)
      file.fail(line, "there are more than the limit of ", most_input_points, " vertices");
    vertices.push_back(file.point(line, fields, first));
  }

  /// Whether the faces are the surface of the vertices' hull, which lies about `origin`.
  [[nodiscard]] bool is_convex(const Polytope<3>& hull, const Point<3>& origin) const {
    double area = 0;
    const double depth = 1e-5 * extent(hull.vertices);
    const std::size_t stride = 1 + triangles.size() * hull.faces.size() / 20'000'000;
    for (std::size_t t = 0; t < triangles.size(); ++t) {
      const auto [a, b, c] = triangles[t];
      area += norm(cross(vertices[b] - vertices[a], vertices[c] - vertices[a])) / 2;
      const Point<3> middle = (1.0 / 3) * (vertices[a] + vertices[b] + vertices[c]) - origin;
      bool inside = t % stride == 0 && hull.volume > 0;
      for (std::size_t f = 0; inside && f < hull.faces.size(); ++f) {
        inside = dot(hull.normals[f], hull.vertices[hull.faces[f][0]] - middle) > depth;
      }
      if (inside) return false;
    }
    // A flat mesh may have one side only.
    const bool one_sided =
        hull.volume == 0 && std::abs(2 * area - hull.surface) <= 1e-4 * hull.surface;
    return triangles.empty() || one_sided || std::abs(area - hull.surface) < 1e-4 * hull.surface;
  }
};

}  // namespace etr::detail
