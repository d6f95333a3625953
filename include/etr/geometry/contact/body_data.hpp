// Builds and owns the arrays of a Body.
#pragma once

#include "etr/geometry/contact/body.hpp"
#include "etr/geometry/contact/minkowski.hpp"
#include "etr/geometry/contact/vertex_scan.hpp"
#include "etr/geometry/shape.hpp"

namespace etr::detail {

/// The radius of the largest ball inside the polytope, about `centre`.
template <int Dim>
double inradius(const Polytope<Dim>& hull, const Point<Dim>& centre) {
  double least = hull.faces.empty() ? 0 : std::numeric_limits<double>::infinity();
  for (std::size_t f = 0; f < hull.faces.size(); ++f) {
    least = std::min(least, dot(hull.normals[f], hull.vertices[hull.faces[f][0]] - centre));
  }
  return least;
}

/// The largest of such radii among a shape's parts, each about its centroid.
template <int Dim>
double thickness_of(const Shape<Dim>& shape) {
  double largest = 0;
  for (std::size_t k = 0; k < shape.parts().size(); ++k) {
    const Polytope<Dim>& hull = hulls_of(shape)[k];
    largest = std::max(largest, inradius(hull, centroid(hull)) + shape.parts()[k].radius);
  }
  return largest;
}

template <int Dim>
  requires PlaneOrSpace<Dim>
struct BodyData {
  std::vector<BodyPart<Dim>> parts;
  Cloud<Dim> vertices;
  std::vector<Facet<Dim>> translate_facets;
  std::vector<Facet<Dim>> inverse_facets;
  std::vector<double> ball_table;
  std::vector<Facet<Dim>> box;
  double volume;
  double thickness;  // the radius of a ball that fits inside
  Linear<Dim> spread{};

  double reach;

  /// Lengths are divided by `size`. `skin` is the polish's, in those units. Unless all that is
  /// packed is balls, margins hold towards acceptors too.
  BodyData(const Shape<Dim>& shape, double size, double skin, bool among_balls = true)
      : volume(shape.volume() / std::pow(size, Dim)),
        thickness(thickness_of(shape) / size),
        reach(reach_of(shape) / size) {
    const double scale = 1 / size;
    for (std::size_t k = 0; k < shape.parts().size(); ++k) {
      const Part<Dim>& part = shape.parts()[k];
      add_part(hulls_of(shape)[k], scale, scale * (part.radius + part.margin));
      parts.back().margin = among_balls ? scale * part.margin : 0;
      parts.back().acceptor = part.acceptor;
    }
    Cloud<Dim> points = all_points();
    find_spread(points, skin);
    tabulate_balls();
    find_box(std::move(points));
    if (parts.size() > 1 || parts[0].radius > 0) return;
    VertexScan<Dim> scan;
    scan.assign(vertices);
    for (const Point<Dim>& normal : difference_normals(hulls_of(shape)[0])) {
      const double breadth = -scan.lowest(parts[0], -normal) - scan.lowest(parts[0], normal);
      translate_facets.push_back({normal, breadth, 1 / breadth});
    }
    for (const Point<Dim>& normal : hulls_of(shape)[0].normals) {
      const double support = -2 * scan.lowest(parts[0], -normal);
      inverse_facets.push_back({normal, support, 1 / support});
    }
  }

  [[nodiscard]] Body<Dim> view() const {
    return {parts,
            vertices,
            translate_facets,
            inverse_facets,
            ball_table,
            box,
            spread,
            determinant(spread) < 0.01 * std::pow(reach, 2 * Dim),
            reach};
  }

  [[nodiscard]] Cloud<Dim> all_points() const {
    Cloud<Dim> points;
    points.reserve(vertices.size());
    for (const BodyPart<Dim>& part : parts) {
      for (int v = part.first; v < part.first + part.count; ++v)
        points.push_back(vertices[v] + part.centre);
    }
    return points;
  }

 private:
  /// Spare lanes repeat the last ball.
  void tabulate_balls() {
    for (std::size_t first = 0; first < parts.size(); first += ball_block) {
      for (std::size_t k = 0; k < (Dim + 3) * ball_block; ++k) {
        const BodyPart<Dim>& ball = parts[std::min(first + k % ball_block, parts.size() - 1)];
        const Point<3> rest{ball.outer, ball.margin, ball.acceptor ? 1.0 : 0.0};
        ball_table.push_back(joined(ball.centre, rest)[static_cast<int>(k / ball_block)]);
      }
    }
  }

  /// Each axis points to the vertex that is farthest from the axes before it.
  void find_box(Cloud<Dim> rest) {
    const auto add_side = [&](const Point<Dim>& normal) {
      double support = 0;
      for (const BodyPart<Dim>& part : parts) {
        for (int v = part.first; v < part.first + part.count; ++v)
          support =
              std::max(support, std::abs(dot(normal, vertices[v] + part.centre)) + part.radius);
      }
      box.push_back({normal, support, 1 / support});
      for (Point<Dim>& point : rest) point -= dot(normal, point) * normal;
    };
    while (box.size() < Dim - 1 && extent(rest) > 1e-6) add_side(unit(rest[outermost(rest)]));
    if (box.empty()) return;
    const auto across = tangents_of(box[0].normal);
    if constexpr (Dim == 3) {
      if (box.size() == 2) return add_side(unit(cross(box[0].normal, box[1].normal)));
    }
    for (const Point<Dim>& normal : across.columns) add_side(normal);
  }

  void find_spread(const Cloud<Dim>& points, double skin) {
    double growth = 0;
    for (const BodyPart<Dim>& part : parts) growth = std::max(growth, part.radius + skin / 2);
    Linear<Dim> moments = growth * growth * identity<Dim>();
    for (const Point<Dim>& point : points) add_outer(moments, point, point);
    const Linear<Dim> metric = inverse(moments);
    double outermost = 0;
    for (const Point<Dim>& point : points)
      outermost = std::max(outermost, dot(point, metric * point));
    // (1 + p) A + (1 + 1 / p) B holds the sum of the ellipsoids A and B, for any p.
    spread = 1.25 * outermost * moments + 5 * growth * growth * identity<Dim>();
  }

  void add_part(const Polytope<Dim>& hull, double scale, double radius) {
    const Point<Dim> middle = centroid(hull);
    const Point<Dim> centre = scale * middle;
    const Cloud<Dim> points = transformed(hull.vertices, scale * identity<Dim>(), -centre);
    parts.push_back({centre, radius, scale * inradius(hull, middle) + radius,
                     extent(points) + radius, static_cast<int>(vertices.size()),
                     static_cast<int>(points.size())});
    vertices.insert(vertices.end(), points.begin(), points.end());
  }
};

}  // namespace etr::detail
