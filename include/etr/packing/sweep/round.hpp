// What the runs of a search for dense packings do.
#pragma once

#include "etr/packing/starts/hops.hpp"
#include "etr/packing/sweep/basin_search.hpp"
#include "etr/packing/sweep/batch.hpp"
#include "etr/packing/sweep/job.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Round : Batch<Dim> {
  using Batch<Dim>::options, Batch<Dim>::cancelled;

  const std::vector<Job<Dim>>& jobs;
  const Shapes<Dim>& shapes;
  const Likeness<Dim>& likeness;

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

template <class T, int Dim>
concept Backend = Executes<T, Round<Dim>>;

}  // namespace etr::detail
