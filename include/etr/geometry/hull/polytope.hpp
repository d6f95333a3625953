// The convex hull of points, of any rank, with its faces and edges.
#pragma once

#include <numbers>

#include "etr/geometry/hull/hull2.hpp"
#include "etr/geometry/hull/hull3.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Polytope {
  /// An edge in space, with the outward normals of the two faces that meet there.
  struct Ridge {
    int from;
    int to;
    Point<Dim> left;
    Point<Dim> right;
  };

  Cloud<Dim> vertices;                    // anticlockwise in the plane
  Cloud<Dim> normals{};                   // empty unless the polytope has an interior
  std::vector<std::vector<int>> faces{};  // the vertices round each normal's face
  std::vector<Ridge> ridges{};
  std::vector<std::vector<int>> adjacent{};  // in space, with the diagonals of a triangulation
  double volume = 0;
  double surface = 0;    // both sides of a flat polytope count
  double curvature = 0;  // in space, half the sum of edge length times turning angle

  /// Steiner's formula.
  [[nodiscard]] double volume_grown_by(double r) const {
    constexpr double half_turn = std::numbers::pi;
    return volume + r * (surface + r * (Dim == 2 ? half_turn : curvature + 4 * half_turn / 3 * r));
  }
};

/// Up to Dim + 1 points that span the others, and an orthonormal basis of that span.
template <int Dim>
struct AffineSpan {
  std::vector<int> seeds;
  Cloud<Dim> basis;

  explicit AffineSpan(const Cloud<Dim>& points, double tolerance = 1e-9)
      : seeds{outermost(measured_from(points, points[0]))} {
    Cloud<Dim> rest = measured_from(points, points[seeds[0]]);
    const double negligible = tolerance * extent(rest);
    while (basis.size() < Dim && extent(rest) > negligible) {
      seeds.push_back(outermost(rest));
      basis.push_back(unit(rest[seeds.back()]));
      for (Point<Dim>& point : rest) point -= dot(basis.back(), point) * basis.back();
    }
  }
};

inline Polytope<2> solid_hull(const Cloud<2>& points, const std::vector<int>& /*seeds*/,
                              Index /*limit*/) {
  Polytope<2> hull{picked(points, hull_corners(points))};
  const int count = static_cast<int>(hull.vertices.size());
  for (int i = 0; i < count; ++i) {
    const Point<2> edge = hull.vertices[(i + 1) % count] - hull.vertices[i];
    hull.normals.push_back(unit(Point<2>{edge[1], -edge[0]}));
    hull.faces.push_back({i, (i + 1) % count});
  }
  hull.volume = signed_area(hull.vertices);
  hull.surface = perimeter(hull.vertices);
  return hull;
}

/// Newell's sum over the true vertices is more exact than a normal of snapped ones, unless the face
/// is a sliver.
inline Point<3> face_normal(const Cloud<3>& rim, const Point<3>& snapped) {
  Point<3> area{};
  for (std::size_t k = 2; k < rim.size(); ++k) area += cross(rim[k - 1] - rim[0], rim[k] - rim[0]);
  return norm(unit(area) - snapped) < 1e-6 ? unit(area) : snapped;
}

/// Joins coplanar triangles into faces.
inline void collect_faces(const std::vector<HullTriangle>& triangles, Polytope<3>& hull) {
  std::vector<int> face_of(triangles.size(), -1);
  std::vector<int> next_on_rim(hull.vertices.size());
  for (int seed = 0; seed < std::ssize(triangles); ++seed) {
    if (face_of[seed] >= 0) continue;
    face_of[seed] = seed;
    std::vector<int> rim;
    for (std::vector<int> open{seed}; !open.empty();) {
      const HullTriangle& triangle = triangles[open.back()];
      open.pop_back();
      for (int k = 0; k < 3; ++k) {
        const int other = triangle.across[k];
        if (face_of[other] < 0 && norm(triangles[other].normal - triangles[seed].normal) < 1e-9) {
          face_of[other] = seed;
          open.push_back(other);
        }
        if (face_of[other] == seed) continue;
        next_on_rim[triangle.corners[k]] = triangle.corners[(k + 1) % 3];
        rim.push_back(triangle.corners[k]);
      }
    }
    for (std::size_t k = 1; k < rim.size(); ++k) rim[k] = next_on_rim[rim[k - 1]];
    hull.normals.push_back(face_normal(picked(hull.vertices, rim), triangles[seed].normal));
    hull.faces.push_back(std::move(rim));
  }
}

inline Polytope<3> triangulated_hull(const Cloud<3>& points, const std::vector<int>& seeds,
                                     Index limit) {
  std::vector<HullTriangle> triangles =
      Quickhull(points, {seeds[0], seeds[1], seeds[2], seeds[3]}, limit).triangles();
  std::vector<int> renumbered(points.size(), -1);
  for (const HullTriangle& triangle : triangles) {
    for (const int corner : triangle.corners) renumbered[corner] = 0;
  }
  Polytope<3> hull{};
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (renumbered[k] < 0) continue;
    renumbered[k] = static_cast<int>(hull.vertices.size());
    hull.vertices.push_back(points[k]);
  }
  hull.adjacent.resize(hull.vertices.size());
  for (HullTriangle& triangle : triangles) {
    for (int& corner : triangle.corners) corner = renumbered[corner];
    const auto corner = [&](int k) {
      return hull.vertices[triangle.corners[k % 3]] - hull.vertices[0];
    };
    const Point<3> area = 0.5 * cross(corner(1) - corner(0), corner(2) - corner(0));
    hull.volume += dot(corner(0), area) / 3;
    hull.surface += norm(area);
    for (int k = 0; k < 3; ++k) {
      const int from = triangle.corners[k];
      const int to = triangle.corners[(k + 1) % 3];
      hull.adjacent[from].push_back(to);
      const Point<3>& beyond = triangles[triangle.across[k]].normal;
      const double angle =
          std::atan2(norm(cross(triangle.normal, beyond)), dot(triangle.normal, beyond));
      if (from > to || angle < 1e-9) continue;
      hull.ridges.push_back({from, to, triangle.normal, beyond});
      hull.curvature += norm(corner(k + 1) - corner(k)) * angle / 2;
    }
  }
  collect_faces(triangles, hull);
  return hull;
}

/// Rounding can push a point out of a face or an edge. It is a true corner only if it stands clear
/// of its neighbours along the mean of its faces' normals.
inline Polytope<3> solid_hull(const Cloud<3>& points, const std::vector<int>& seeds, Index limit) {
  Polytope<3> hull = triangulated_hull(points, seeds, limit);
  Cloud<3> outward(hull.vertices.size());
  for (const auto& ridge : hull.ridges) {
    for (const int end : {ridge.from, ridge.to}) outward[end] += ridge.left + ridge.right;
  }
  const double negligible = 1e-9 * std::sqrt(hull.surface);
  Cloud<3> corners;
  for (std::size_t v = 0; v < outward.size(); ++v) {
    const double rival = support(picked(hull.vertices, hull.adjacent[v]), outward[v]);
    if (dot(outward[v], hull.vertices[v]) > rival + negligible) corners.push_back(hull.vertices[v]);
  }
  if (corners.size() == hull.vertices.size() || corners.size() < 4) return hull;
  const AffineSpan<3> span(corners);
  if (span.basis.size() < 3) return hull;
  Polytope<3> tidy = triangulated_hull(corners, span.seeds, limit);
  return tidy.volume > hull.volume * (1 - 1e-11) ? tidy : hull;
}

template <int Dim>
Polytope<Dim> hull_of(const Cloud<Dim>& points, Index limit = PTRDIFF_MAX) {
  const AffineSpan<Dim> span(points);
  if (span.basis.size() == Dim) return solid_hull(points, span.seeds, limit);
  Cloud<2> flat(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (int k = 0; k < std::ssize(span.basis); ++k) flat[i][k] = dot(span.basis[k], points[i]);
  }
  const std::vector<int> corners = span.basis.size() == 2 ? hull_corners(flat) : span.seeds;
  const Cloud<2> outline = picked(flat, corners);
  Polytope<Dim> hull{picked(points, corners)};
  hull.surface = Dim == 2 ? perimeter(outline) : 2 * signed_area(outline);
  hull.curvature = std::numbers::pi / 2 * perimeter(outline);
  return hull;
}

}  // namespace etr::detail
