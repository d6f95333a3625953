// The convex hull in the plane, and measures of a polygon.
#pragma once

#include "etr/core/space.hpp"

namespace etr::detail {

/// Positive where the path a, b, c turns left.
inline double turn(const Point<2>& a, const Point<2>& b, const Point<2>& c) {
  return cross(b - a, c - a);
}

/// Positive for anticlockwise vertices.
inline double signed_area(const Cloud<2>& outline) {
  double twice = 0;
  for (std::size_t i = 2; i < outline.size(); ++i)
    twice += turn(outline[0], outline[i - 1], outline[i]);
  return twice / 2;
}

inline double perimeter(const Cloud<2>& outline) {
  double length = 0;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    length += norm(outline[(i + 1) % outline.size()] - outline[i]);
  }
  return length;
}

/// Whether b lies on the way from a to c, to within rounding.
inline bool is_straight(const Point<2>& a, const Point<2>& b, const Point<2>& c) {
  return std::abs(turn(a, b, c)) <= 1e-14 * dot(c - a, c - a) && dot(b - a, c - b) >= 0;
}

/// The places of the corners, anticlockwise, by Andrew's monotone chain.
inline std::vector<int> hull_corners(const Cloud<2>& points) {
  std::vector<int> order = counting(points.size());
  std::sort(order.begin(), order.end(),
            [&](int a, int b) { return points[a].entries < points[b].entries; });
  std::vector<int> corners;
  for (int side = 0; side < 2; ++side) {
    const std::size_t base = corners.size();
    for (const int next : order) {
      while (corners.size() >= base + 2 &&
             turn(points[corners.end()[-2]], points[corners.back()], points[next]) <= 0) {
        corners.pop_back();
      }
      corners.push_back(next);
    }
    corners.pop_back();
    std::reverse(order.begin(), order.end());
  }
  const auto at = [&](Index k) { return points[corners[k % std::ssize(corners)]]; };
  for (Index i = std::ssize(corners) - 1; i >= 0 && corners.size() > 2; --i) {
    if (is_straight(at(i + std::ssize(corners) - 1), at(i), at(i + 1)))
      corners.erase(corners.begin() + i);
  }
  return corners;
}

}  // namespace etr::detail
