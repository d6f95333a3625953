// Maximum-likelihood estimates of the eMvM distribution.
#pragma once

#include "etr/torus/gibbs.hpp"
#include "etr/torus/model.hpp"

#ifdef ETR_DEFINE_OPTIMIZER
#include "etr/torus/fisher.hpp"
#endif

namespace etr {

struct FitOptions {
  Model model = Model::extended;
  int iterations = 60;  ///< Of Fisher scoring. The independent model needs none.
  Index chains = 4000;  ///< Raised to eight for each parameter, if that is more.
  std::uint64_t seed = 0;
};

/// The distribution of the chosen model under which the points are most likely.
ETR_API TorusDistribution fit(const TorusPoints& points, const FitOptions& options = {});

#ifdef ETR_DEFINE_OPTIMIZER

namespace detail {

ETR_LAZY
TorusDistribution fit_independent(const TorusPoints& points, const Eigen::VectorXd& weights) {
  const auto [resultant, direction] = Polar(points.transpose() * weights);
  TorusDistribution result{direction};
  for (Index i = 0; i < direction.size(); ++i) {
    result.eta[i] *= concentration_of(resultant[i % resultant.size()]);
  }
  return result;
}

/// Fisher scoring from `estimate`, whose samples are in `chains`. The normaliser is unknown, so
/// the chains estimate its derivatives; the last steps are short, to average out their noise.
ETR_LAZY
TorusDistribution fit_by_scoring(const TorusPoints& points, const Eigen::VectorXd& weights,
                                 Model model, int iterations, TorusDistribution estimate,
                                 TorusPoints chains, const RandomStream& stream) {
  for (int t = 0; t < iterations; ++t) {
    const Polar at(estimate.eta);
    const FisherMetric metric(statistics(model, at, chains));
    Eigen::VectorXd gradient = statistics(model, at, points).transpose() * weights;
    gradient -= metric.mean();
    const auto [direction, length] = metric.natural_gradient(gradient);
    const double rate = 1.0 / std::max(1, t + 1 - iterations / 2);
    move(estimate, model, direction,
         std::min({rate, 0.5 / length, longest_move(estimate, direction)}));
    GibbsSampler{}.advance(estimate, stream.split(t), chains);
  }
  return estimate;
}

ETR_LAZY
TorusDistribution fitted(const TorusPoints& points, const FitOptions& options) {
  require(points.rows() >= 2, "a fit needs at least 2 points, but got ", points.rows());
  const Index n = points.cols() / 2;
  bool on_torus = n >= 1 && points.cols() == 2 * n;
  for (Index k = 0, half = points.size() / 2; on_torus && k < half; ++k) {
    on_torus = std::abs(std::hypot(points(k), points(half + k)) - 1) < 1e-6;
  }
  require(on_torus, "the points must hold cosines and then sines: see etr::to_torus");
  const Eigen::VectorXd weights =
      Eigen::VectorXd::Constant(points.rows(), 1 / static_cast<double>(points.rows()));
  TorusDistribution start = fit_independent(points, weights);
  if (options.model == Model::independent) return start;
  const Index chains = std::max(options.chains, 8 * parameter_count(options.model, n));
  return fit_by_scoring(points, weights, options.model, options.iterations, start,
                        sample(start, chains, options.seed), RandomStream(options.seed).split(2));
}

}  // namespace detail

#ifdef ETR_COMPILED
TorusDistribution fit(const TorusPoints& points, const FitOptions& options) {
  return detail::fitted(points, options);
}
#else
/// A friend that a template defines is compiled only where it is called. Unlike ETR_LAZY, this
/// leaves fit() a plain function, which can be passed to others.
template <std::same_as<void> >
struct LazyFit {
  friend TorusDistribution fit(const TorusPoints& points, const FitOptions& options) {
    return detail::fitted(points, options);
  }
};
template struct LazyFit<void>;
#endif

#endif

}  // namespace etr
