// A rigid body: a union of convex parts.
#pragma once

#include <memory>

#include "etr/geometry/hull/moments.hpp"
#include "etr/geometry/hull/outline.hpp"
#include "etr/geometry/hull/part_union.hpp"

namespace etr {

template <int Dim>
  requires PlaneOrSpace<Dim>
class Shape;

namespace detail {

/// Says that a volume is known, or is that of another shape which this one stands in for.
struct Unchecked {};

template <int Dim>
struct ShapeData {
  std::vector<Part<Dim>> parts;
  std::vector<Polytope<Dim>> hulls;    // of the parts' points
  std::vector<Polytope<Dim>> faceted;  // if any part is curved: those with their curves, inscribed
  Point<Dim> origin{};
  double circumradius = 0;
  double reach = 0;  // with the margins; for a curve, a bound above

  explicit ShapeData(const std::vector<Part<Dim>>& input);

  [[nodiscard]] UnionVolume volume() const;

 private:
  void facet();
};

#ifdef ETR_DEFINE_SEARCHES
template <int Dim>
ShapeData<Dim>::ShapeData(const std::vector<Part<Dim>>& input) {
  require(!input.empty() && std::ssize(input) <= most_parts, "the shape has ", input.size(),
          " parts, but must have from 1 to ", most_parts);
  Cloud<Dim> vertices;
  for (const Part<Dim>& part : input) {
    check_part(part.points, part.radius, part.curve.has_value());
    if (part.curve) check_curve(*part.curve);
    const Cloud<Dim> cloud = to_cloud(part.points);
    if (hulls.empty()) origin = cloud[0];
    hulls.push_back(hull_of(measured_from(cloud, origin), most_vertices));
    require(part.radius > 0 || part.curve || hulls.back().volume > 0,
            Dim == 2 ? "the polygon has zero area: its points lie on one line"
                     : "the polyhedron has zero volume: its points lie in one plane");
    vertices.insert(vertices.end(), hulls.back().vertices.begin(), hulls.back().vertices.end());
  }
  require(std::ssize(vertices) <= most_vertices, "the shape has ", vertices.size(),
          " vertices, but the limit is ", most_vertices);
  const Point<Dim> middle = hulls.size() == 1 ? centroid(hulls[0]) : mean(vertices);
  origin += middle;
  for (std::size_t k = 0; k < input.size(); ++k) {
    hulls[k].vertices = measured_from(hulls[k].vertices, middle);
    const double margin = input[k].margin;
    require(margin == 0 ||
                (margin > 0 && margin < 1e60 && vertices.size() == input.size() && !input[k].curve),
            "a margin must be positive and finite, and is only for a shape of balls");
    parts.push_back(
        {to_eigen(hulls[k].vertices), input[k].radius, margin, input[k].acceptor, input[k].curve});
    reach = std::max(reach, extent(hulls[k].vertices) + input[k].radius + margin);
    circumradius = std::max(circumradius, extent(hulls[k].vertices) + input[k].radius);
  }
  if (std::ranges::any_of(parts, [](const Part<Dim>& part) { return part.curve.has_value(); }))
    facet();
  require(circumradius > 1e-60, "the shape's size is ", circumradius, ", but must exceed 1e-60");
}

template <int Dim>
void ShapeData<Dim>::facet() {
  faceted = hulls;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    const Part<Dim>& part = parts[k];
    if (!part.curve) continue;
    const Cloud<Dim> points = surface_points(part, Dim == 2 ? 256 : 400);
    require(std::isfinite(norm(mean(points))),
            "a support function gave a point that is not finite");
    faceted[k] = hull_of(points);
    require(part.radius > 0 || faceted[k].volume > 0, "a curved part is flat, and has no ",
            Dim == 2 ? "area" : "volume");
    const auto [found, bound] = farthest_distance(part, Point<Dim>{});
    circumradius = std::max(circumradius, found + part.radius);
    reach = std::max(reach, bound + part.radius);
  }
}

template <int Dim>
UnionVolume ShapeData<Dim>::volume() const {
  return volume_of_union(parts, hulls, reach);
}
#endif

template <int Dim>
const std::vector<Polytope<Dim>>& hulls_of(const Shape<Dim>& shape) {
  return shape.data_->hulls;
}

/// The same, but a curved part has a polytope inscribed in it.
template <int Dim>
const std::vector<Polytope<Dim>>& faceted_hulls_of(const Shape<Dim>& shape) {
  return shape.data_->faceted.empty() ? shape.data_->hulls : shape.data_->faceted;
}

template <int Dim>
bool is_curved(const Shape<Dim>& shape) {
  return &faceted_hulls_of(shape) != &hulls_of(shape);
}

/// The circumradius, with the margins.
template <int Dim>
double reach_of(const Shape<Dim>& shape) {
  return shape.data_->reach;
}

}  // namespace detail

/// The shape is moved to the origin, which keeps a packing exact however far away the input lay:
/// one part by its centroid, and several by the mean of their vertices. Copies are cheap.
template <int Dim>
  requires PlaneOrSpace<Dim>
class Shape {
 public:
  /// The parts may overlap. Throws unless `volume` is that of their union, to four digits or as
  /// many as can be worked out.
  Shape(const std::vector<Part<Dim>>& parts, double volume)
      : Shape(parts, volume, detail::Unchecked{}) {
    const auto [own, accuracy] = data_->volume();
    detail::require(std::abs(volume - own) <= std::max(accuracy, 1e-4) * own,
                    "the stated volume is ", volume, ", but the union of the parts has ", own);
  }

  Shape(const std::vector<Part<Dim>>& parts, double volume, detail::Unchecked /*unused*/)
      : data_(std::make_shared<const detail::ShapeData<Dim>>(parts)), volume_(volume) {
    detail::require(volume > 0 && std::isfinite(volume), "the volume is ", volume);
  }

  /// A convex shape.
  explicit Shape(const Part<Dim>& part) : Shape({part}, 1, detail::Unchecked{}) {
    volume_ = data_->volume().value;
  }

  /// The parts may overlap.
  static Shape union_of(const std::vector<Part<Dim>>& parts) {
    Shape shape(parts, 1, detail::Unchecked{});
    shape.volume_ = shape.data_->volume().value;
    return shape;
  }

  /// Each part's points are the vertices of its hull, anticlockwise in the plane.
  [[nodiscard]] const std::vector<Part<Dim>>& parts() const { return data_->parts; }
  [[nodiscard]] double volume() const { return volume_; }
  [[nodiscard]] double circumradius() const { return data_->circumradius; }

  /// Where the origin of parts() lay in the input's coordinates.
  [[nodiscard]] Vector<Dim> origin() const { return detail::to_eigen(data_->origin); }

 private:
  friend const std::vector<detail::Polytope<Dim>>& detail::hulls_of<Dim>(const Shape&);
  friend const std::vector<detail::Polytope<Dim>>& detail::faceted_hulls_of<Dim>(const Shape&);
  friend double detail::reach_of<Dim>(const Shape&);

  std::shared_ptr<const detail::ShapeData<Dim>> data_;
  double volume_;
};

/// The convex hull of the points, grown by `radius`.
template <int Dim>
  requires PlaneOrSpace<Dim>
Shape<Dim> convex_hull(const Points<Dim>& points, double radius = 0) {
  return Shape<Dim>(Part<Dim>{points, radius});
}

/// The shape with every length multiplied by `factor`, about the input's origin.
template <int Dim>
Shape<Dim> scaled(const Shape<Dim>& shape, double factor) {
  detail::require(factor > 0 && std::isfinite(factor), "the scale is ", factor,
                  ", but must be positive and finite");
  if (factor == 1) return shape;
  std::vector<Part<Dim>> parts;
  const detail::Linear<Dim> map = factor * detail::identity<Dim>();
  for (const Part<Dim>& part : shape.parts())
    parts.push_back(mapped(part, map, map * detail::to_point(shape.origin()), factor));
  if (parts.size() == 1 && !parts[0].curve) return Shape<Dim>(parts[0]);
  return {parts, shape.volume() * std::pow(factor, Dim), detail::Unchecked{}};
}

/// The shape, grown by `radius`.
template <int Dim>
Shape<Dim> rounded(const Shape<Dim>& shape, double radius) {
  detail::require(radius >= 0, "the radius is ", radius, ", but must be at least 0");
  if (radius == 0 && (shape.parts().size() > 1 || detail::is_curved(shape))) return shape;
  std::vector<Part<Dim>> parts;
  for (const Part<Dim>& part : shape.parts()) {
    parts.push_back(mapped(part, detail::identity<Dim>(), detail::to_point(shape.origin()), 1));
    parts.back().radius += radius;
  }
  return Shape<Dim>::union_of(parts);
}

/// A simple polygon, from its vertices in either order, grown by `radius`.
ETR_API Shape<2> polygon(const Points<2>& vertices, double radius = 0);

#ifdef ETR_DEFINE_SEARCHES
ETR_API Shape<2> polygon(const Points<2>& vertices, double radius) {
  detail::check_part(vertices, 0);
  detail::require(vertices.cols() <= detail::most_vertices + 1, "the polygon has ", vertices.cols(),
                  " vertices, but the limit is ", detail::most_vertices);
  const detail::Cloud<2> outline = detail::simple_outline(detail::to_cloud(vertices));
  if (is_convex(outline)) return convex_hull(to_eigen(outline), radius);
  detail::require(std::ssize(outline) <= detail::most_parts, "the polygon is not convex and has ",
                  outline.size(), " vertices, but the limit is ", detail::most_parts);
  std::vector<Part<2>> parts;
  for (const detail::Cloud<2>& piece : convex_pieces(outline)) parts.push_back({to_eigen(piece)});
  return rounded(Shape<2>(parts, signed_area(outline), detail::Unchecked{}), radius);
}
#endif

/// A union of discs or balls.
template <int Dim>
  requires PlaneOrSpace<Dim>
Shape<Dim> balls(const Points<Dim>& centres, const std::vector<double>& radii);

#ifdef ETR_DEFINE_SEARCHES
template <int Dim>
  requires PlaneOrSpace<Dim>
Shape<Dim> balls(const Points<Dim>& centres, const std::vector<double>& radii) {
  detail::require(centres.cols() == std::ssize(radii), "there are ", centres.cols(),
                  " centres, but ", radii.size(), " radii");
  const detail::Cloud<Dim> cloud = detail::to_cloud(centres);
  std::vector<Part<Dim>> parts;
  for (std::size_t i = 0; i < radii.size(); ++i) {
    detail::require(radii[i] > 0, "radius ", i, " is ", radii[i], ", but must be positive");
    parts.push_back({to_eigen(detail::Cloud<Dim>{cloud[i]}), radii[i]});
  }
  if (parts.size() == 1) return Shape<Dim>(parts[0]);
  const detail::ShapeData<Dim> checked(parts);
  return {parts, union_volume(measured_from(cloud, checked.origin), radii), detail::Unchecked{}};
}
#endif

inline Shape<2> disc(double radius = 1) { return balls(to_eigen(detail::Cloud<2>(1)), {radius}); }
inline Shape<3> sphere(double radius = 1) { return balls(to_eigen(detail::Cloud<3>(1)), {radius}); }

}  // namespace etr
