// Expectations under an eMvM distribution, from its density alone.
#pragma once

#include <etr/optimize.hpp>
#include <etr/torus/fisher.hpp>

/// A grid over the torus, or over a window about mu that holds all the mass.
struct Quadrature {
  Eigen::MatrixXd angles;
  Eigen::VectorXd weights;

  Quadrature(const etr::CircularParameters& parameters, int steps) {
    const etr::Index n = parameters.mu.size();
    angles.resize(std::lround(std::pow(steps, n)), n);
    weights.resize(angles.rows());
    for (etr::Index row = 0; row < angles.rows(); ++row) {
      std::vector<double> local(2 * n);
      double exponent = 0;
      for (etr::Index j = 0, rest = row; j < n; ++j, rest /= steps) {
        const double width = std::min(etr::detail::two_pi, 20 / std::sqrt(parameters.kappa[j]));
        const double offset = width * ((static_cast<double>(rest % steps) + 0.5) / steps - 0.5);
        angles(row, j) = parameters.mu[j] + offset;
        local[j] = std::cos(offset);
        local[n + j] = std::sin(offset);
        exponent -= 2 * parameters.kappa[j] * std::pow(std::sin(offset / 2), 2);
      }
      for (etr::Index k = 0; k < parameters.interaction.size(); ++k) {
        exponent += parameters.interaction(k) * local[k / (2 * n)] * local[k % (2 * n)] / 2;
      }
      weights[row] = std::exp(exponent);
    }
    weights /= weights.sum();
  }
};

/// Arbitrary parameters of a model. At high kappa only sines interact, as strongly as kappa allows.
inline etr::CircularParameters some_parameters(etr::Model model, int n, double kappa) {
  const etr::RandomStream random(n);
  etr::CircularParameters parameters{Eigen::VectorXd::Constant(n, 0),
                                     Eigen::VectorXd::Constant(n, kappa)};
  for (int j = 0; j < n; ++j) parameters.mu[j] = 6 * random.uniform(j) - 3;
  if (kappa > 10 && model != etr::Model::independent) model = etr::Model::sine;
  Eigen::VectorXd step(etr::parameter_count(model, n));
  for (int k = 0; k < step.size(); ++k)
    step[k] = std::max(1.6, 0.7 * kappa) * (random.uniform(10 + k) - 0.5);
  parameters.interaction = etr::detail::interaction_step(model, n, step);
  return parameters;
}
