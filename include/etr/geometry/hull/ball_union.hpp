// The area of a union of discs, and the volume of a union of balls.
#pragma once

#include <algorithm>
#include <vector>

#include "etr/core/elementary.hpp"
#include "etr/core/space.hpp"

namespace etr::detail {

struct Disc {
  Point<2> centre;
  double radius;
};

/// Exact, by Green's theorem along the arcs that no other disc covers.
inline double union_area(const std::vector<Disc>& discs) {
  double twice = 0;
  std::vector<std::pair<double, double>> covered;
  for (std::size_t i = 0; i < discs.size(); ++i) {
    const auto& [centre, r] = discs[i];
    covered.assign(1, {pi, pi});
    for (std::size_t j = 0; j < discs.size(); ++j) {
      const Point<2> offset = discs[j].centre - centre;
      const double d = norm(offset);
      const double other = discs[j].radius;
      const bool same = d == 0 && r == other;
      if (same ? j >= i : d >= r + other || d + other <= r) continue;
      const double half =
          same || d + r <= other
              ? pi
              : std::acos(std::clamp((d * d + r * r - other * other) / (2 * d * r), -1.0, 1.0));
      const double middle = std::atan2(offset[1], offset[0]);
      for (const double lap : {-2 * pi, 0.0, 2 * pi}) {
        const double from = std::max(middle + lap - half, -pi);
        const double to = std::min(middle + lap + half, pi);
        if (from < to) covered.emplace_back(from, to);
      }
    }
    std::sort(covered.begin(), covered.end());
    double open = -pi;
    for (const auto& [from, to] : covered) {
      if (from > open) {
        twice += r * (r * (from - open) + centre[0] * (std::sin(from) - std::sin(open)) -
                      centre[1] * (std::cos(from) - std::cos(open)));
      }
      open = std::max(open, to);
    }
  }
  return twice / 2;
}

/// In space, the midpoint rule over exact slices, at 100 slices for the smallest radius. The error
/// is about 1e-5.
template <int Dim>
double union_volume(const Cloud<Dim>& centres, const std::vector<double>& radii,
                    double most_slices = 5000) {
  const auto slice_at = [&](double z) {
    std::vector<Disc> discs;
    for (std::size_t i = 0; i < radii.size(); ++i) {
      const double height = Dim == 2 ? 0 : z - centres[i][Dim - 1];
      const double square = radii[i] * radii[i] - height * height;
      if (square > 0) discs.push_back({slice<0, 2>(centres[i]), std::sqrt(square)});
    }
    return union_area(discs);
  };
  if (Dim == 2) return slice_at(0);
  double low = centres[0][Dim - 1];
  double high = low;
  double smallest = radii[0];
  for (std::size_t i = 0; i < radii.size(); ++i) {
    low = std::min(low, centres[i][Dim - 1] - radii[i]);
    high = std::max(high, centres[i][Dim - 1] + radii[i]);
    smallest = std::min(smallest, radii[i]);
  }
  const double height = high - low;
  const int slices = static_cast<int>(std::min(100 * height / smallest, most_slices));
  double sum = 0;
  for (int k = 0; k < slices; ++k) sum += slice_at(low + height * (k + 0.5) / slices);
  return sum * height / slices;
}

}  // namespace etr::detail
