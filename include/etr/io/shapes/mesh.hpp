// What the readers of meshes give.
#pragma once

#include "etr/geometry/hull/outline.hpp"
#include "etr/geometry/hull/polytope.hpp"
#include "etr/io/text/text_file.hpp"

namespace etr::detail {

struct Mesh {
  Cloud<3> vertices;
  std::vector<std::array<int, 3>> triangles;                       // a fan for each face
  std::vector<std::pair<std::size_t, std::vector<int>>> polygons;  // each with its first triangle

  /// A fan is wrong for a face that is not convex.
  [[nodiscard]] std::vector<std::array<int, 3>> true_triangles() const {
    std::vector<std::array<int, 3>> all = triangles;
    for (const auto& [first, corners] : polygons) {
      const Cloud<3> points = measured_from(picked(vertices, corners), vertices[corners[0]]);
      Point<3> normal{};
      for (std::size_t k = 2; k < points.size(); ++k) normal += cross(points[k - 1], points[k]);
      if (!(norm(normal) > 0)) continue;
      const Point<3> along = tangents_of(unit(normal))[0];
      Cloud<2> outline;
      for (const Point<3>& point : points)
        outline.push_back({dot(along, point), dot(cross(unit(normal), along), point)});
      if (detail::is_convex(outline)) continue;
      require(std::ssize(outline) <= 1000, "a face that is not convex has over 1000 corners");
      for (std::size_t k = first; const Piece& own : triangulate(outline))
        all[k++] = {corners[own[0]], corners[own[1]], corners[own[2]]};
    }
    return all;
  }

  void add_face(const std::vector<int>& corners) {
    if (corners.size() > 3) polygons.emplace_back(triangles.size(), corners);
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
