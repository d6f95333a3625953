// Cuts a solid into convex pieces, by a binary space partition through its reflex edges.
#pragma once

#include "etr/geometry/hull/cell.hpp"
#include "etr/geometry/mesh/surface.hpp"

namespace etr::detail {

class Decomposition {
 public:
  /// The surface lies about the origin. A dent shallower than `tolerance` counts as flat. Throws if
  /// there would be too many pieces.
  Decomposition(const Surface& surface, double tolerance)
      : surface_(&surface), tolerance_(tolerance) {
    Region whole{box(1.5 * extent(surface.vertices))};
    for (const Triangle& own : surface.triangles) {
      const Point<3> normal = unit(surface.area(own));
      const Cloud<3> corners = surface.corners(own);
      const int face = static_cast<int>(planes_.size());
      planes_.push_back({normal, dot(normal, corners[0])});
      // A sliver's plane is all rounding.
      if (norm(surface.area(own)) > tolerance * extent(measured_from(corners, corners[0])))
        whole.faces.push_back({corners, {face, face}});
    }
    for (const auto& [edge, pair] : surface.edges()) {
      const auto rise = [&, &two = pair](int k) {
        return planes_[two[k]].heights(surface.corners(surface.triangles[two[1 - k]]))[1];
      };
      if (pair.size() == 2 && rise(0) > tolerance && rise(1) > tolerance)
        whole.reflex.push_back({picked(surface.vertices, {edge[0], edge[1]}), {pair[0], pair[1]}});
    }
    require(std::ssize(whole.reflex) <= 5 * most_parts, too_many, most_parts,
            " convex parts: it has ", whole.reflex.size(), " reflex edges");
    for (open_.push_back(std::move(whole)); !open_.empty();) {
      const Region region = std::move(open_.back());
      open_.pop_back();
      divide(region);
    }
  }

  /// Their corners. They meet only in their faces.
  [[nodiscard]] const std::vector<Cloud<3>>& pieces() const { return pieces_; }

 private:
  static constexpr const char* too_many = "the mesh needs more than the limit of ";

  /// What a cell holds of a triangle, or of the edge between two.
  struct Fragment {
    Cloud<3> corners;
    std::array<int, 2> triangles;
  };

  struct Region {
    ConvexCell cell;
    std::vector<Fragment> faces{};
    std::vector<Fragment> reflex{};
  };

  static ConvexCell box(double size) {
    Cloud<3> corners;
    for (const double x : {-size, size}) {
      for (const double y : {-size, size})
        corners.insert(corners.end(), {{x, y, -size}, {x, y, size}});
    }
    return ConvexCell::of(hull_of(corners));
  }

  /// A plane gains by each reflex edge that lies in it, and loses by each that it cuts in two.
  [[nodiscard]] double merit(const Region& region, const HalfSpace& plane) const {
    double sum = 0;
    for (const Fragment& edge : region.reflex) {
      const auto [lowest, highest] = plane.heights(edge.corners);
      if (lies_in(edge, plane)) sum += 1;
      if (lowest < -tolerance_ && highest > tolerance_) sum -= 1;
    }
    return sum;
  }

  /// Empty if the solid is convex within the region.
  [[nodiscard]] std::optional<HalfSpace> best_cut(const Region& region) const {
    constexpr std::size_t edges_tried = 24;
    std::optional<HalfSpace> best;
    double highest = -HUGE_VAL;
    for (std::size_t k = 0; k < region.reflex.size(); k += 1 + region.reflex.size() / edges_tried) {
      const Fragment& edge = region.reflex[k];
      const auto [first, second] = edge.triangles;
      const Point<3> across = unit(planes_[first].normal - planes_[second].normal);
      for (const HalfSpace& plane :
           {planes_[first], planes_[second], HalfSpace{across, dot(across, edge.corners[0])}}) {
        const double own = merit(region, plane);
        if (own > highest && lies_in(edge, plane)) std::tie(best, highest) = std::pair(plane, own);
      }
    }
    if (best) return best;
    const Cloud<3> corners = corners_of(region.faces);
    for (const Fragment& face : region.faces) {
      const HalfSpace& plane = planes_[face.triangles[0]];
      if (plane.heights(corners)[1] > tolerance_) return plane;
    }
    return std::nullopt;
  }

  [[nodiscard]] bool lies_in(const Fragment& edge, const HalfSpace& plane) const {
    const auto [lowest, highest] = plane.heights(edge.corners);
    return lowest >= -tolerance_ && highest <= tolerance_;
  }

  static Cloud<3> corners_of(const std::vector<Fragment>& fragments) {
    Cloud<3> all;
    for (const Fragment& own : fragments)
      all.insert(all.end(), own.corners.begin(), own.corners.end());
    return all;
  }

  void divide(const Region& region) {
    const std::optional<HalfSpace> plane = best_cut(region);
    if (!plane) return add_piece(region);
    require(++cuts_ < 20 * most_parts, too_many, most_parts, " convex parts");
    std::array<Region, 2> sides;
    for (int side = 0; ConvexCell & cell : region.cell.cut(*plane, 1e-6 * tolerance_))
      sides[side++].cell = std::move(cell);
    for (const auto list : {&Region::faces, &Region::reflex}) {
      for (const Fragment& whole : region.*list) {
        for (int side = 0; Cloud<3> & piece : cut_polygon(whole.corners, *plane, tolerance_)) {
          if (!piece.empty()) (sides[side].*list).push_back({std::move(piece), whole.triangles});
          ++side;
        }
      }
    }
    for (Region& side : sides) {
      if (!side.cell.faces.empty()) open_.push_back(std::move(side));
    }
  }

  /// Its corners are those of the faces, and those of the cell that lie behind them all.
  void add_piece(const Region& region) {
    Cloud<3> corners = region.cell.corners();
    if (region.faces.empty() && !surface_->encloses(mean(corners))) return;
    if (!region.faces.empty() && !is_buried(region.faces[0])) {
      for (const Fragment& face : region.faces) {
        const HalfSpace& plane = planes_[face.triangles[0]];
        std::erase_if(corners,
                      [&](const Point<3>& own) { return plane.height(own) > -tolerance_; });
      }
      for (const Point<3>& corner : corners_of(region.faces)) corners.push_back(corner);
    }
    pieces_.push_back(std::move(corners));
    require(std::ssize(pieces_) <= 2 * most_parts, too_many, most_parts, " convex parts");
  }

  /// Whether another shell covers the face.
  [[nodiscard]] bool is_buried(const Fragment& face) const {
    return surface_->encloses(mean(face.corners) +
                              tolerance_ / 4 * planes_[face.triangles[0]].normal);
  }

  const Surface* surface_;
  double tolerance_;
  std::vector<HalfSpace> planes_;  // of each triangle
  std::vector<Region> open_;
  std::vector<Cloud<3>> pieces_;
  Index cuts_ = 0;
};

}  // namespace etr::detail
