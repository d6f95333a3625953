// How many points and evaluations each stage gets, by the number that the limits still allow. That
// is `left` throughout, and is infinite without a limit on evaluations.
#pragma once

#include "etr/search/evolution.hpp"

namespace etr::detail {

/// The customary population of an evolution strategy, but at least so many points for each of the
/// extended model's 2n^2 parameters.
inline Index usual_population(Index dimension, double points_per_parameter) {
  const auto n = static_cast<double>(std::max<Index>(dimension, 1));
  return std::max(4 + static_cast<Index>(3 * std::log(n)),
                  static_cast<Index>(std::lround(points_per_parameter * 2 * n * n)));
}

/// The largest with which a refinement of n variables should come close to its end.
inline double affordable_population(double n, double left) { return left / (50 + 4 * n); }

/// The evaluations that the descent which opens a search may take, unless it does well. With too
/// few for some steps, there is none. A guess deserves more.
inline double opening_allowance(double n, double left, bool guessed) {
  if (left == HUGE_VAL) return 100 * n;
  if (guessed) return std::max(0.08 * left, std::min(0.5 * left, 10 * n + 30));
  return 0.08 * left < 3 * n + 10 ? 0 : 0.08 * left;
}

/// `last` is the previous evolution's plan, or 0. Where descents converge, they make better use of
/// the evaluations. Without a limit, the first is short, so that the search is good whenever it
/// stops.
inline double evolution_length(double n, double left, double last, bool smooth) {
  if (last > 0) return std::min((left == HUGE_VAL ? 3 : 1.3) * last, 5000 * n);
  if (left == HUGE_VAL) return 150 + 10 * n;
  return (smooth ? 100 : 150) * n + 0.2 * std::min(left, 1000 * n);
}

/// Fits an evolution of that length to what is left, with room for the stages that close it. Those
/// are for the `reals`, which are 0 if there are no descents.
inline Pace pace_of(double length, double n, Index evaluations, double left, double reals) {
  const double closing = left > 15 * n ? std::min(0.42 * left, 80 * reals) : 0;
  if (left - closing < 1.3 * length) length = left - closing;
  // The fewer the evaluations, the dearer each must be, and the more thought it is worth.
  const double all = static_cast<double>(evaluations) + (left == HUGE_VAL ? 4 * length : left);
  return {0, std::max<Index>(1, static_cast<Index>(length)), std::max(5e3, 4e8 / all)};
}

}  // namespace etr::detail
