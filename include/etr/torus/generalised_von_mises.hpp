// The generalised von Mises distribution, which is the full model's conditional (eq:gvm2).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "etr/core/elementary.hpp"
#include "etr/core/random.hpp"

namespace etr::detail {

/// The density is proportional to exp(a1 cos t + b1 sin t + a2 cos 2t + b2 sin 2t).
struct GeneralisedVonMises {
  double a1, b1, a2, b2;

  [[nodiscard]] double log_density(double turns) const {
    const auto [c, s] = phasor_of_turns(turns);
    return a1 * c + b1 * s + a2 * (c * c - s * s) + b2 * 2 * c * s;
  }

  /// An exact draw, by rejection from a step function. A flat envelope would accept almost nothing
  /// at high concentration, so each rejection halves the step that it fell in.
  [[nodiscard]] Phasor<double> draw(const RandomStream& stream) const {
    struct Step {
      double start, length, left, right, ceiling;
    };
    const double curvature = two_pi * two_pi * (std::hypot(a1, b1) + 4 * std::hypot(a2, b2));
    const auto make_step = [curvature](double start, double length, double left, double right) {
      return Step{start, length, left, right,
                  std::max(left, right) + curvature * length * length / 8};
    };
    constexpr int most_steps = 160;
    // Not initialised, for speed: each entry is written before it is read.
    std::array<Step, most_steps> steps;
    std::array<double, most_steps> cumulative;
    steps[0] = make_step(0, 1, a1 + a2, a1 + a2);
    for (int count = 1, attempt = 0;; ++attempt) {
      double top = steps[0].ceiling;
      for (int k = 1; k < count; ++k) top = std::max(top, steps[k].ceiling);
      double mass = 0;
      for (int k = 0; k < count; ++k) {
        cumulative[k] = mass += steps[k].length * std::exp(steps[k].ceiling - top);
      }
      const double pick = mass * stream.uniform(3 * attempt);
      int chosen = 0;
      while (chosen + 1 < count && cumulative[chosen] < pick) ++chosen;
      const Step step = steps[chosen];
      const double turns = step.start + step.length * stream.uniform(3 * attempt + 1);
      // A step as short as rounding cannot be improved on.
      if (!(step.length > 1e-15 &&
            stream.uniform(3 * attempt + 2) > std::exp(log_density(turns) - step.ceiling))) {
        return phasor_of_turns(turns);
      }
      if (count == most_steps) {
        // Only extreme concentrations get here, and then the lowest step holds no mass at all.
        const auto lower = [](const Step& a, const Step& b) { return a.ceiling < b.ceiling; };
        *std::min_element(steps.begin(), steps.end(), lower) = steps.back();
        --count;
        continue;
      }
      const double half = step.length / 2;
      const double middle = log_density(step.start + half);
      steps[chosen] = make_step(step.start, half, step.left, middle);
      steps[count++] = make_step(step.start + half, half, middle, step.right);
    }
  }
};

}  // namespace etr::detail
