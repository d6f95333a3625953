// A rigid body: a union of convex parts.
#pragma once

#include <memory>

#include "etr/core/unpacking.hpp"
#include "etr/geometry/hull/ball_union.hpp"
#include "etr/geometry/hull/moments.hpp"
#include "etr/geometry/hull/outline.hpp"

namespace etr {

/// The convex hull of `points`, grown by `radius`.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Part {
  Points<Dim> points;
  double radius = 0;
  /// Only for a ball among balls: how much farther it keeps from each part that is no `acceptor`.
  double margin = 0;
  bool acceptor = false;

  static constexpr auto released_members() { return std::tuple(&Part::points, &Part::radius); }
};

template <int Dim>
  requires PlaneOrSpace<Dim>
class Shape;

namespace detail {

inline constexpr Index most_vertices = 10'000;
inline constexpr Index most_parts = 1000;

template <int Dim>
void check_part(const Points<Dim>& points, double radius) {
  require(radius >= 0 && radius < 1e60, "the radius is ", radius, ", but must be from 0 to 1e60");
  require(points.cols() > (radius > 0 ? 0 : Dim), Dim == 2 ? "a polygon" : "a polyhedron",
          " needs at least ", Dim + 1, " points, but got ", points.cols());
  for (Index k = 0; k < points.size(); ++k) {
    require(std::abs(points.data()[k]) < 1e60, "point ", k / Dim + 1, " has the coordinate ",
            points.data()[k], ", which is not a finite number below 1e60");
  }
}

template <int Dim>
struct ShapeData {
  std::vector<Part<Dim>> parts;
  std::vector<Polytope<Dim>> hulls;
  Point<Dim> origin{};
  double circumradius = 0;
  double reach = 0;  // with the margins

  explicit ShapeData(const std::vector<Part<Dim>>& input);
};

#ifdef ETR_DEFINE_SEARCHES
template <int Dim>
ShapeData<Dim>::ShapeData(const std::vector<Part<Dim>>& input) {
  require(!input.empty() && std::ssize(input) <= most_parts, "the shape has ", input.size(),
          " parts, but must have from 1 to ", most_parts);
  Cloud<Dim> vertices;
  for (const auto& [points, radius] : input) {
    check_part(points, radius);
    const Cloud<Dim> cloud = to_cloud(points);
    if (hulls.empty()) origin = cloud[0];
    hulls.push_back(hull_of(measured_from(cloud, origin), most_vertices));
    require(radius > 0 || hulls.back().volume > 0,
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
    require(margin == 0 || (margin > 0 && margin < 1e60 && vertices.size() == input.size()),
            "a margin must be positive and finite, and is only for a shape of balls");
    parts.push_back({to_eigen(hulls[k].vertices), input[k].radius, margin, input[k].acceptor});
    reach = std::max(reach, extent(hulls[k].vertices) + input[k].radius + margin);
    circumradius = std::max(circumradius, extent(hulls[k].vertices) + input[k].radius);
  }
  require(circumradius > 1e-60, "the shape's size is ", circumradius, ", but must exceed 1e-60");
}
#endif

template <int Dim>
const std::vector<Polytope<Dim>>& hulls_of(const Shape<Dim>& shape) {
  return shape.data_->hulls;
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
  /// The parts may overlap, and `volume` is that of their union. The functions below work it out.
  Shape(const std::vector<Part<Dim>>& parts, double volume)
      : data_(std::make_shared<const detail::ShapeData<Dim>>(parts)), volume_(volume) {
    detail::require(volume > 0 && std::isfinite(volume), "the volume is ", volume);
  }

  /// A convex shape.
  explicit Shape(const Part<Dim>& part) : Shape({part}, 1) {
    volume_ = data_->hulls[0].volume_grown_by(part.radius);
  }

  /// Each part's points are the vertices of its hull, anticlockwise in the plane.
  [[nodiscard]] const std::vector<Part<Dim>>& parts() const { return data_->parts; }
  [[nodiscard]] double volume() const { return volume_; }
  [[nodiscard]] double circumradius() const { return data_->circumradius; }

  /// Where the origin of parts() lay in the input's coordinates.
  [[nodiscard]] Vector<Dim> origin() const { return detail::to_eigen(data_->origin); }

 private:
  friend const std::vector<detail::Polytope<Dim>>& detail::hulls_of<Dim>(const Shape&);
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
  for (const Part<Dim>& part : shape.parts()) {
    const auto moved =
        transformed(detail::to_cloud(part.points), map, map * detail::to_point(shape.origin()));
    parts.push_back({to_eigen(moved), factor * part.radius, factor * part.margin, part.acceptor});
  }
  if (parts.size() == 1) return Shape<Dim>(parts[0]);
  return {parts, shape.volume() * std::pow(factor, Dim)};
}

/// A convex shape, grown by `radius`.
template <int Dim>
Shape<Dim> rounded(const Shape<Dim>& shape, double radius) {
  detail::require(shape.parts().size() == 1, "only a convex shape can be rounded");
  detail::require(radius >= 0, "the radius is ", radius, ", but must be at least 0");
  const Part<Dim>& part = shape.parts()[0];
  return convex_hull(
      to_eigen(measured_from(detail::to_cloud(part.points), -detail::to_point(shape.origin()))),
      part.radius + radius);
}

/// A simple polygon, from its vertices in either order. Only a convex one can be rounded.
ETR_API Shape<2> polygon(const Points<2>& vertices, double radius = 0);

#ifdef ETR_DEFINE_SEARCHES
ETR_API Shape<2> polygon(const Points<2>& vertices, double radius) {
  detail::check_part(vertices, 0);
  detail::require(vertices.cols() <= detail::most_vertices + 1, "the polygon has ", vertices.cols(),
                  " vertices, but the limit is ", detail::most_vertices);
  const detail::Cloud<2> outline = detail::simple_outline(detail::to_cloud(vertices));
  if (is_convex(outline)) return convex_hull(to_eigen(outline), radius);
  detail::require(radius == 0, "only a convex polygon can be rounded");
  detail::require(std::ssize(outline) <= detail::most_parts, "the polygon is not convex and has ",
                  outline.size(), " vertices, but the limit is ", detail::most_parts);
  std::vector<Part<2>> parts;
  for (const detail::Cloud<2>& piece : convex_pieces(outline)) parts.push_back({to_eigen(piece)});
  return {parts, signed_area(outline)};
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
  return {parts, union_volume(measured_from(cloud, checked.origin), radii)};
}
#endif

inline Shape<2> disc(double radius = 1) { return balls(to_eigen(detail::Cloud<2>(1)), {radius}); }
inline Shape<3> sphere(double radius = 1) { return balls(to_eigen(detail::Cloud<3>(1)), {radius}); }

}  // namespace etr
