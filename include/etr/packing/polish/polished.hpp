// Takes a placement to the optimum of its basin, in as many attempts as that needs.
#pragma once

#include "etr/packing/objective/problem.hpp"
#include "etr/packing/polish/settings.hpp"

#ifdef ETR_DEFINE_KERNELS
#include "etr/packing/polish/interior_point.hpp"
#endif

namespace etr::detail {

/// The result does not overlap. Unless `start` may, the result is at least as dense.
template <int Dim>
ETR_DISPATCHED Placement<Dim> polished(const Problem<Dim>& problem, Placement<Dim> start,
                                       PolishSettings settings, bool may_overlap = false);

#ifdef ETR_DEFINE_KERNELS

template <int Dim>
Placement<Dim> polished(const Problem<Dim>& problem, Placement<Dim> start, PolishSettings settings,
                        bool may_overlap) {
  Placement<Dim> best = std::move(start);
  // The rare attempt that jams is taken up again, from where it got to and with a finer barrier.
  for (int attempt = 0; attempt < tuning::attempts;
       ++attempt, settings.looseness /= tuning::retry_refinement) {
    InteriorPoint<Dim> solver(problem, best, settings);
    const PolishEnd end = solver.run();
    Placement<Dim> reached = end == PolishEnd::optimum
                                 ? solver.placement()
                                 : problem.scaled_to_contact(solver.placement(), 1);
    const bool better = std::exchange(may_overlap, false) ||
                        problem.density(reached) > problem.density(best) - 1e-11;
    if (better) best = std::move(reached);
    // Among many bodies a jam is common, and a loose one is not worth another attempt.
    if (best.sites.size() > 1 && problem.density(best) < settings.least_density) break;
    if (end == PolishEnd::optimum ? better : end != PolishEnd::stuck) break;
  }
  return best;
}

#endif

}  // namespace etr::detail
