// Builds and owns the arrays of a Body.
#pragma once

#include "etr/geometry/contact/curve_point.hpp"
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
    const Polytope<Dim>& hull = faceted_hulls_of(shape)[k];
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
  Shape<Dim> source;
  std::vector<std::shared_ptr<const BodyCurve<Dim>>> curves;  // which the parts point to
  /// For each part, points of its surface that hold it where it is all but flat.
  std::vector<Cloud<Dim>> rims;

  /// Lengths are divided by `size`. `skin` is the polish's, in those units. Unless all that is
  /// packed is balls, margins hold towards acceptors too.
  BodyData(const Shape<Dim>& shape, double size, double skin, bool among_balls = true)
      : volume(shape.volume() / std::pow(size, Dim)),
        thickness(thickness_of(shape) / size),
        reach(reach_of(shape) / size),
        source(shape),
        rims(shape.parts().size()) {
    const double scale = 1 / size;
    for (std::size_t k = 0; k < shape.parts().size(); ++k) {
      const Part<Dim>& part = shape.parts()[k];
      add_part(hulls_of(shape)[k], scale, scale * (part.radius + part.margin));
      parts.back().margin = among_balls ? scale * part.margin : 0;
      parts.back().acceptor = part.acceptor;
      if (part.curve) add_curve(k, scale);
    }
    Cloud<Dim> points = curves.empty() ? all_points() : faceted_points(scale);
    find_spread(points, skin);
    tabulate_balls();
    find_box(std::move(points));
    if (parts.size() > 1 || parts[0].radius > 0 || !curves.empty()) return;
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
  /// They are moved out a little, so that an ellipsoid round them holds the curves too.
  [[nodiscard]] Cloud<Dim> faceted_points(double scale) const {
    Cloud<Dim> points;
    for (const Polytope<Dim>& hull : faceted_hulls_of(source)) {
      for (const Point<Dim>& vertex : hull.vertices) points.push_back(1.05 * scale * vertex);
    }
    return points;
  }

  void add_curve(std::size_t k, double scale) {
    const Part<Dim>& given = source.parts()[k];
    BodyCurve<Dim> curve{scale * axes_of(*given.curve), given.curve->exponent};
    if (given.curve->support) {
      curve.context = &*given.curve;
      curve.own = [](const void* context, const Point<Dim>& direction) {
        return to_point(static_cast<const Curve<Dim>*>(context)->support(to_eigen(direction)));
      };
    }
    BodyPart<Dim>& part = parts[k];
    const Point<Dim> middle = centroid(hulls_of(source)[k]);
    part.curve = curves.emplace_back(std::make_shared<const BodyCurve<Dim>>(curve)).get();
    part.inner = scale * inradius(faceted_hulls_of(source)[k], middle) + part.radius;
    part.outer = scale * farthest_distance(given, middle)[1] + part.radius;
    if (curve.own == nullptr && curve.exponent == 2 && given.curve->axes.cols() == Dim) return;
    rims[k] = transformed(hull_of(surface_points(given, Dim == 2 ? 11 : 32)).vertices,
                          scale * identity<Dim>());
  }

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

  /// The greater of its two sides.
  static double curve_height(const BodyPart<Dim>& part, const Point<Dim>& normal) {
    double height = 0;
    for (int side = 0; side < 2 && part.curve != nullptr; ++side) {
      Point<Dim> point{};
      add_curve_point(*part.curve, (1.0 - 2 * side) * normal, point);
      height = std::max(height, std::abs(dot(normal, point)));
    }
    return height;
  }

  /// Each axis points to the vertex that is farthest from the axes before it.
  void find_box(Cloud<Dim> rest) {
    const auto add_side = [&](const Point<Dim>& normal) {
      double support = 0;
      for (const BodyPart<Dim>& part : parts) {
        const double growth = part.radius + curve_height(part, normal);
        for (int v = part.first; v < part.first + part.count; ++v)
          support = std::max(support, std::abs(dot(normal, vertices[v] + part.centre)) + growth);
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
