// Shares out walks among the jobs. It looks only at what has been found, never at the clock.
#pragma once

#include "etr/prediction/powder/doubts.hpp"

namespace etr::detail {

class WalkSchedule {
 public:
  /// All must outlive it.
  WalkSchedule(const std::vector<PowderJob>& jobs, const std::vector<Solutions>& lists,
               const SweepOptions& options)
      : jobs_(&jobs), lists_(&lists), options_(&options) {}

  /// The walks that a job is yet to get, at most.
  [[nodiscard]] Index left(std::size_t job) const {
    const Index made = (*lists_)[job].runs;
    if (options_->runs) return *options_->runs - made;
    if (!options_->is_endless() && waits(job)) return made == 0 ? 1 : 0;
    if (made < fewest) return std::max(fewest, most(job)) - made;
    if (options_->is_endless()) return is_hopeless(job) && !is_all_hopeless() ? 0 : made;
    if (is_solved(job) || is_hopeless(job)) return 0;
    Index limit = most(job);
    for (std::size_t other = 0; other < jobs_->size(); ++other) {
      if (!is_solved(other)) continue;
      const double reached =
          (*jobs_)[other].target().chi_squared((*lists_)[other].entries[0].misfit);
      limit = std::min(limit, pawley_of(job) > reached ? 0 : (*lists_)[other].runs);
    }
    return std::max<Index>(0, limit - made);
  }

  /// Small rounds waste little once the answer is found, and large ones keep many threads busy.
  [[nodiscard]] std::vector<Index> shares() const {
    std::vector<Index> all;
    all.reserve(jobs_->size());
    for (std::size_t job = 0; job < jobs_->size(); ++job)
      all.push_back(
          std::min(left(job), std::clamp<Index>((*lists_)[job].runs / 8 * 2, fewest, 128)));
    return all;
  }

  [[nodiscard]] double progress() const {
    double made = 0;
    double rest = 0;
    for (std::size_t job = 0; job < jobs_->size(); ++job) {
      made += static_cast<double>((*lists_)[job].runs);
      rest += static_cast<double>(left(job));
    }
    return made / (made + rest);
  }

 private:
  static constexpr Index fewest = 4;

  [[nodiscard]] double pawley_of(std::size_t job) const {
    return (*jobs_)[job].target().fit.extraction.chi_squared;
  }

  [[nodiscard]] Index most(std::size_t job) const {
    return std::lround(
        std::min(2000.0, 24 * std::exp2(static_cast<double>((*jobs_)[job].freedoms()) / 4)));
  }

  /// Its best is a likely crystal, and several walks have ended there. One that fits only fairly
  /// must also have stood for half the walks.
  [[nodiscard]] bool is_solved(std::size_t job) const {
    const Solutions& list = (*lists_)[job];
    if (list.entries.empty() || !is_likely(list.entries[0])) return false;
    const double misfit = list.entries[0].misfit;
    return list.finds_of_best() >= (misfit < trusting::clear_misfit ? 2 : 3) &&
           (misfit < trusting::good_misfit || 2 * list.runs >= most(job));
  }

  /// Its group or its volume cannot be right, while another's can. Or no group can be, by far.
  [[nodiscard]] bool is_hopeless(std::size_t job) const {
    const PowderJob& own = (*jobs_)[job];
    if (own.target().unexplained > 4 * trusting::most_unexplained) return true;
    return std::ranges::any_of(*jobs_, [&](const PowderJob& other) {
      return is_plausible_volume(other.contents.volume_ratio) &&
             (own.target().unexplained > 2 * other.target().unexplained + 0.01 ||
              (!is_plausible_volume(own.contents.volume_ratio) &&
               other.target().unexplained < trusting::most_unexplained));
    });
  }

  /// A subgroup can explain all that its group can, at far more cost. So it waits until each job
  /// with far fewer freedoms has had its walks, and has no clear answer.
  [[nodiscard]] bool waits(std::size_t job) const {
    return std::ranges::any_of(counting(jobs_->size()), [&](int other) {
      const Solutions& list = (*lists_)[other];
      return 10 * (*jobs_)[other].freedoms() < 7 * (*jobs_)[job].freedoms() &&
             !is_hopeless(other) &&
             (is_solved(other) ? list.entries[0].misfit < trusting::clear_misfit
                               : list.runs < most(other) && !any_is_solved());
    });
  }

  [[nodiscard]] bool any_is_solved() const {
    return std::ranges::any_of(counting(jobs_->size()), [&](int job) { return is_solved(job); });
  }

  [[nodiscard]] bool is_all_hopeless() const {
    return std::ranges::all_of(counting(jobs_->size()), [&](int job) { return is_hopeless(job); });
  }

  const std::vector<PowderJob>* jobs_;
  const std::vector<Solutions>* lists_;
  const SweepOptions* options_;
};

}  // namespace etr::detail
