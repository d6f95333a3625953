// The published algorithm, with the values of the paper's table of hyperparameters.
#pragma once

#include "etr/search/box_refinement.hpp"
#include "etr/search/method.hpp"
#include "etr/search/momentum_step.hpp"

namespace etr {

struct PaperSettings {
  Index iterations = 8000;
  Index boxes = 100;
  /// The paper makes one pass, with a whole run in each box. Many short passes cost far less.
  Index iterations_per_box = 5;
  Index passes = 40;
};

namespace detail {

inline void validate(const PaperSettings& paper) {
  require(paper.iterations >= 1, "iterations is ", paper.iterations, ", but must be at least 1");
  require(paper.boxes >= 0, "boxes is ", paper.boxes, ", but must be at least 0");
  require(paper.iterations_per_box >= 1, "the number of iterations in a box is ",
          paper.iterations_per_box, ", but must be at least 1");
  require(paper.passes >= 1, "passes is ", paper.passes, ", but must be at least 1");
}

}  // namespace detail

using PaperSearch = TorusSearch<GibbsSampler, MomentumStep, AdaptiveQuantile>;
using PaperMethod = Method<PaperSearch, BoxRefinement<PaperSearch>, FeasibilityRanking>;

inline PaperMethod paper_method(const PaperSettings& settings = {}) {
  detail::validate(settings);
  const auto search = [](Index iterations) {
    constexpr double never = std::numeric_limits<double>::infinity();
    return PaperSearch({.model = Model::extended,
                        .boundary = Boundary::reflect,
                        .concentration = never,
                        .iterations = iterations,
                        .undo_jumps = false},
                       {.sweeps = 100, .keep_chains = false}, {},
                       {.q = 6, .beta = std::log(100.0) / 2000, .least = 1.01, .most = never});
  };
  return {.explore = search(settings.iterations),
          .refine = BoxRefinement(search(settings.iterations_per_box),
                                  {.boxes = settings.boxes, .passes = settings.passes}),
          .points_per_parameter = 1 / 0.12,
          .restarts = 0};
}

}  // namespace etr
