// From a table of points to a shape: a polygon, a hull, or a union of balls.
#pragma once

#include "etr/geometry/shape.hpp"
#include "etr/io/shapes/csv_reader.hpp"

namespace etr::detail {

/// The hull, grown by `rounding`. Only that gives a volume to a point, a segment or a flat polygon.
template <int Dim>
Shape<Dim> rounded_hull(const Cloud<Dim>& points, double rounding) {
  if (rounding == 0) return convex_hull(to_eigen(points));
  const Shape<Dim> grown = convex_hull(to_eigen(points), rounding);
  return hulls_of(grown)[0].volume > 0 ? rounded(convex_hull(to_eigen(points)), rounding) : grown;
}

inline bool encloses(const Cloud<2>& outline, const Point<2>& point) {
  bool inside = false;
  for (std::size_t i = 0, j = outline.size() - 1; i < outline.size(); j = i++) {
    const Point<2> a = outline[j] - point;
    const Point<2> b = outline[i] - point;
    if ((a[1] > 0) != (b[1] > 0) && (a[0] * b[1] > a[1] * b[0]) == (b[1] > a[1])) inside = !inside;
  }
  return inside;
}

/// A loop ends where it comes back to its start, or before one of `breaks`. Empty unless there are
/// several, of three points or more.
inline std::vector<Cloud<2>> loops_of(const Cloud<2>& points,
                                      const std::vector<std::size_t>& breaks) {
  std::vector<Cloud<2>> loops;
  bool closed = true;
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (closed || std::ranges::binary_search(breaks, k)) loops.emplace_back();
    closed = loops.back().size() > 2 && norm(points[k] - loops.back()[0]) == 0;
    if (!closed) loops.back().push_back(points[k]);
  }
  const auto is_short = [](const Cloud<2>& loop) { return loop.size() < 3; };
  if (loops.size() < 2 || std::ranges::any_of(loops, is_short)) loops.clear();
  return loops;
}

inline Shape<2> outline_shape(const Cloud<2>& points, const std::vector<std::size_t>& breaks,
                              double rounding, Warnings& warnings) {
  const auto solid = [&](const Cloud<2>& outline) {
    const Shape<2> shape = polygon(to_eigen(outline));
    return rounding > 0 ? rounded(shape, rounding) : shape;
  };
  if (std::ssize(points) > most_vertices + 1) return solid(points);
  if (rounding > 0) {
    const Shape<2> grown = convex_hull(to_eigen(points), rounding);
    if (hulls_of(grown)[0].volume == 0) return grown;
  }
  std::vector<Cloud<2>> loops = loops_of(points, breaks);
  if (loops.empty()) loops = loops_of(points, {});
  try {
    return solid(points);
  } catch (const std::invalid_argument&) {
    if (loops.empty()) throw;
  }
  const auto outer = std::ranges::max_element(
      loops, {}, [](const Cloud<2>& loop) { return std::abs(signed_area(loop)); });
  for (auto loop = loops.begin(); loop != loops.end(); ++loop) {
    const auto is_inside = [&](const Point<2>& point) { return encloses(*outer, point); };
    require(loop == outer || std::ranges::all_of(*loop, is_inside), "the table holds ",
            loops.size(), " outlines, which do not lie within one of them: give each a file");
  }
  warnings.push_back(text("only the outer outline is packed, so ",
                          loops.size() == 2 ? "the hole stays" : "the holes stay",
                          " empty; the density is that of the outer outline"));
  return solid(*outer);
}

template <int Dim>
Shape<Dim> table_shape(const PointTable::Rows<Dim>& rows, double rounding, Warnings& warnings) {
  if (!rows.radii.empty()) {
    require(std::ssize(rows.radii) <= most_parts, "there are more than the limit of ", most_parts,
            " balls");
    std::vector<double> radii = rows.radii;
    for (double& radius : radii) radius += rounding;
    return balls(to_eigen(rows.points), radii);
  }
  if constexpr (Dim == 2) {
    return outline_shape(rows.points, rows.breaks, rounding, warnings);
  } else {
    return rounded_hull(rows.points, rounding);
  }
}

}  // namespace etr::detail
