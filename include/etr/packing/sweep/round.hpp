// A set of independent runs, and what a back end must do to carry them out.
#pragma once

#include <atomic>
#include <chrono>

#include "etr/packing/starts/hops.hpp"
#include "etr/packing/sweep/basin_search.hpp"
#include "etr/packing/sweep/job.hpp"
#include "etr/packing/sweep/shortlist.hpp"

namespace etr::detail {

/// A run is a pure function of its task, wherever and whenever it is carried out.
template <int Dim>
struct Task {
  Index job;
  Index run;
  double least_density;
  const Walker<Dim>* walker = nullptr;  // only for several bodies

  /// Whether it starts with a search on the torus. A walker's other runs start from a hop, or from
  /// a single draw.
  [[nodiscard]] bool searches() const {
    return walker == nullptr || (!walker->hops() && run % walking::search_period == 0);
  }
};

inline bool reaches(double density, const PackOptions& options) {
  return options.target && density >= *options.target - 1e-11;
}

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Round {
  const std::vector<Job<Dim>>& jobs;
  const Shapes<Dim>& shapes;
  const Likeness<Dim>& likeness;
  const PackOptions& options;
  std::vector<Task<Dim>> tasks;
  std::function<bool()> cancelled;
  /// A back end may leave the runs that it has not begun by then, once each thread has had one.
  std::chrono::steady_clock::time_point pause = std::chrono::steady_clock::time_point::max();

  [[nodiscard]] int threads() const { return options.threads.value_or(available_threads()); }

  [[nodiscard]] BasinSearch start(const Task<Dim>& task, int threads) const {
    Options settings{.seed = stream_of(task).word(task.run), .threads = threads};
    if (task.job == 0 && task.run == 0) settings.observer = options.trace;
    return {jobs[task.job].problem.variables(), options, plan_search(options), std::move(settings)};
  }

  /// Polishes the search's best point.
  [[nodiscard]] Outcome<Dim> finish(const Task<Dim>& task, const BasinSearch& search) const {
    const Problem<Dim>& problem = jobs[task.job].problem;
    const Result best = search.result();
    Placement<Dim> placement = problem.place(best.x);
    if (!best.feasible) placement = problem.scaled_to_contact(placement, 1);
    if (task.walker != nullptr) return settle(task, squeezed(problem, std::move(placement)));
    if (options.polish && !options.paper)
      placement = polished(problem, std::move(placement),
                           {.least_density = task.least_density, .cancelled = &cancelled});
    return outcome_of(task, placement);
  }

  /// A whole run that needs no search.
  [[nodiscard]] Outcome<Dim> walk(const Task<Dim>& task) const {
    const Job<Dim>& job = jobs[task.job];
    Dice dice(stream_of(task).split(task.run));
    if (task.walker->hops()) return settle(task, hopped(job.problem, task.walker->placement, dice));
    std::optional<Placement<Dim>> start;
    if (dice.chance(walking::symmetric_share)) start = job.symmetric->draw(job.problem, dice);
    return settle(task, squeezed(job.problem, start ? *start : dice.placement(job.problem)));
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

 private:
  /// By the group's number, not its place in the list, so that it gets the same runs in any sweep.
  [[nodiscard]] RandomStream stream_of(const Task<Dim>& task) const {
    return RandomStream(options.seed).split(jobs[task.job].group.number());
  }

  /// Polishes a walker's start, which may overlap. A packing that cannot make the list is left
  /// unfinished, which is good enough to hop from.
  [[nodiscard]] Outcome<Dim> settle(const Task<Dim>& task, Placement<Dim> start) const {
    const Job<Dim>& job = jobs[task.job];
    const PolishSettings settings{tuning::crowd_looseness, task.least_density, &cancelled};
    Placement<Dim> placement = polished(job.problem, std::move(start), settings, true);
    Outcome<Dim> outcome = outcome_of(task, placement);
    if (outcome.density > task.walker->density) {
      if (job.problem.freedom().affine) use_shortest_basis(placement);
      outcome.foothold = std::move(placement);
    }
    return outcome;
  }

  [[nodiscard]] Outcome<Dim> outcome_of(const Task<Dim>& task,
                                        const Placement<Dim>& placement) const {
    const Job<Dim>& job = jobs[task.job];
    Outcome<Dim> outcome{.density = job.problem.density(placement)};
    if (outcome.density < task.least_density) return outcome;
    outcome.times_found = 1;
    outcome.placement = job.for_shapes(placement);
    // A fit with no play can fail the check for good, and must not push sound packings off the
    // list.
    if (job.problem.bodies().can_lock() && outcome.density > task.least_density + same_density) {
      std::optional<Placement<Dim>> sound = certified(shapes, job.group, outcome.placement);
      if (!sound) outcome.refused = outcome.density;
      outcome.placement =
          sound ? *std::move(sound) : loosened(shapes, job.group, outcome.placement);
      outcome.density = density_of(shapes, job.group, outcome.placement);
    }
    if (options.keep > 1) outcome.amd = average_distances(likeness.pdd(job.group, outcome));
    return outcome;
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
