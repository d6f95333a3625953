// A convex polyhedron as a list of faces, which planes can cut quickly.
#pragma once

#include "etr/geometry/hull/polytope.hpp"

namespace etr::detail {

/// The points with normal . x <= level.
struct HalfSpace {
  Point<3> normal;
  double level;

  [[nodiscard]] double height(const Point<3>& point) const { return dot(normal, point) - level; }

  /// The least and the greatest.
  [[nodiscard]] std::array<double, 2> heights(const Cloud<3>& points) const {
    return {-support(points, -normal) - level, support(points, normal) - level};
  }
};

/// The pieces of a convex polygon, or of a segment, below and above a plane. A corner within
/// `tolerance` of it counts as on it, and a piece that would have only such corners is empty.
inline std::array<Cloud<3>, 2> cut_polygon(const Cloud<3>& polygon, const HalfSpace& plane,
                                           double tolerance) {
  const auto [lowest, highest] = plane.heights(polygon);
  if (highest <= tolerance) return {lowest < -tolerance ? polygon : Cloud<3>{}, {}};
  if (lowest >= -tolerance) return {Cloud<3>{}, polygon};
  std::array<Cloud<3>, 2> pieces;
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const Point<3>& next = polygon[(k + 1) % polygon.size()];
    const double from = plane.height(polygon[k]);
    const double to = plane.height(next);
    if (from <= tolerance) pieces[0].push_back(polygon[k]);
    if (from >= -tolerance) pieces[1].push_back(polygon[k]);
    if (std::min(from, to) >= -tolerance || std::max(from, to) <= tolerance ||
        (polygon.size() == 2 && k == 1))
      continue;
    for (Cloud<3>& piece : pieces)
      piece.push_back(polygon[k] + (from / (from - to)) * (next - polygon[k]));
  }
  return pieces;
}

struct ConvexCell {
  std::vector<Cloud<3>> faces;

  static ConvexCell of(const Polytope<3>& hull) {
    ConvexCell cell;
    for (const std::vector<int>& face : hull.faces)
      cell.faces.push_back(picked(hull.vertices, face));
    return cell;
  }

  /// Each once for every face that it is on.
  [[nodiscard]] Cloud<3> corners() const {
    Cloud<3> all;
    for (const Cloud<3>& face : faces) all.insert(all.end(), face.begin(), face.end());
    return all;
  }

  [[nodiscard]] double volume() const {
    if (faces.empty()) return 0;
    const Point<3> apex = faces[0][0];
    double sum = 0;
    for (const Cloud<3>& face : faces) {
      Point<3> area{};
      for (std::size_t k = 2; k < face.size(); ++k)
        area += cross(face[k - 1] - face[0], face[k] - face[0]);
      sum += std::abs(dot(area, face[0] - apex));
    }
    return sum / 6;
  }

  /// The pieces below and above a plane. One that is no thicker than `tolerance` has no faces.
  [[nodiscard]] std::array<ConvexCell, 2> cut(const HalfSpace& plane, double tolerance) const {
    const auto [lowest, highest] = plane.heights(corners());
    if (highest <= tolerance) return {*this, {}};
    if (lowest >= -tolerance) return {ConvexCell{}, *this};
    std::array<ConvexCell, 2> pieces;
    Cloud<3> rim;
    Cloud<2> flat;
    const auto tangents = tangents_of(plane.normal);
    for (const Cloud<3>& face : faces) {
      for (int side = 0; Cloud<3> & piece : cut_polygon(face, plane, tolerance)) {
        for (const Point<3>& corner : piece) {
          if (std::abs(plane.height(corner)) > tolerance) continue;
          rim.push_back(corner);
          flat.push_back(transposed_times(tangents, corner));
        }
        if (!piece.empty()) pieces[side].faces.push_back(std::move(piece));
        ++side;
      }
    }
    if (rim.size() < 3) return pieces;
    const Cloud<3> cap = picked(rim, hull_corners(flat));
    for (ConvexCell& piece : pieces) piece.faces.push_back(cap);
    return pieces;
  }
};

}  // namespace etr::detail
