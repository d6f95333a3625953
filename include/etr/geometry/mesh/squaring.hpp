// A file's rounding bends the right angles of a solid that lies askew, and a fit with no play then
// jams. This restores them, and the equal steps of a polycube.
#pragma once

#include <span>

#include "etr/geometry/mesh/surface.hpp"

namespace etr::detail {

inline int main_axis(const Point<3>& a) {
  int axis = 0;
  for (int k = 1; k < 3; ++k) axis = std::abs(a[k]) > std::abs(a[axis]) ? k : axis;
  return axis;
}

/// The mean normals of the faces, as columns, if they are all along three perpendicular axes.
inline std::optional<Linear<3>> square_frame(const Surface& surface) {
  Cloud<3> areas;
  for (const Triangle& own : surface.triangles) areas.push_back(surface.area(own));
  Linear<3> frame{unit(areas[outermost(areas)])};
  Cloud<3> aside = areas;
  for (Point<3>& area : aside) area -= dot(area, frame[0]) * frame[0];
  frame[1] = unit(aside[outermost(aside)]);
  frame[2] = cross(frame[0], frame[1]);
  const double negligible = 1e-3 * extent(areas);
  Linear<3> sums{};
  for (const Point<3>& area : areas) {
    const Point<3> seen = transposed_times(frame, area);
    const int axis = main_axis(seen);
    if (!(norm(cross(area, frame[axis])) < negligible)) return std::nullopt;
    sums[axis] += std::copysign(1.0, seen[axis]) * area;
  }
  for (Point<3>& sum : sums.columns) sum = unit(sum);
  return orthogonal_factor(sums);
}

/// The means of the runs of values that lie within `tolerance` of the next, in order.
inline std::vector<double> levels_of(std::vector<double> values, double tolerance) {
  std::sort(values.begin(), values.end());
  std::vector<double> levels;
  for (std::size_t first = 0, last = 0; first < values.size(); first = last) {
    double excess = 0;
    for (++last; last < values.size() && values[last] - values[last - 1] < tolerance; ++last)
      excess += values[last] - values[first];
    levels.push_back(values[first] + excess / static_cast<double>(last - first));
  }
  return levels;
}

/// Puts the levels of these axes at whole numbers of one step, if they are that near to it.
inline bool space_evenly(std::span<std::vector<double>> axes, double tolerance) {
  std::vector<double> heights;
  double shortest = HUGE_VAL;
  for (const std::vector<double>& levels : axes) {
    for (std::size_t k = 1; k < levels.size(); ++k) {
      heights.push_back(levels[k] - levels[0]);
      shortest = std::min(shortest, levels[k] - levels[k - 1]);
    }
  }
  for (int share = 1; share <= 12 && !heights.empty() && shortest / share > 200 * tolerance;
       ++share) {
    double moment = 0;
    double weight = 0;
    for (const double height : heights) {
      const double steps = std::round(height * share / shortest);
      moment += steps * height;
      weight += steps * steps;
    }
    const double step = moment / weight;
    const auto fits = [&](double height) {
      return std::abs(std::remainder(height, step)) < tolerance;
    };
    if (!std::ranges::all_of(heights, fits)) continue;
    for (std::vector<double>& levels : axes) {
      for (double& level : levels)
        level = levels[0] + step * std::round((level - levels[0]) / step);
    }
    return true;
  }
  return false;
}

/// Returns how far a vertex has moved. It changes nothing unless every face can be made square.
inline double square_up(Surface& surface, double tolerance) {
  const std::optional<Linear<3>> frame = square_frame(surface);
  if (!frame) return 0;
  Cloud<3> seen = transformed(surface.vertices, transposed(*frame));
  std::array<std::vector<double>, 3> levels;
  for (const Triangle& own : surface.triangles) {
    const int axis = main_axis(transposed_times(*frame, surface.area(own)));
    for (const int corner : own) {
      if (std::abs(seen[corner][axis] - seen[own[0]][axis]) > tolerance) return 0;
      levels[axis].push_back(seen[corner][axis]);
    }
  }
  for (std::vector<double>& own : levels) own = levels_of(own, tolerance);
  if (!space_evenly(levels, tolerance)) {
    for (std::vector<double>& own : levels) space_evenly({&own, 1}, tolerance);
  }
  double moved = 0;
  for (std::size_t v = 0; v < seen.size(); ++v) {
    for (int axis = 0; axis < 3; ++axis) {
      const auto level = std::ranges::lower_bound(levels[axis], seen[v][axis] - 2 * tolerance);
      if (level != levels[axis].end() && *level < seen[v][axis] + 2 * tolerance)
        seen[v][axis] = *level;
    }
    const Point<3> square = *frame * seen[v];
    moved = std::max(moved, norm(square - std::exchange(surface.vertices[v], square)));
  }
  return moved;
}

}  // namespace etr::detail
