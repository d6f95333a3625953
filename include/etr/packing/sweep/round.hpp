// A set of independent runs, and what a back end must do to carry them out.
#pragma once

#include <atomic>
#include <chrono>

#include "etr/packing/sweep/basin_search.hpp"
#include "etr/packing/sweep/job.hpp"
#include "etr/packing/sweep/shortlist.hpp"

namespace etr::detail {

/// A run is a pure function of its task, wherever and whenever it is carried out.
struct Task {
  Index job;
  Index run;
  double least_density;
};

inline bool reaches(double density, const PackOptions& options) {
  return options.target && density >= *options.target - 1e-11;
}

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Round {
  const std::vector<Job<Dim>>& jobs;
  const Likeness<Dim>& likeness;
  const PackOptions& options;
  std::vector<Task> tasks;
  std::function<bool()> cancelled;
  /// A back end may leave the runs that it has not begun by then, once each thread has had one.
  std::chrono::steady_clock::time_point pause = std::chrono::steady_clock::time_point::max();

  [[nodiscard]] int threads() const { return options.threads.value_or(available_threads()); }

  [[nodiscard]] BasinSearch start(const Task& task, int threads) const {
    const Job<Dim>& job = jobs[task.job];
    // The group's number, not its place in the list, so that it gets the same runs in any sweep.
    const RandomStream stream = RandomStream(options.seed).split(job.group.number());
    Options settings{.seed = stream.word(task.run), .threads = threads};
    if (task.job == 0 && task.run == 0) settings.observer = options.trace;
    return {job.problem.variables(), options, plan_search(options), std::move(settings)};
  }

  /// Polishes the search's best point.
  [[nodiscard]] Outcome<Dim> finish(const Task& task, const BasinSearch& search) const {
    const Job<Dim>& job = jobs[task.job];
    const Result best = search.result();
    Placement<Dim> placement = job.problem.place(best.x);
    if (!best.feasible) placement = job.problem.scaled_to_contact(placement, 1);
    if (options.polish && !options.paper) {
      placement = polished(job.problem, placement, {.least_density = task.least_density});
    }
    Outcome<Dim> outcome{.density = job.problem.density(placement)};
    if (outcome.density < task.least_density) return outcome;
    outcome.times_found = 1;
    outcome.placement = job.for_shape(placement);
    if (options.keep > 1) outcome.amd = average_distances(likeness.pdd(job.group, outcome));
    return outcome;
  }

  /// Collects run(k) for each task, on idle threads, until the round is cancelled or a run reaches
  /// the target. The very first run is always made, so that there is something to report.
  template <std::invocable<Index> Run>
  [[nodiscard]] std::vector<Outcome<Dim>> carry_out(const Run& run) const {
    std::vector<Outcome<Dim>> outcomes(tasks.size());
    std::atomic<Index> needed = std::ssize(tasks);
    parallel_for(std::ssize(tasks), threads(), [&](Index k) {
      if (k > needed || (tasks[k].job + tasks[k].run > 0 && cancelled())) return;
      outcomes[k] = run(k);
      if (reaches(outcomes[k].density, options) && k < needed) needed = k;
    });
    return outcomes;
  }
};

/// `execute` returns an outcome for each task, and leaves empty those that it skips: after the
/// round is cancelled or paused, or past one that reached the target. `any` says whether a flag is
/// set in any of the processes that work together.
template <class T, int Dim>
concept Backend = requires(T& backend, const Round<Dim>& round) {
  { backend.execute(round) } -> std::same_as<std::vector<Outcome<Dim>>>;
  { backend.any(true) } -> std::same_as<bool>;
};

}  // namespace etr::detail
