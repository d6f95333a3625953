// One run of a search for dense packings.
#pragma once

#include "etr/packing/runs/basin_search.hpp"
#include "etr/packing/runs/problems.hpp"
#include "etr/packing/runs/shortlist.hpp"
#include "etr/packing/starts/hops.hpp"
#include "etr/sweep/search.hpp"

namespace etr::detail {

/// It comes in pieces, so that a back end can evaluate the candidates of many runs at once.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct DenseRun {
  const DenseProblems<Dim>& problems;
  const PackOptions& options;
  Task task;
  double least_density;       // that can change its group's list
  const Walker<Dim>* walker;  // only for several bodies
  Resources resources;

  /// Whether it starts with a search on the torus. A walker's other runs start from a hop, or from
  /// a single draw.
  [[nodiscard]] bool searches() const {
    return walker == nullptr || (!walker->hops() && task.run % walking::search_period == 0);
  }

  [[nodiscard]] std::unique_ptr<BasinSearch> start() const {
    Options settings{.seed = stream().word(task.run), .threads = resources.threads};
    if (task.job == 0 && task.run == 0) settings.observer = options.trace;
    return basin_search(job().problem.variables(), options, std::move(settings));
  }

  /// Polishes the search's best point.
  [[nodiscard]] DenseOutcome<Dim> finish(const BasinSearch& search) const {
    const Problem<Dim>& problem = job().problem;
    const Result best = search.result();
    Placement<Dim> placement = problem.place(best.x);
    if (!best.feasible) placement = problem.scaled_to_contact(placement, 1);
    if (walker != nullptr) return settle(squeezed(problem, std::move(placement)));
    if (options.polish && !options.paper)
      placement = polished(problem, std::move(placement),
                           {.least_density = least_density, .cancelled = &resources.cancelled});
    return outcome_of(placement);
  }

  /// The whole run, on this process's threads.
  [[nodiscard]] DenseOutcome<Dim> carry_out() const {
    if (!searches()) return walk();
    const std::unique_ptr<BasinSearch> search = start();
    Eigen::VectorXd densities;
    Eigen::MatrixXd overlaps;
    for (bool going = true; going; going = !search->done() && !resources.cancelled()) {
      job().problem.evaluate(search->ask(), densities, overlaps, search->selected(),
                             resources.threads);
      search->tell(densities, overlaps);
    }
    return finish(*search);
  }

 private:
  [[nodiscard]] const Job<Dim>& job() const { return problems.jobs[task.job]; }

  /// By the group's number, not its place in the list, so that it gets the same runs in any sweep.
  [[nodiscard]] RandomStream stream() const {
    const RandomStream own = RandomStream(options.seed).split(job().group.number());
    return options.up_to ? own.split(job().shapes.size()) : own;
  }

  [[nodiscard]] DenseOutcome<Dim> walk() const {
    const Problem<Dim>& problem = job().problem;
    RandomDraws random(stream().split(task.run), job().mixes_hands);
    if (walker->hops()) return settle(hopped(problem, walker->placement, random));
    std::optional<Placement<Dim>> cell;
    if (random.chance(walking::symmetric_share)) cell = job().symmetric->draw(problem, random);
    if (!cell) {
      cell = random.placement(problem);
      for (auto& site : std::span(cell->sites).subspan(1))
        site.rotation = random.either_hand(site.rotation);
    }
    return settle(squeezed(problem, *cell));
  }

  /// Polishes a walker's start, which may overlap. A packing that cannot make the list is left
  /// unfinished, which is good enough to hop from.
  [[nodiscard]] DenseOutcome<Dim> settle(Placement<Dim> placement) const {
    const PolishSettings settings{tuning::crowd_looseness, least_density, &resources.cancelled};
    placement = polished(job().problem, std::move(placement), settings, true);
    DenseOutcome<Dim> outcome = outcome_of(placement);
    if (outcome.density > walker->density) {
      if (job().problem.freedom().affine) use_shortest_basis(placement);
      outcome.for_walker = std::move(placement);
    }
    return outcome;
  }

  [[nodiscard]] DenseOutcome<Dim> outcome_of(const Placement<Dim>& reached) const {
    const Group<Dim>& group = job().group;
    DenseOutcome<Dim> outcome{job().problem.density(reached)};
    if (outcome.density < least_density) return outcome;
    Placement<Dim> placement = job().for_shapes(reached);
    // A fit with no play can fail the check for good, and must not push sound packings off the
    // list.
    if (job().problem.bodies().can_lock() && !problems.coarse &&
        outcome.density > least_density + same_density) {
      std::optional<Placement<Dim>> sound = certified(job().shapes, group, placement);
      if (!sound) outcome.refused_density = outcome.density;
      placement = sound ? *std::move(sound) : loosened(job().shapes, group, placement);
      outcome.density = density_of(job().shapes, group, placement);
    }
    const DistanceRow amd = problems.kept > 1
                                ? average_distances(job().duplicates.pdd(group, placement))
                                : DistanceRow{};
    outcome.packing = {std::move(placement), outcome.density, amd};
    return outcome;
  }
};

}  // namespace etr::detail
