// A method is a choice of components. This is the default one; paper_method.hpp has the paper's.
#pragma once

#include "etr/search/chart_refinement.hpp"
#include "etr/search/penalty.hpp"
#include "etr/search/quasi_newton.hpp"
#include "etr/search/torus_search.hpp"

namespace etr {

/// With another refinement a method has no descent, and with another ranking no penalty, unless it
/// names one.
template <Exploration Explore = TorusSearch<>, Stage Refine = ChartRefinement,
          Ranking Rank = RelaxedRanking,
          Descent Local =
              std::conditional_t<std::same_as<Refine, ChartRefinement>, QuasiNewton, NoDescent>,
          Penalty Fold = std::conditional_t<std::same_as<Rank, RelaxedRanking>, AugmentedLagrangian,
                                            NoPenalty>>
struct Method {
  Explore explore = Explore();
  Refine refine = Refine();
  Rank ranking = Rank();
  /// The population is at least this many times the extended model's 2n^2 parameters.
  double points_per_parameter = 0;
  Index restarts = 8;  ///< When the options set neither restarts nor a budget.
  Local descent = Local();
  Fold penalty = Fold();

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
  }
};

template <class T>
concept SearchMethod = requires(const T& method) {
  []<Exploration Explore, Stage Refine, Ranking Rank, Descent Local, Penalty Fold>(
      const Method<Explore, Refine, Rank, Local, Fold>&) {}(method);
};

}  // namespace etr
