// Checks the outline of a simple polygon, and cuts it into convex pieces.
#pragma once

#include <limits>

#include "etr/geometry/hull/hull2.hpp"

namespace etr::detail {

inline bool segments_meet(const Point<2>& a, const Point<2>& b, const Point<2>& c,
                          const Point<2>& d) {
  for (int k = 0; k < 2; ++k) {
    if (std::max(a[k], b[k]) < std::min(c[k], d[k]) || std::max(c[k], d[k]) < std::min(a[k], b[k]))
      return false;
  }
  const auto straddle = [](double p, double q) {
    return std::min(p, q) <= 0 && std::max(p, q) >= 0;
  };
  return straddle(turn(a, b, c), turn(a, b, d)) && straddle(turn(c, d, a), turn(c, d, b));
}

/// The corners of a simple polygon, anticlockwise. Points that repeat the one before, or lie on a
/// straight edge to within rounding, are dropped. Throws if the outline meets itself.
inline Cloud<2> simple_outline(const Cloud<2>& points) {
  const double noise = 1e-15 * extent(points);
  std::vector<int> kept = counting(points.size());
  const auto at = [&](Index k) { return points[kept[k % std::ssize(kept)]]; };
  for (std::size_t before = 0; before != kept.size();) {
    before = kept.size();
    for (Index k = std::ssize(kept) - 1; k >= 0 && kept.size() > 2; --k) {
      const Point<2> back = at(k + std::ssize(kept) - 1) - at(k);
      const Point<2> on = at(k + 1) - at(k);
      const bool straight =
          std::abs(cross(back, on)) <= noise * norm(on - back) && dot(back, on) < 0;
      if (straight || norm(back) <= noise) kept.erase(kept.begin() + k);
    }
  }
  const Index count = std::ssize(kept);
  require(count >= 3, "the polygon has zero area: its points lie on one line");
  for (Index i = 0; i < count; ++i) {
    for (Index j = i + 2; j < count - (i == 0 ? 1 : 0); ++j) {
      require(!segments_meet(at(i), at(i + 1), at(j), at(j + 1)),
              "the outline crosses itself: the edge from vertex ", kept[i] + 1,
              " meets the edge from vertex ", kept[j] + 1);
    }
  }
  if (signed_area(picked(points, kept)) < 0) std::reverse(kept.begin() + 1, kept.end());
  return picked(points, kept);
}

/// The places of a polygon's corners in an outline.
using Piece = std::vector<int>;

inline bool is_ear(const Cloud<2>& outline, const Piece& left, const std::array<int, 3>& triangle) {
  const auto depth = [&](int side, int point) {
    const Point<2>& from = outline[triangle[side]];
    const Point<2>& to = outline[triangle[(side + 1) % 3]];
    return turn(from, to, outline[point]) / dot(to - from, to - from);
  };
  return depth(2, triangle[1]) > 1e-13 && std::none_of(left.begin(), left.end(), [&](int point) {
           return point != triangle[0] && point != triangle[1] && point != triangle[2] &&
                  std::min({depth(0, point), depth(1, point), depth(2, point)}) >= -1e-13;
         });
}

inline bool is_convex(const Cloud<2>& outline) {
  for (std::size_t i = 0, n = outline.size(); i < n; ++i) {
    const Point<2>& b = outline[(i + 1) % n];
    const Point<2>& c = outline[(i + 2) % n];
    if (turn(outline[i], b, c) <= 0 && !is_straight(outline[i], b, c)) return false;
  }
  return true;
}

/// Ear clipping, shortest diagonal first.
inline std::vector<Piece> triangulate(const Cloud<2>& outline) {
  Piece left = counting(outline.size());
  std::vector<Piece> triangles;
  for (Index count = std::ssize(left); count > 3; --count) {
    std::array<int, 3> best{};
    double shortest = std::numeric_limits<double>::infinity();
    for (Index k = 0; k < count; ++k) {
      const std::array triangle{left[k], left[(k + 1) % count], left[(k + 2) % count]};
      const double length = norm(outline[triangle[0]] - outline[triangle[2]]);
      if (length < shortest && is_ear(outline, left, triangle)) {
        shortest = length;
        best = triangle;
      }
    }
    require(std::isfinite(shortest), "the outline all but touches itself");
    triangles.emplace_back(best.begin(), best.end());
    std::erase(left, best[1]);
  }
  triangles.push_back(left);
  return triangles;
}

/// The union of two pieces that share an edge, or nothing.
inline Piece joined_pieces(const Piece& a, const Piece& b) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) {
      if (a[i] != b[(j + 1) % b.size()] || b[j] != a[(i + 1) % a.size()]) continue;
      Piece both;
      for (std::size_t k = 1; k < a.size(); ++k) both.push_back(a[(i + k) % a.size()]);
      for (std::size_t k = 1; k < b.size(); ++k) both.push_back(b[(j + k) % b.size()]);
      return both;
    }
  }
  return {};
}

/// Hertel and Mehlhorn's method: triangulate, then drop each diagonal that convexity can spare.
inline std::vector<Cloud<2>> convex_pieces(const Cloud<2>& outline) {
  std::vector<Piece> pieces = triangulate(outline);
  std::vector<Cloud<2>> result;
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    bool absorbed = false;
    for (std::size_t q = p + 1; q < pieces.size() && !absorbed; ++q) {
      Piece both = joined_pieces(pieces[p], pieces[q]);
      absorbed = !both.empty() && is_convex(picked(outline, both));
      if (absorbed) pieces[q] = std::move(both);
    }
    if (!absorbed) result.push_back(picked(outline, pieces[p]));
  }
  return result;
}

}  // namespace etr::detail
