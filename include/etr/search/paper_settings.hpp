// The lengths of the published algorithm's stages.
#pragma once

#include "etr/core/checks.hpp"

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

}  // namespace etr
