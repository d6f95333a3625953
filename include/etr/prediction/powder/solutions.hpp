// Where a walk ends, and the list of the best that a job keeps.
#pragma once

#include <numeric>
#include <span>

#include "etr/crystal/placement.hpp"

namespace etr::detail {

/// The amplitudes of the first reflections. No choice of origin or hand changes them.
struct Amplitudes {
  std::array<double, 96> values{};

  Amplitudes() = default;

  explicit Amplitudes(std::span<const float> intensities) {
    intensities = intensities.first(std::min(intensities.size(), values.size()));
    const double sum = std::accumulate(intensities.begin(), intensities.end(), 1e-300);
    for (std::size_t k = 0; k < intensities.size(); ++k)
      values.at(k) = std::sqrt(intensities[k] / sum);
  }

  [[nodiscard]] double distance(const Amplitudes& other) const {
    return norm(Point<96>{values} - Point<96>{other.values});
  }

  [[nodiscard]] bool is_same(const Amplitudes& other) const { return distance(other) < 0.02; }
  /// As of one arrangement, with at most an end group turned or a ring flapped.
  [[nodiscard]] bool is_like(const Amplitudes& other) const { return distance(other) < 0.15; }
};

struct Solution {
  Placement<3> placement{};
  double misfit = 1;
  int texture = 0;
  double overlap = 0;  // as in Contact
  Amplitudes amplitudes{};
  Index times_found = 1;

  void serialize(Archive auto& archive) {
    archive(placement, misfit, texture, overlap, amplitudes.values, times_found);
  }
};

struct Solutions {
  std::vector<Solution> entries;  // best first
  Index runs = 0;

  [[nodiscard]] Index run_count() const { return runs; }

  void rewind() {
    runs = 0;
    for (Solution& entry : entries) entry.times_found = 0;
  }

  /// Of two that are the same, the better stays, and takes the finds of both.
  void add(Solution next, Index keep) {
    ++runs;
    const auto same = std::ranges::find_if(
        entries, [&](const Solution& own) { return own.amplitudes.is_same(next.amplitudes); });
    if (same != entries.end()) {
      next.times_found = same->times_found += next.times_found;
      if (same->misfit <= next.misfit) return;
      entries.erase(same);
    }
    entries.insert(std::ranges::upper_bound(entries, next.misfit, {}, &Solution::misfit),
                   std::move(next));
    if (std::ssize(entries) > keep) entries.pop_back();
  }

  /// The walks that ended at the best, or at its like.
  [[nodiscard]] Index finds_of_best() const {
    Index count = 0;
    for (const Solution& own : entries)
      count += own.amplitudes.is_like(entries[0].amplitudes) ? own.times_found : 0;
    return count;
  }

  void serialize(Archive auto& archive) { archive(entries, runs); }
};

}  // namespace etr::detail
