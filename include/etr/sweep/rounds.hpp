// The sweep over jobs and runs. It goes in rounds, whose outcomes are taken in a fixed order, so
// the result does not depend on threads, ranks or checkpoints.
#pragma once

#include "etr/sweep/thread_backend.hpp"

namespace etr::detail {

template <SweptSearch Search>
class Rounds {
  using Lists = std::vector<typename Search::List>;

 public:
  explicit Rounds(Search search) : search_(std::move(search)), lists_(search_.empty_lists()) {}

  [[nodiscard]] bool done() const { return stop_ != PackStop::running; }

  /// Carries out one round of runs.
  template <Backend<Search> B = ThreadBackend>
  void advance(B&& backend = {}) {
    if (done()) return;
    const SweepOptions& options = search_.options();
    const auto start = std::chrono::steady_clock::now();
    const auto elapsed = [&] {
      return seconds_ +
             std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    };
    const auto late = [&] { return options.seconds && elapsed() >= *options.seconds; };
    const auto interrupted = [&] { return options.interrupted && options.interrupted(); };
    const Round<Search> round{search_, lists_, next_tasks(),
                              [&] { return late() || interrupted(); }};
    const auto outcomes = backend.execute(round);
    if (backend.any(late())) stop_ = PackStop::time;
    if (backend.any(interrupted())) stop_ = PackStop::interrupted;
    // A round that was cut short counts in the result, but a checkpoint repeats it.
    if (done()) cut_short_ = lists_;
    const bool reached = record(round, outcomes, done() ? cut_short_ : lists_);
    if (!done()) {
      seconds_ = elapsed();
      reached_ = reached;
      ++rounds_;
    }
    if (reached) stop_ = PackStop::target;
    if (!done()) check_stop();
  }

  [[nodiscard]] auto result() const { return result_of(so_far()); }

  /// The result with at most so many of each group, which is quick to finish. Empty if that would
  /// leave none out.
  [[nodiscard]] auto short_result(std::size_t most) const {
    Lists lists = so_far();
    bool shorter = false;
    for (auto& list : lists) {
      shorter = shorter || list.entries.size() > most;
      list.entries.resize(std::min(list.entries.size(), most));
    }
    auto brief = shorter ? std::optional(result_of(lists)) : std::nullopt;
    if (brief)
      brief->warnings.push_back(text("this list has only the best ", most, " of each group"));
    return brief;
  }

  /// An estimate of how much of the search is done, from 0 to 1.
  [[nodiscard]] double progress() const {
    const SweepOptions& options = search_.options();
    const double by_time = options.seconds ? seconds_ / *options.seconds : 0;
    const double by_runs = options.is_endless() ? 0 : search_.progress(lists_);
    return done() ? 1 : std::min(1.0, std::max(by_time, by_runs));
  }

  /// A state can be restored into a sweep of the same bodies, groups and options. The threads and
  /// the length of the time limit may differ.
  void serialize(Archive auto& archive) {
    search_.serialize_problem(archive);
    const std::size_t jobs = lists_.size();
    archive(lists_, rounds_, seconds_, reached_);
    require(lists_.size() == jobs, "it lists the wrong number of groups");
    search_.serialize_rest(archive, lists_);
    if (!done()) check_stop();
  }

 protected:
  [[nodiscard]] const Lists& lists() const { return lists_; }

 private:
  [[nodiscard]] const Lists& so_far() const { return cut_short_.empty() ? lists_ : cut_short_; }

  [[nodiscard]] typename Search::Result result_of(const Lists& lists) const {
    typename Search::Result result = search_.collect(lists, stop_);
    result.stop = stop_;
    std::string missed;
    for (const auto& report : result.groups) missed += report.runs == 0 ? " " + report.group : "";
    if (!missed.empty() && (stop_ == PackStop::time || stop_ == PackStop::interrupted))
      result.warnings.push_back("the search ended before it came to" + missed);
    return result;
  }

  /// The jobs' tasks in turn, so that a round which is cut short has some of each.
  [[nodiscard]] std::vector<Task> next_tasks() const {
    const std::vector<Index> shares = search_.shares(lists_, rounds_);
    std::vector<Task> tasks;
    for (Index slot = 0, most = std::ranges::max(shares); slot < most; ++slot) {
      for (Index job = 0; job < std::ssize(shares); ++job) {
        if (slot < shares[job]) tasks.push_back({job, lists_[job].run_count() + slot, slot});
      }
    }
    return tasks;
  }

  /// Takes in the outcomes up to the first that reaches the target, and says whether one did.
  bool record(const Round<Search>& round, const typename Round<Search>::Outcomes& outcomes,
              Lists& lists) const {
    std::size_t count = 0;
    bool reached = false;
    while (count < outcomes.size() && !reached) reached = round.reaches_target(outcomes[count++]);
    // A list of one has no duplicates to look for, which is all that takes time.
    parallel_for(std::ssize(lists), search_.options().keep > 1 ? round.threads() : 1,
                 [&](Index job) {
                   for (std::size_t k = 0; k < count; ++k) {
                     if (round.tasks[k].job == job && outcomes[k])
                       search_.record(round.tasks[k], *outcomes[k], lists[job]);
                   }
                 });
    return reached;
  }

  void check_stop() {
    if (std::ranges::max(search_.shares(lists_, rounds_)) <= 0) stop_ = PackStop::finished;
    if (reached_) stop_ = PackStop::target;
  }

  Search search_;
  Lists lists_;
  Lists cut_short_;
  Index rounds_ = 0;
  double seconds_ = 0;
  bool reached_ = false;
  PackStop stop_ = PackStop::running;
};

}  // namespace etr::detail
