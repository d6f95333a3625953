// The weights and learning rates of a chart, which follow from its dimension and population.
#pragma once

#include "etr/core/dense.hpp"
#include "etr/search/selection.hpp"

namespace etr::detail {

/// For large kappa a chart is a normal distribution, so these are the customary rates of evolution
/// strategies.
struct ChartRates {
  Eigen::VectorXd weights;  // by rank; the positive ones sum to 1
  double selected = 0;      // the effective number of selected points
  double scale_memory = 0;
  double scale_damping = 0;
  double drift_memory = 0;
  double from_drift = 0;
  double from_samples = 0;
  double expected_norm = 0;

  ChartRates() = default;

  ETR_LAZY
  ChartRates(Index dimension, Index population, bool diagonal) : weights(population) {
    const auto n = static_cast<double>(dimension);
    for (Index rank = 0; rank < population; ++rank) {
      weights[rank] = LogRankSelection::signed_weight(rank, population);
    }
    auto better = weights.head(population / 2);
    auto worse = weights.tail(population - better.size());
    better /= better.sum();
    worse /= -worse.sum();
    selected = 1 / better.squaredNorm();

    scale_memory = (selected + 2) / (n + selected + 3);
    scale_damping = 1 + scale_memory + 2 * std::max(0.0, std::sqrt((selected - 1) / (n + 1)) - 1);
    drift_memory = (4 + selected / n) / (n + 4 + 2 * selected / n);
    from_drift = 2 / ((n + 1.3) * (n + 1.3) + selected);
    from_samples = std::min(0.9 - from_drift,
                            2 * (selected - 1.75 + 1 / selected) / ((n + 2) * (n + 2) + selected));
    // A diagonal has n entries to learn, not n^2 / 2.
    if (diagonal) from_drift *= (n + 2) / 3;
    if (diagonal) from_samples = std::min(0.9 - from_drift, from_samples * (n + 2) / 3);
    expected_norm = std::sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
    // The last bound keeps the next chart's covariance positive definite.
    worse *=
        std::min({1 + from_drift / from_samples, 1 + 2 / (worse.squaredNorm() * (selected + 2)),
                  (1 - from_drift - from_samples) / ((diagonal ? 1 : n) * from_samples)});
  }
};

}  // namespace etr::detail
