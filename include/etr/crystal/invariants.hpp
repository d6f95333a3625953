// Isometry invariants of a packing, which do not depend on its cell, origin or setting: Widdowson
// and Kurlin's pointwise distance distribution (PDD) and average minimum distances (AMD).
#pragma once

#include <limits>
#include <numeric>

#include "etr/core/dense.hpp"
#include "etr/crystal/neighbours.hpp"
#include "etr/geometry/mixture.hpp"

namespace etr::detail {

inline constexpr int invariant_length = 100;

/// The distances from one point to its nearest neighbours, in order.
using DistanceRow = std::array<float, invariant_length>;

/// A curve adds the ends of its axes, but not of those that a rotation would exchange.
template <int Dim>
Cloud<Dim> landmarks_of(const Part<Dim>& part) {
  const Cloud<Dim> core = to_cloud(part.points);
  Cloud<Dim> points = core;
  const Cloud<Dim> axes = part.curve ? to_cloud(part.curve->axes) : Cloud<Dim>{};
  for (const Point<Dim>& axis : axes) {
    const auto is_as_long = [&](const Point<Dim>& other) {
      return std::abs(norm(other) - norm(axis)) < 1e-9 * norm(axis);
    };
    if (part.curve->exponent == 2 && std::ranges::count_if(axes, is_as_long) > 1) continue;
    // Halfway out, where those of touching bodies cannot meet.
    for (const Point<Dim>& point : core)
      points.insert(points.end(), {point + 0.5 * axis, point - 0.5 * axis});
  }
  return points;
}

/// The points that stand for a shape: its vertices, or its balls' centres. Of too many, only the
/// outermost are used, chosen so that the shape's symmetry is kept.
template <int Dim>
Cloud<Dim> landmarks_of(const Shape<Dim>& shape, std::size_t most) {
  Cloud<Dim> points;
  std::vector<double> depths;
  for (const Part<Dim>& part : shape.parts()) {
    for (const Point<Dim>& vertex : landmarks_of(part)) {
      points.push_back(vertex);
      depths.push_back(-norm(vertex) / shape.circumradius());
    }
  }
  if (points.size() <= most) return points;
  std::vector<int> order = sorted_places(depths);
  std::size_t count = most;
  while (count > 0 && depths[order[count]] - depths[order[count - 1]] < 1e-7) --count;
  order.resize(count);
  return count == 0 ? Cloud<Dim>(1) : picked(points, order);
}

/// The landmarks of each body. Comparing two packings costs the cube of their number in all.
template <int Dim>
std::vector<Cloud<Dim>> landmarks_of(const Shapes<Dim>& shapes) {
  const std::size_t most = std::min<std::size_t>(128, 256 / shapes.size());
  std::vector<Cloud<Dim>> landmarks;
  for (const Shape<Dim>& shape : shapes) landmarks.push_back(landmarks_of(shape, most));
  return landmarks;
}

inline DistanceRow average_distances(const std::vector<DistanceRow>& rows) {
  DistanceRow average{};
  for (const DistanceRow& row : rows) {
    for (int k = 0; k < invariant_length; ++k)
      average[k] += row[k] / static_cast<float>(rows.size());
  }
  return average;
}

/// The AMD of the bodies' centres. That of a large molecule's atoms hardly reaches its neighbours.
inline Point<8> centre_distances(const Group<3>& group, const Placement<3>& placement) {
  const std::vector<Pose<3>> poses = placement.poses(group);
  const double side =
      std::cbrt(std::abs(determinant(placement.lattice)) / static_cast<double>(poses.size()));
  Point<8> mean{};
  for (std::size_t first = 0; first < poses.size(); first += group.order()) {
    std::vector<double> distances(mean.entries.size(), 1.6 * side);
    for (const Pose<3>& pose : neighbours(placement.lattice, poses, first, distances[0]))
      distances.push_back(norm(pose.centre));
    std::sort(distances.begin(), distances.end());
    for (std::size_t k = 0; double& x : mean.entries)
      x += distances[k++] / static_cast<double>(placement.sites.size());
  }
  return mean;
}

/// The largest difference, or some value above `enough`. The far distances differ most.
inline double row_distance(const DistanceRow& a, const DistanceRow& b, double enough = 1e30) {
  using Far = Eigen::Array<float, 32, 1>;
  using Near = Eigen::Array<float, invariant_length - Far::RowsAtCompileTime, 1>;
  constexpr int split = Near::RowsAtCompileTime;
  const float far = (Far::Map(&a[split]) - Far::Map(&b[split])).abs().maxCoeff();
  if (far > enough) return far;
  return std::max(far, (Near::Map(a.data()) - Near::Map(b.data())).abs().maxCoeff());
}

/// The least total cost of matching rows to columns, by shortest augmenting paths.
inline double least_assignment(const Eigen::MatrixXd& cost) {
  const int n = static_cast<int>(cost.rows());
  constexpr double far = std::numeric_limits<double>::infinity();
  std::vector<double> row_price(n);
  std::vector<double> column_price(n + 1);
  std::vector<int> row_of(n + 1, -1);  // column n is where each path starts
  for (int row = 0; row < n; ++row) {
    std::vector<double> distance(n, far);
    std::vector<int> came_from(n);
    std::vector<int> reached(n + 1);
    int column = n;
    for (row_of[n] = row; row_of[column] >= 0;) {
      reached[column] = 1;
      int next = -1;
      for (int j = 0; j < n; ++j) {
        if (reached[j] != 0) continue;
        const double through =
            cost(row_of[column], j) - row_price[row_of[column]] - column_price[j];
        if (through < distance[j]) std::tie(distance[j], came_from[j]) = std::pair(through, column);
        if (next < 0 || distance[j] < distance[next]) next = j;
      }
      const double step = distance[next];
      for (int j = 0; j <= n; ++j) {
        if (reached[j] != 0) {
          row_price[row_of[j]] += step;
          column_price[j] -= step;
        } else {
          distance[j] -= step;
        }
      }
      column = next;
    }
    for (; column != n; column = came_from[column]) row_of[column] = row_of[came_from[column]];
  }
  return -column_price[n];
}

/// The earth mover's distance. With equal weights the best flow is a matching. The distance of the
/// two AMDs is never larger.
inline double distribution_distance(const std::vector<DistanceRow>& a,
                                    const std::vector<DistanceRow>& b) {
  Eigen::MatrixXd cost(a.size(), b.size());
  for (Index i = 0; i < cost.rows(); ++i) {
    for (Index j = 0; j < cost.cols(); ++j) cost(i, j) = row_distance(a[i], b[j]);
  }
  return least_assignment(cost) / static_cast<double>(a.size());
}

/// Whether that distance is within the limit. Two bounds are far cheaper: the rows in their own
/// order, and each row's nearest.
inline bool are_within(const std::vector<DistanceRow>& a, const std::vector<DistanceRow>& b,
                       double limit) {
  if (a.size() != b.size()) return false;
  double room = limit * static_cast<double>(a.size());
  std::vector<double> in_order(a.size());
  for (std::size_t k = 0; k < a.size(); ++k) in_order[k] = row_distance(a[k], b[k]);
  if (std::accumulate(in_order.begin(), in_order.end(), 0.0) <= room) return true;
  for (std::size_t k = 0; const DistanceRow& row : a) {
    double least = in_order[k++];
    for (const DistanceRow& other : b) least = std::min(least, row_distance(row, other, least));
    room -= least;
    if (room < 0) return false;
  }
  return distribution_distance(a, b) <= limit;
}

}  // namespace etr::detail
