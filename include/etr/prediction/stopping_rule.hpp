// Shares out relaxations among the jobs. It looks only at what has been found, never at the clock.
#pragma once

#include <numeric>

#include "etr/prediction/minima.hpp"
#include "etr/sweep/options.hpp"

namespace etr::detail {

/// A job has settled once it has had its least runs, and has found each of its crystals on the
/// low-energy list a few times. With few minima, as for benzene, that list also holds saddles on
/// which a descent stops once in thousands of runs. So rare crystals, other than the lowest, are
/// not waited for once they are a tiny share of the list's finds.
class StoppingRule {
 public:
  /// Unless the options fix each job's runs, the jobs may share a number of them by their promise.
  StoppingRule(const SweepOptions& options, Index bodies, Index choices,
               std::optional<Index> shared = {})
      : endless_(options.is_endless()),
        least_(options.runs.value_or(std::max<Index>(64, 1024 * bodies / choices))),
        most_(options.runs.value_or(16'384 * bodies)),
        shared_(options.runs ? 0 : shared.value_or(0)) {}

  /// Whether each job has settled.
  [[nodiscard]] std::vector<bool> settled(const std::vector<Minima>& lists) const {
    const double level = level_of(lists, low_count);
    const double lowest = level_of(lists, 1);
    std::vector<bool> result;
    result.reserve(lists.size());
    for (const Minima& list : lists) {
      Index finds = 0;
      Index rare_finds = 0;
      bool lowest_is_rare = false;
      for (const Minimum& entry : list.entries) {
        if (entry.energy > level) break;
        finds += entry.times_found;
        if (entry.times_found >= confirmations) continue;
        rare_finds += entry.times_found;
        lowest_is_rare = lowest_is_rare || entry.energy <= lowest;
      }
      result.push_back(list.runs >= least_ && !lowest_is_rare &&
                       finds_for_each_rare * rare_finds <= finds);
    }
    return result;
  }

  [[nodiscard]] std::vector<Index> shares(const std::vector<Minima>& lists, Index round) const {
    if (shared_ > 0) return shares_by_promise(lists, round);
    const Index size = std::clamp<Index>(4096 / std::ssize(lists), 8, 256);
    const Index full = std::min(size, 8 * (round + 1) * (round + 1));
    const double level = level_of(lists, low_count);
    std::vector<Index> result;
    for (const bool rests : settled(lists)) {
      const Minima& list = lists[result.size()];
      const bool contends = !list.entries.empty() && list.entries[0].energy <= level;
      if (endless_) {
        result.push_back(rests ? full / (contends ? 2 : 8) : full);
      } else {
        result.push_back(rests ? 0 : std::min(full, most_ - list.runs));
      }
    }
    return result;
  }

  [[nodiscard]] double progress(const std::vector<Minima>& lists) const {
    double made = 0;
    double planned = 0;
    for (std::size_t j = 0; const bool rests : settled(lists)) {
      const Index runs = lists[j++].runs;
      made += static_cast<double>(runs);
      planned += static_cast<double>(rests ? runs : most_);
    }
    return made / (shared_ > 0 ? static_cast<double>(shared_) : planned);
  }

 private:
  /// The low-energy list is so many crystals, counted once in each job that has them.
  static constexpr std::size_t low_count = 50;
  static constexpr Index confirmations = 4;
  static constexpr Index finds_for_each_rare = 400;

  static double level_of(const std::vector<Minima>& lists, std::size_t count) {
    std::vector<double> energies;
    for (const Minima& list : lists) {
      for (std::size_t k = 0; k < std::min(count, list.entries.size()); ++k)
        energies.push_back(list.entries[k].energy);
    }
    if (energies.size() < count) return HUGE_VAL;
    std::ranges::nth_element(energies, energies.begin() + static_cast<Index>(count) - 1);
    return energies[count - 1];
  }

  /// A job's weight falls with the height of its lowest crystals above the best job's.
  [[nodiscard]] std::vector<Index> shares_by_promise(const std::vector<Minima>& lists,
                                                     Index round) const {
    constexpr double least_weight = 0.04;
    constexpr std::size_t telling = 3;  // the lowest crystal of all may be luck
    std::vector<double> heights;
    Index made = 0;
    for (const Minima& list : lists) {
      made += list.runs;
      const std::size_t count = std::min(telling, list.entries.size());
      heights.push_back(count == 0 ? 1e9
                                   : (list.entries[0].energy + list.entries[count - 1].energy) / 2);
    }
    // In kJ/mol. Early lists say little.
    const double temperature =
        3 + 2000 / (1 + static_cast<double>(made) / static_cast<double>(lists.size()));
    const double lowest = std::ranges::min(heights);
    std::vector<double> weights;
    for (const bool rests : settled(lists)) {
      const double promise = std::exp((lowest - heights[weights.size()]) / temperature);
      weights.push_back(rests && !endless_ ? 0 : std::max(least_weight, rests ? 0 : promise));
    }
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    const Index full = std::min<Index>(lists.size() > 1 ? 1024 : 256,
                                       8 * std::ssize(lists) * (round + 1) * (round + 1));
    const auto size =
        static_cast<double>(endless_ ? full : std::clamp<Index>(shared_ - made, 0, full));
    std::vector<Index> result;
    result.reserve(weights.size());
    for (const double weight : weights)
      result.push_back(weight > 0 ? static_cast<Index>(std::ceil(size * weight / sum)) : 0);
    return result;
  }

  bool endless_;
  Index least_;
  Index most_;
  Index shared_;  // or 0
};

}  // namespace etr::detail
