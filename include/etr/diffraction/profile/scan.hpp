// The measured points as a fit takes them, and what they show with no model.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>

#include "etr/diffraction/pattern.hpp"

namespace etr::detail {

inline double median_of(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

/// Counts have their roots. Rates and subtracted data have errors that grow alike, above a floor.
inline std::vector<double> errors_of(const Pattern& pattern) {
  if (!pattern.sigma.empty()) return pattern.sigma;
  const std::vector<double>& all = pattern.intensity;
  const double usual = std::max(0.0, median_of(all));
  const bool counted =
      usual >= 3 && std::ranges::all_of(all, [](double y) { return y >= 0 && y == std::round(y); });
  const double floor = counted ? 0 : std::max(0.0, 0.01 * std::ranges::max(all) - usual);
  std::vector<double> errors;
  errors.reserve(all.size());
  for (const double y : all)
    errors.push_back(std::sqrt(std::max(y, counted ? 1 : usual / 4) + floor));
  return errors;
}

struct Scan {
  std::vector<double> angles;
  std::vector<double> counts;
  std::vector<double> errors;

  [[nodiscard]] Index size() const { return std::ssize(angles); }
  [[nodiscard]] double step() const {
    return (angles.back() - angles[0]) / static_cast<double>(size() - 1);
  }

  /// Of the first point at that angle or beyond.
  [[nodiscard]] Index place_of(double angle) const {
    return std::lower_bound(angles.begin(), angles.end(), angle) - angles.begin();
  }

  [[nodiscard]] Scan between(double low, double high) const {
    const Index first = place_of(low);
    const Index last = std::max(first, place_of(high));
    const auto part = [&](const std::vector<double>& all) {
      return std::vector<double>(all.begin() + first, all.begin() + last);
    };
    return {part(angles), part(counts), part(errors)};
  }

  /// The means of so many points at a time.
  [[nodiscard]] Scan binned(Index count) const {
    Scan result;
    for (Index first = 0; first + count <= size(); first += count) {
      std::array<double, 3> sums{};
      for (Index k = first; k < first + count; ++k)
        sums = {sums[0] + angles[k], sums[1] + counts[k], sums[2] + errors[k] * errors[k]};
      result.add(sums[0], sums[1], sums[2], static_cast<double>(count));
    }
    return result;
  }

  /// Under a Gaussian of that full width, with four points in each width.
  [[nodiscard]] Scan blurred(double width) const {
    Scan result;
    const Index stride = std::max<Index>(1, std::lround(width / 4 / step()));
    for (Index middle = 0; middle < size(); middle += stride) {
      std::array<double, 3> sums{};
      for (Index k = place_of(angles[middle] - 1.5 * width),
                 end = place_of(angles[middle] + 1.5 * width);
           k < end; ++k) {
        const double weight = std::exp2(-4 * std::pow((angles[k] - angles[middle]) / width, 2));
        sums = {sums[0] + weight, sums[1] + weight * counts[k],
                sums[2] + weight * errors[k] * errors[k]};
      }
      result.add(sums[0] * angles[middle], sums[1], sums[2], sums[0]);
    }
    return result;
  }

  /// What is left once peaks up to about that width are shaved off, after Bruckner.
  [[nodiscard]] std::vector<double> background(double width) const {
    constexpr int passes = 30;
    const Index reach = std::max<Index>(2, std::lround(width / 2 / step()));
    std::vector<double> level = counts;
    std::vector<double> sums(level.size() + 1);
    for (int pass = 0; pass < passes; ++pass) {
      std::partial_sum(level.begin(), level.end(), sums.begin() + 1);
      for (Index k = 0; k < size(); ++k) {
        const Index low = std::max<Index>(0, k - reach);
        const Index high = std::min(size(), k + reach + 1);
        const double mean = (sums[high] - sums[low]) / static_cast<double>(high - low);
        level[k] = pass + 1 == passes ? mean : std::min(level[k], mean + errors[k]);
      }
    }
    return level;
  }

 private:
  void add(double angle, double count, double variance, double weight) {
    angles.push_back(angle / weight);
    counts.push_back(count / weight);
    errors.push_back(std::sqrt(variance) / weight);
  }
};

/// The full width at half height, as the median of the highest few peaks.
inline double peak_width_in(const Scan& scan, const Radiation& radiation) {
  constexpr int peaks = 5;
  std::vector<double> net = scan.background(radiation.like_copper(1));
  for (Index k = 0; k < scan.size(); ++k) net[k] = scan.counts[k] - net[k];
  std::vector<double> left = net;
  std::vector<double> widths;
  for (int peak = 0; peak < peaks; ++peak) {
    const Index top = std::ranges::max_element(left) - left.begin();
    if (left[top] < 0.05 * std::ranges::max(net) || left[top] <= 0) break;
    const auto edge = [&](Index way) {
      Index k = top;
      while (k + way >= 0 && k + way < scan.size() && net[k] > net[top] / 2) k += way;
      if (net[k] > net[top] / 2) return scan.angles[k];
      return std::lerp(scan.angles[k], scan.angles[k - way],
                       (net[top] / 2 - net[k]) / (net[k - way] - net[k]));
    };
    const double width = widths.emplace_back(edge(1) - edge(-1));
    std::fill(left.begin() + scan.place_of(scan.angles[top] - 3 * width),
              left.begin() + scan.place_of(scan.angles[top] + 3 * width), 0);
  }
  require(!widths.empty(), "the pattern has no peaks");
  return std::clamp(median_of(widths), scan.step(),
                    std::max(scan.step(), radiation.like_copper(1)));
}

/// Where the shadow of a beam stop ends, or else the first angle.
inline double end_of_shadow(const Scan& whole, const Radiation& radiation) {
  const Scan scan = whole.between(0, radiation.like_copper(8));
  const Index lit = scan.place_of(radiation.like_copper(6));
  if (lit < 10 || lit == scan.size()) return whole.angles[0];
  const std::vector<double> level = scan.background(radiation.like_copper(0.5));
  const double usual = *std::min_element(level.begin() + lit, level.end());
  if (usual <= 0 || level[0] > 0.6 * usual) return whole.angles[0];
  Index k = std::ranges::find_if(level, [&](double own) { return own >= usual; }) - level.begin();
  const Index last = std::min(lit, scan.place_of(scan.angles[k] + radiation.like_copper(1)));
  while (k < last && level[k + 1] > level[k]) ++k;
  return scan.angles[k];
}

}  // namespace etr::detail
