// The published algorithm, with the values of the paper's table of hyperparameters.
#pragma once

#include "etr/search/box_refinement.hpp"
#include "etr/search/method.hpp"
#include "etr/search/momentum_step.hpp"

namespace etr {

struct PaperSettings {
  Index iterations = 8000;
  Index boxes = 100;
  Index iterations_per_box = 200;  ///< The paper does not give this.
};

using PaperSearch = TorusSearch<GibbsSampler, MomentumStep, AdaptiveQuantile>;
using PaperMethod = Method<PaperSearch, BoxRefinement<PaperSearch>, FeasibilityRanking>;

inline PaperMethod paper_method(const PaperSettings& settings = {}) {
  // If all steps agreed, q would grow a hundredfold in `ramp` iterations.
  const auto search = [](Index iterations, double ramp) {
    constexpr double never = std::numeric_limits<double>::infinity();
    return PaperSearch({.model = Model::extended,
                        .boundary = Boundary::reflect,
                        .concentration = never,
                        .iterations = iterations,
                        .undo_jumps = false},
                       {.sweeps = 100, .keep_chains = false}, {},
                       {.q = 6, .beta = std::log(100.0) / ramp, .least = 1.01, .most = never});
  };
  return {.explore = search(settings.iterations, 2000),
          .refine = BoxRefinement(search(settings.iterations_per_box,
                                         static_cast<double>(settings.iterations_per_box) / 2),
                                  {.boxes = settings.boxes}),
          .points_per_parameter = 1 / 0.12,
          .restarts = 0};
}

}  // namespace etr
