// The convex hull in space: Quickhull with exact predicates, on points snapped to a grid of 2^-39
// of their extent. Coplanar, repeated and interior points therefore need no tolerance.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "etr/core/checks.hpp"
#include "etr/core/space.hpp"

namespace etr::detail {

struct HullTriangle {
  std::array<int, 3> corners;  // anticlockwise from outside
  std::array<int, 3> across;   // the triangle beyond the edge from corner k to corner k + 1
  Point<3> normal;
};

class Quickhull {
 public:
  /// The four `seeds` must not be coplanar. Throws once the hull is plainly going to have more than
  /// `limit` vertices, which leaves room for those that are only a face's rounding.
  Quickhull(const Cloud<3>& points, std::array<int, 4> seeds, Index limit)
      : grid_(points.size()), starting_at_(points.size()) {
    const Linear<3> axes = identity<3>();
    for (int k = 0; k < 3; ++k) {
      const double low = -support(points, -axes[k]);
      step_[k] = (support(points, axes[k]) - low) * 0x1p-39;
      for (std::size_t i = 0; i < points.size(); ++i)
        grid_[i][k] = std::llround((points[i][k] - low) / step_[k]);
    }
    step_ = (1 / step_[0]) * step_;
    auto [a, b, c, d] = seeds;
    if (height(make_face({a, b, c}, {}), d) > 0) std::swap(a, b);
    faces_ = {make_face({a, b, c}, {1, 2, 3}), make_face({b, a, d}, {0, 3, 2}),
              make_face({c, b, d}, {0, 1, 3}), make_face({a, c, d}, {0, 2, 1})};
    for (int i = 0; i < std::ssize(points); ++i) assign(i, 0);
    for (std::size_t f = 0; f < faces_.size(); ++f) {
      if (faces_[f].alive && !faces_[f].outside.empty()) add_farthest_of(static_cast<int>(f));
      require((std::ssize(faces_) - dead_) / 5 < limit,
              "the shape has more vertices than the limit of ", limit);
    }
  }

  [[nodiscard]] std::vector<HullTriangle> triangles() const {
    std::vector<int> renumbered(faces_.size());
    std::vector<HullTriangle> result;
    for (std::size_t f = 0; f < faces_.size(); ++f) {
      const Face& face = faces_[f];
      if (!face.alive) continue;
      renumbered[f] = static_cast<int>(result.size());
      Point<3> normal{};
      for (int k = 0; k < 3; ++k) normal[k] = static_cast<double>(face.normal[k]) / step_[k];
      result.push_back({face.corners, face.across, unit(normal)});
    }
    for (HullTriangle& triangle : result) {
      for (int& neighbour : triangle.across) neighbour = renumbered[neighbour];
    }
    return result;
  }

 private:
  __extension__ using Wide = __int128;

  struct Face {
    std::array<int, 3> corners;
    std::array<int, 3> across;
    std::array<Wide, 3> normal{};
    std::vector<int> outside{};
    bool alive = true;
  };

  [[nodiscard]] Face make_face(std::array<int, 3> corners, std::array<int, 3> across) const {
    Face face{corners, across};
    const auto side = [&](int corner, int k) -> Wide {
      return grid_[corners[corner]][k % 3] - grid_[corners[0]][k % 3];
    };
    for (int k = 0; k < 3; ++k) {
      face.normal[k] = side(1, k + 1) * side(2, k + 2) - side(1, k + 2) * side(2, k + 1);
    }
    return face;
  }

  [[nodiscard]] Wide height(const Face& face, int point) const {
    Wide sum = 0;
    for (int k = 0; k < 3; ++k)
      sum += face.normal[k] * (grid_[point][k] - grid_[face.corners[0]][k]);
    return sum;
  }

  void assign(int point, std::size_t first_face) {
    for (std::size_t f = first_face; f < faces_.size(); ++f) {
      if (height(faces_[f], point) > 0) return faces_[f].outside.push_back(point);
    }
  }

  /// Replaces the faces that the point sees with a cone over their rim.
  void add_farthest_of(int start) {
    const int apex = *std::max_element(
        faces_[start].outside.begin(), faces_[start].outside.end(),
        [&](int a, int b) { return height(faces_[start], a) < height(faces_[start], b); });
    const std::size_t first_new = faces_.size();
    std::vector<int> visible{start};
    faces_[start].alive = false;
    for (std::size_t v = 0; v < visible.size(); ++v) {
      const auto corners = faces_[visible[v]].corners;
      const auto across = faces_[visible[v]].across;
      for (int k = 0; k < 3; ++k) {
        Face& beyond = faces_[across[k]];
        if (!beyond.alive) continue;
        if (height(beyond, apex) > 0) {
          beyond.alive = false;
          visible.push_back(across[k]);
          continue;
        }
        const int fresh = starting_at_[corners[k]] = static_cast<int>(faces_.size());
        *std::find(beyond.across.begin(), beyond.across.end(), visible[v]) = fresh;
        faces_.push_back(make_face({corners[k], corners[(k + 1) % 3], apex}, {across[k], 0, 0}));
      }
    }
    for (std::size_t f = first_new; f < faces_.size(); ++f) {
      const int next = faces_[f].across[1] = starting_at_[faces_[f].corners[1]];
      faces_[next].across[2] = static_cast<int>(f);
    }
    dead_ += std::ssize(visible);
    for (const int f : visible) {
      const std::vector<int> orphans = std::move(faces_[f].outside);
      for (const int point : orphans) assign(point, first_new);
    }
  }

  std::vector<std::array<std::int64_t, 3>> grid_;
  std::vector<int> starting_at_;  // the new face whose rim edge starts at each point
  Point<3> step_{};               // of the grid, relative to that along x
  std::vector<Face> faces_;
  Index dead_ = 0;
};

}  // namespace etr::detail
