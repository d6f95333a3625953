// A packing problem as a task for the peers: etr's scale-to-contact objective, one point at a time.
#pragma once

#include <etr/pack.hpp>

#include "peers.hpp"

/// The problem must outlive the task.
template <int Dim>
peers::Task packing_task(const etr::detail::Problem<Dim>& problem, double target, double seconds) {
  const auto objective = [kind = problem.contact_kind(), scene = problem.scene()](const double* x) {
    double density = 0;
    with_contact_model(kind, [&]<etr::detail::ContactModel<Dim> Contact>(Contact) {
      etr::detail::evaluate_candidates<Contact, double>(scene, {x, 1, &density, nullptr}, 0, 1,
                                                        etr::detail::hopeless_dilation);
    });
    return -density;
  };
  peers::Task task{objective, {}, {}, -target, std::numeric_limits<long>::max(), seconds, 1e-11};
  // A periodic variable gets two periods, so that no optimum lies only on a bound.
  for (const auto& [lower, upper, periodic] : problem.variables()) {
    task.lower.push_back(periodic ? lower - (upper - lower) / 2 : lower);
    task.upper.push_back(periodic ? upper + (upper - lower) / 2 : upper);
  }
  return task;
}
