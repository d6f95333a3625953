// The sweep over jobs and runs. It goes in rounds, whose outcomes are taken in a fixed order, so
// the result does not depend on threads, ranks or checkpoints.
#pragma once

#include "etr/sweep/thread_backend.hpp"

namespace etr::detail {

/// Its runs start from the lists of the round before. So a round that the limit of runs has made
/// short is made again when the limit is raised, and the search goes as if it had been higher.
template <class Search>
concept Hopping = Search::hops;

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
    if (!done() && is_last(round.tasks)) before_last_ = lists_;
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

  /// A state can be restored into a sweep of the same bodies and options. The threads and the time
  /// may differ, and it may have more runs, more groups or longer lists.
  void serialize(Archive auto& archive) {
    const Extension extension = search_.serialize_problem(archive);
    archive(lists_, rounds_, seconds_, reached_);
    extension.place(lists_, search_.empty_lists());
    search_.serialize_rest(archive, lists_);
    if constexpr (Hopping<Search> && requires { archive.exhausted(); }) {
      if (!archive.exhausted() || !before_last_.empty()) {
        archive(before_last_);
        extension.place(before_last_, search_.empty_lists());
        search_.serialize_rest(archive, before_last_);
      }
    }
    if (extension.runs_more && !before_last_.empty()) {
      lists_ = std::exchange(before_last_, {});
      --rounds_;
    }
    if (extension.keeps_more) lengthen();
    if (!done()) check_stop();
  }

 protected:
  [[nodiscard]] const Lists& lists() const { return lists_; }

 private:
  [[nodiscard]] bool is_last(const std::vector<Task>& tasks) const {
    const std::optional<Index> runs = search_.options().runs;
    if (!Hopping<Search> || !runs) return false;
    Index made = std::ssize(tasks);
    for (const auto& list : lists_) made += std::min(list.run_count(), *runs);
    return made == *runs * std::ssize(lists_);
  }

  /// What fell off the lists is gone. If no run is left to fill them, the runs are made again.
  void lengthen() {
    late_places_ = !reached_ && std::ranges::max(search_.shares(lists_, rounds_)) > 0 &&
                   seconds_ < search_.options().seconds.value_or(HUGE_VAL);
    if (late_places_) return;
    for (auto& list : lists_) list.rewind();
    before_last_.clear();
    rounds_ = 0;
    seconds_ = 0;
    reached_ = false;
  }

  [[nodiscard]] const Lists& so_far() const { return cut_short_.empty() ? lists_ : cut_short_; }

  [[nodiscard]] typename Search::Result result_of(const Lists& lists) const {
    typename Search::Result result = search_.collect(lists, stop_);
    result.stop = stop_;
    std::string missed;
    for (const auto& report : result.groups) missed += report.runs == 0 ? " " + report.group : "";
    if (!missed.empty() && (stop_ == PackStop::time || stop_ == PackStop::interrupted))
      result.warnings.push_back("the search ended before it came to" + missed);
    if (late_places_)
      result.warnings.emplace_back(
          "the checkpoint kept fewer, so the added places hold only what later runs found");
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
  Lists before_last_;  // as they were before the round that reached the limit of runs
  bool late_places_ = false;
  Index rounds_ = 0;
  double seconds_ = 0;
  bool reached_ = false;
  PackStop stop_ = PackStop::running;
};

}  // namespace etr::detail
