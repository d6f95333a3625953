// The published algorithm, with the values of the paper's table of hyperparameters.
#pragma once

#include "etr/search/box_refinement.hpp"
#include "etr/search/method.hpp"
#include "etr/search/momentum_step.hpp"

namespace etr {

struct PaperSettings {
  Index iterations = 8000;
  Index boxes = 100;
  Index iterations_per_box = 400;  ///< The paper does not give this.
};

using PaperSearch = TorusSearch<GibbsSampler, MomentumStep, AdaptiveQuantile>;
using PaperMethod = Method<PaperSearch, BoxRefinement<PaperSearch>>;

inline PaperMethod paper_method(const PaperSettings& settings = {}) {
  const auto search = [](Index iterations) {
    constexpr double never = std::numeric_limits<double>::infinity();
    return PaperSearch({.model = Model::extended,
                        .boundary = Boundary::reflect,
                        .concentration = never,
                        .iterations = iterations},
                       {.sweeps = 100, .keep_chains = false}, {},
                       {.q = 6, .beta = std::log(100.0) / 2000, .least = 1.01, .most = never});
  };
  return {.explore = search(settings.iterations),
          .refine = BoxRefinement(search(settings.iterations_per_box), {.boxes = settings.boxes}),
          .points_per_parameter = 1 / 0.12,
          .restarts = 0};
}

}  // namespace etr
