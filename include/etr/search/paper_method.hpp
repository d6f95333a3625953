// The published algorithm, with the values of the paper's table of hyperparameters.
#pragma once

#include "etr/search/box_refinement.hpp"
#include "etr/search/method.hpp"
#include "etr/search/momentum_step.hpp"
#include "etr/search/paper_settings.hpp"

namespace etr {

using PaperSearch = TorusSearch<GibbsSampler, MomentumStep, AdaptiveQuantile>;
using PaperMethod = Method<PaperSearch, BoxRefinement<PaperSearch>, FeasibilityRanking>;

namespace detail {

template <Exploration Search>
Method<Search, BoxRefinement<Search>, FeasibilityRanking> paper_method_with(
    const PaperSettings& settings) {
  validate(settings);
  const auto search = [](Index iterations) {
    constexpr double never = std::numeric_limits<double>::infinity();
    return Search({.model = Model::extended,
                   .boundary = Boundary::reflect,
                   .concentration = never,
                   .iterations = iterations,
                   .undo_jumps = false},
                  {GibbsSampler{.sweeps = 100, .keep_chains = false}}, {},
                  {.q = 6, .beta = std::log(100.0) / 2000, .least = 1.01, .most = never});
  };
  return {.explore = search(settings.iterations),
          .refine = BoxRefinement(search(settings.iterations_per_box),
                                  {.boxes = settings.boxes, .passes = settings.passes}),
          .points_per_parameter = 1 / 0.12,
          .restarts = 0};
}

}  // namespace detail

inline PaperMethod paper_method(const PaperSettings& settings = {}) {
  return detail::paper_method_with<PaperSearch>(settings);
}

}  // namespace etr
