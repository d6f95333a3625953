// The kernel that works out a pointwise distance distribution.
#pragma once

#include "etr/crystal/invariants.hpp"

namespace etr::detail {

/// Spare lanes hold points at infinity.
template <int Dim>
std::vector<Vec<Lanes, Dim>> in_lanes(const Cloud<Dim>& points) {
  const Point<Dim> nowhere{std::numeric_limits<double>::infinity()};
  std::vector packed((points.size() + lane_count - 1) / lane_count, splat<Lanes>(nowhere));
  for (std::size_t k = 0; k < points.size(); ++k) {
    for (int i = 0; i < Dim; ++i) packed[k / lane_count][i][k % lane_count] = points[k][i];
  }
  return packed;
}

/// The squared distances, in multiples of `length`, of the points within `radius` of `centre`.
template <int Dim>
void find_squares(const std::vector<Vec<Lanes, Dim>>& points, const Point<Dim>& centre,
                  double radius, double length, std::vector<float>& squares) {
  const double scale = 1 / (length * length);
  squares.clear();
  for (const Vec<Lanes, Dim>& vector : points) {
    const Lanes square = dot(vector - centre, vector - centre);
    for_each_lane(square <= radius * radius,
                  [&](int lane) { squares.push_back(static_cast<float>(scale * square[lane])); });
  }
}

/// One row for each landmark of each body's first copy. The other copies repeat these rows, so all
/// have the same weight. Distances are in multiples of `length`.
template <int Dim>
ETR_DISPATCHED std::vector<DistanceRow> distance_distribution(
    const std::vector<Cloud<Dim>>& landmarks, const Group<Dim>& group,
    const Placement<Dim>& placement, double length);

#ifdef ETR_DEFINE_KERNELS

/// The landmarks within `reach` of the centre of poses[first], measured from there. None is farther
/// than `size` from its own body's centre.
template <int Dim>
Cloud<Dim> landmarks_near(const std::vector<Cloud<Dim>>& landmarks, const Linear<Dim>& lattice,
                          const std::vector<Pose<Dim>>& poses, std::size_t first, double reach,
                          double size) {
  Cloud<Dim> near = transformed(landmarks[poses[first].body], poses[first].rotation);
  for (const Pose<Dim>& pose : neighbours(lattice, poses, first, reach + size)) {
    for (const Point<Dim>& landmark : landmarks[pose.body]) {
      const Point<Dim> point = pose.rotation * landmark + pose.centre;
      if (dot(point, point) <= reach * reach) near.push_back(point);
    }
  }
  return near;
}

template <int Dim>
std::vector<DistanceRow> distance_distribution(const std::vector<Cloud<Dim>>& landmarks,
                                               const Group<Dim>& group,
                                               const Placement<Dim>& placement, double length) {
  double size = 0;
  Index count = 0;
  for (const Cloud<Dim>& own : landmarks) {
    size = std::max(size, extent(own));
    count += group.order() * std::ssize(own);
  }
  const double room = std::abs(determinant(placement.lattice)) / static_cast<double>(count);
  const std::vector<Pose<Dim>> poses = placement.poses(group);
  std::vector<DistanceRow> rows;
  std::vector<float> squares;
  for (std::size_t first = 0; first < poses.size(); first += group.order()) {
    const Cloud<Dim> own = transformed(landmarks[poses[first].body], poses[first].rotation);
    // The first ball should hold a few more points than are needed.
    double radius = std::pow(room * invariant_length * (Dim == 2 ? 0.45 : 0.33), 1.0 / Dim);
    for (std::size_t done = 0; done < own.size(); radius *= 1.2) {
      const auto packed =
          in_lanes(landmarks_near(landmarks, placement.lattice, poses, first, radius + size, size));
      for (; done < own.size(); ++done) {
        find_squares(packed, own[done], radius, length, squares);
        if (squares.size() <= invariant_length) break;
        std::sort(squares.begin(), squares.end());
        DistanceRow& row = rows.emplace_back();
        for (int k = 0; k < invariant_length; ++k) row[k] = std::sqrt(squares[k + 1]);
      }
    }
  }
  return rows;
}

#endif

}  // namespace etr::detail
