// Step rules: how the selected samples move the distribution.
#pragma once

#include <concepts>

#include "etr/core/random.hpp"
#include "etr/torus/model.hpp"

#ifdef ETR_DEFINE_OPTIMIZER
#include "etr/torus/fisher.hpp"
#endif

namespace etr {

/// What one iteration has shown. The first weights.size() chains were evaluated, and their weights
/// sum to 1. Any further chains only sharpen the Fisher metric.
struct Evidence {
  Model model;
  const TorusPoints& chains;
  const Eigen::VectorXd& weights;
  RandomStream stream;
};

/// `step` moves the distribution, and returns the length of the move in the Fisher norm.
template <class T>
concept StepRule = requires(T& rule, TorusDistribution& distribution, const Evidence& evidence) {
  { rule.step(distribution, evidence) } -> std::convertible_to<double>;
};

/// eq:updateIGO: a step of fixed Kullback-Leibler radius, in the canonical parameters.
struct TrustRegionStep {
  double radius = 0.7;

  ETR_LAZY_API
  double step(TorusDistribution& distribution, const Evidence& evidence) const;
};

namespace detail {

/// What a step adds to the log density of each sample, less its mean. The Fisher product of two
/// steps is the mean product of these. A step never takes interactions away.
ETR_LAZY_API
Eigen::VectorXd score_change(const TorusDistribution& from, const TorusDistribution& to,
                             const TorusPoints& samples);

}  // namespace detail
#ifdef ETR_DEFINE_OPTIMIZER

ETR_LAZY_API
double TrustRegionStep::step(TorusDistribution& distribution, const Evidence& evidence) const {
  const detail::Polar at(distribution.eta);
  Eigen::MatrixXd statistics = detail::statistics(evidence.model, at, evidence.chains);
  const Eigen::VectorXd gradient = detail::fitness_gradient(statistics, evidence.weights);
  const auto [direction, length] =
      evidence.model == Model::independent
          ? detail::independent_natural_gradient(at.kappa, gradient)
          : detail::FisherMetric(std::move(statistics)).natural_gradient(gradient);
  if (!(length > 0)) return 0;
  const double taken =
      evidence.model == Model::independent
          ? radius
          : std::min(radius, length * detail::longest_move(distribution, direction));
  detail::move(distribution, evidence.model, direction, taken / length);
  return taken;
}

ETR_LAZY_API
Eigen::VectorXd detail::score_change(const TorusDistribution& from, const TorusDistribution& to,
                                     const TorusPoints& samples) {
  TorusDistribution difference = to;
  difference.eta -= from.eta;
  if (from.coupled()) difference.interaction -= from.interaction;
  Eigen::VectorXd change = difference.log_density(samples);
  change.array() -= change.mean();
  return change;
}

#endif

}  // namespace etr
