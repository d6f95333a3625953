// The published step rule: an update of (mu, kappa, D) with adaptive learning rates and momentum.
#pragma once

#include <vector>

#include "etr/search/step.hpp"

#ifdef ETR_DEFINE_KERNELS
#include "etr/torus/fisher.hpp"
#endif

namespace etr {

/// The defaults are those of the paper's table of hyperparameters.
class MomentumStep {
 public:
  struct Rate {
    double initial;
    double momentum;
  };
  struct Settings {
    Rate mu{0.140625, 0.7109375};
    Rate kappa{0.171875, 0.1953125};
    Rate interaction{0.21875, 0.578125};
    double up = 1.1;
    double down = 0.9;
    double largest_turn = 0.1;  ///< The bound on the rate of an uncoupled mu, in radians.
  };

  MomentumStep() = default;
  explicit MomentumStep(const Settings& settings) : settings_(settings) {}

  ETR_LAZY_API
  ETR_DISPATCHED double step(TorusDistribution& distribution, const Evidence& evidence);

  void serialize(Archive auto& archive) { archive(mu_, kappa_, interaction_); }

 private:
  static constexpr double least_kappa = 1e-6;

  /// A learning rate and a velocity for each parameter of one kind.
  struct Learner {
    std::vector<double> rate;
    std::vector<double> velocity;

    /// eq:adaEq: a rate grows while its parameter keeps its direction, and otherwise shrinks.
    void advance(std::span<double> parameters, std::span<const double> gradient, Rate own,
                 const Settings& all) {
      rate.resize(gradient.size(), own.initial);
      velocity.resize(gradient.size());
      for (std::size_t k = 0; k < gradient.size(); ++k) {
        const double next = gradient[k] + own.momentum * velocity[k];
        parameters[k] += rate[k] * next;
        rate[k] =
            next * velocity[k] >= 0 ? std::min(all.up * rate[k], own.initial) : all.down * rate[k];
        velocity[k] = next;
      }
    }

    void serialize(Archive auto& archive) { archive(rate, velocity); }
  };

  Settings settings_;
  Learner mu_;
  Learner kappa_;
  Learner interaction_;
};

#ifdef ETR_DEFINE_KERNELS

ETR_LAZY_API
double MomentumStep::step(TorusDistribution& distribution, const Evidence& evidence) {
  using detail::entries;
  Eigen::MatrixXd statistics =
      detail::statistics(evidence.model, detail::Polar(distribution.eta), evidence.chains);
  // The eigenvalue below depends on the coordinates. They are the entries of E, and each of those
  // stands twice in eq:eMVM.
  const Index linear = distribution.eta.size();
  statistics.rightCols(statistics.cols() - linear) *= 2;
  const Eigen::VectorXd gradient = detail::fitness_gradient(statistics, evidence.weights);
  const detail::FisherMetric metric(std::move(statistics));
  auto [tangent, length] = metric.natural_gradient(gradient);
  if (!(length > 0)) return 0;
  const double radius = std::sqrt(metric.smallest_eigenvalue());  // eq:specTtrustStep
  tangent *= radius / length;
  tangent.tail(tangent.size() - linear) *= 2;

  // The uniform distribution has no mu, so the first step is in the canonical parameters.
  CircularParameters at = distribution.circular();
  if (at.kappa.minCoeff() == 0) {
    detail::move(distribution, evidence.model, tangent, 1);
    return radius;
  }
  const CircularParameters rates =
      detail::circular_rates(evidence.model, at, tangent, settings_.largest_turn);
  mu_.advance(entries(at.mu), entries(rates.mu), settings_.mu, settings_);
  kappa_.advance(entries(at.kappa), entries(rates.kappa), settings_.kappa, settings_);
  interaction_.advance(entries(at.interaction), entries(rates.interaction), settings_.interaction,
                       settings_);
  at.kappa = at.kappa.cwiseMax(least_kappa);
  // Rounding could otherwise give the two entries of a pair different learning rates.
  at.interaction += Eigen::MatrixXd(at.interaction.transpose());
  at.interaction *= 0.5;
  distribution = TorusDistribution::from(at);
  return radius;
}

#endif

}  // namespace etr
