// Adaptive quantile hill climbing: the step rule that fits the selected samples.
#pragma once

#include "etr/search/step.hpp"
#include "etr/torus/fit.hpp"

namespace etr {

/// The next distribution is the one under which the selected samples are most likely (eq:likeStep).
struct LikelihoodStep {
  /// The share of the weight left on all samples, so that a few cannot collapse the fit.
  double inertia = 0.3;
  int iterations = 6;  ///< Of Fisher scoring, for a model with interactions.

  ETR_LAZY_API
  double step(TorusDistribution& distribution, const Evidence& evidence) const;
};

#ifdef ETR_DEFINE_OPTIMIZER

ETR_LAZY_API
double LikelihoodStep::step(TorusDistribution& distribution, const Evidence& evidence) const {
  const auto& [model, chains, selected, stream] = evidence;
  const auto count = static_cast<double>(chains.rows());
  Eigen::VectorXd weights = Eigen::VectorXd::Constant(chains.rows(), inertia / count);
  weights.head(selected.size()) += (1 - inertia) * selected;
  const TorusDistribution before = distribution;
  distribution =
      model == Model::independent
          ? detail::fit_independent(chains, weights)
          : detail::fit_by_scoring(chains, weights, model, iterations, before, chains, stream);
  return detail::score_change(before, distribution, chains).norm() / std::sqrt(count);
}

#endif

}  // namespace etr
