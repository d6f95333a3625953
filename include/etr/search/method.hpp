// A method is a choice of components. This is the default one; paper_method.hpp has the paper's.
#pragma once

#include "etr/search/chart_refinement.hpp"
#include "etr/search/differential_evolution.hpp"
#include "etr/search/penalty.hpp"
#include "etr/search/quasi_newton.hpp"
#include "etr/search/torus_search.hpp"

namespace etr {

/// With another refinement a method has no descent, with another ranking no penalty, and with
/// another exploration or descent no evolution, unless it names one.
template <
    Exploration Explore = TorusSearch<>, Stage Refine = ChartRefinement,
    Ranking Rank = RelaxedRanking,
    Descent Local =
        std::conditional_t<std::same_as<Refine, ChartRefinement>, QuasiNewton, NoDescent>,
    Penalty Fold =
        std::conditional_t<std::same_as<Rank, RelaxedRanking>, AugmentedLagrangian, NoPenalty>,
    Evolution Global =
        std::conditional_t<std::same_as<Explore, TorusSearch<>> && std::same_as<Local, QuasiNewton>,
                           DifferentialEvolution<>, NoEvolution>>
struct Method {
  Explore explore = Explore();
  Refine refine = Refine();
  Rank ranking = Rank();
  /// The population is at least this many times the extended model's 2n^2 parameters.
  double points_per_parameter = 0;
  Index restarts = 8;  ///< When the options set neither restarts nor a budget.
  Local descent = Local();
  Fold penalty = Fold();
  Global evolution = Global();
  bool fits_minima =
      true;  ///< Whether some descents start from a distribution that fits the best minima.
  bool remembers = true;  ///< Whether a point that comes up again is spared its evaluation.

  static constexpr auto released_members() {
    return std::tuple(&Method::explore, &Method::refine, &Method::ranking,
                      &Method::points_per_parameter, &Method::restarts);
  }

  void serialize(Archive auto& archive) {
    detail::serialize_if_stateful(archive, explore);
    detail::serialize_if_stateful(archive, refine);
    detail::serialize_if_stateful(archive, ranking);
    if (detail::format_version(archive) == 1) return;
    detail::serialize_if_stateful(archive, descent);
    detail::serialize_if_stateful(archive, penalty);
    if (detail::format_version(archive) > 2) detail::serialize_if_stateful(archive, evolution);
  }
};

template <class T>
concept SearchMethod = requires(const T& method) {
  []<Exploration Explore, Stage Refine, Ranking Rank, Descent Local, Penalty Fold,
     Evolution Global>(const Method<Explore, Refine, Rank, Local, Fold, Global>&) {}(method);
};

}  // namespace etr
