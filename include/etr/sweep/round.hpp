// A set of independent runs, and what a back end must do to carry them out.
#pragma once

#include <atomic>
#include <chrono>

#include "etr/sweep/search.hpp"

namespace etr::detail {

template <SweptSearch Search>
struct Round {
  /// One for each task, which is empty if its run was not made.
  using Outcomes = std::vector<std::optional<typename Search::Outcome>>;

  const Search& search;
  const std::vector<typename Search::List>& lists;
  std::vector<Task> tasks;
  std::function<bool()> cancelled;
  /// A back end may leave the runs that it has not begun by then, once each thread has had one.
  std::chrono::steady_clock::time_point pause = std::chrono::steady_clock::time_point::max();

  [[nodiscard]] int threads() const { return search.options().thread_count(); }

  [[nodiscard]] bool is_paused_at(Index k) const {
    return k >= threads() && std::chrono::steady_clock::now() > pause;
  }

  [[nodiscard]] bool reaches_target(const typename Outcomes::value_type& outcome) const {
    return outcome && search.reaches_target(*outcome);
  }

  /// Collects run(k) for each task, on idle threads, until the round is cancelled or a run reaches
  /// the target. The very first run is always made, so that there is something to report.
  template <std::invocable<Index> Run>
  [[nodiscard]] Outcomes carry_out(const Run& run) const {
    Outcomes outcomes(tasks.size());
    std::atomic<Index> needed = std::ssize(tasks);
    parallel_for(std::ssize(tasks), threads(), [&](Index k) {
      if (k > needed || (tasks[k].job + tasks[k].run > 0 && cancelled())) return;
      outcomes[k] = run(k);
      if (reaches_target(outcomes[k]) && k < needed) needed = k;
    });
    return outcomes;
  }
};

/// `execute` may skip runs after the round is cancelled or paused, and past one that reached the
/// target. `any` says whether a flag is set in any of the processes that work together.
template <class T, class Search>
concept Backend = requires(T& backend, const Round<Search>& round) {
  { backend.execute(round) } -> std::same_as<typename Round<Search>::Outcomes>;
  { backend.any(true) } -> std::same_as<bool>;
};

}  // namespace etr::detail
