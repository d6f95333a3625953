// A method is a choice of components. This is the default one; paper_method.hpp has the paper's.
#pragma once

#include "etr/search/chart_refinement.hpp"
#include "etr/search/torus_search.hpp"

namespace etr {

template <Exploration Explore = TorusSearch<>, Stage Refine = ChartRefinement,
          Ranking Rank = RelaxedRanking>
struct Method {
  Explore explore = Explore();
  Refine refine = Refine();
  Rank ranking = Rank();
  /// The population is at least this many times the extended model's 2n^2 parameters.
  double points_per_parameter = 0;
  Index restarts = 8;  ///< When the options set neither restarts nor a budget.

  void serialize(Archive auto& archive) {
    detail::serialize_if_stateful(archive, explore);
    detail::serialize_if_stateful(archive, refine);
    detail::serialize_if_stateful(archive, ranking);
  }
};

template <class T>
concept SearchMethod = requires(const T& method) {
  []<Exploration Explore, Stage Refine, Ranking Rank>(const Method<Explore, Refine, Rank>&) {
  }(method);
};

}  // namespace etr
