// How much each rank counts in the next step.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>

#include "etr/core/checks.hpp"

namespace etr {

/// `weight(rank, population)` is not negative, and rank 0 is the best. `adapt` receives the cosine
/// between the last two steps. The best 1 / `quantile()` of the points have a weight.
template <class T>
concept Selection = requires(T& selection, Index count, double cosine) {
  { selection.weight(count, count) } -> std::convertible_to<double>;
  { selection.quantile() } -> std::convertible_to<double>;
  selection.adapt(cosine, count);
};

/// Selects the best 1/q of the points (eq:qES), and raises q while the steps agree (eq:adaSQ).
struct AdaptiveQuantile {
  double q = 4;
  double beta = 0.1;
  double least = 2;
  double most = 8;

  [[nodiscard]] double weight(Index rank, Index population) const {
    return rank == 0 || static_cast<double>(rank + 1) * q <= static_cast<double>(population) ? 1
                                                                                             : 0;
  }

  [[nodiscard]] double quantile() const { return q; }

  void adapt(double cosine, Index population) {
    q = std::max(least,
                 std::min({q * std::exp(beta * cosine), most, static_cast<double>(population)}));
  }

  void serialize(Archive auto& archive) { archive(q); }
};

/// Weights the better half by the logarithm of the rank, which wastes less of a small population.
struct LogRankSelection {
  /// Negative for the worse half.
  static double signed_weight(Index rank, Index population) {
    return std::log(static_cast<double>(population + 1) / static_cast<double>(2 * (rank + 1)));
  }

  static double weight(Index rank, Index population) {
    return std::max(0.0, signed_weight(rank, population));
  }

  static double quantile() { return 2; }
  static void adapt(double /*cosine*/, Index /*population*/) {}
};

}  // namespace etr
