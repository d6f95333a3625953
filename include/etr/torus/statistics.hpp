// A submodel's sufficient statistics, and steps along them.
#pragma once

#include "etr/torus/model.hpp"

namespace etr::detail {

/// Calls visit(parameter, a, b) for each free entry of D, one from each symmetric pair. As
/// cos^2 + sin^2 = 1, sin^2 stands for both.
template <std::invocable<Index, Index, Index> Visit>
void for_each_free_entry(Model model, Index n, const Visit& visit) {
  for (Index b = 0, parameter = 2 * n; b < 2 * n && model != Model::independent; ++b) {
    for (Index a = model == Model::sine ? n : 0; a <= b; ++a) {
      if (a % n != b % n || (model == Model::full && b >= n)) visit(parameter++, a, b);
    }
  }
}

/// One row for each point: the cosines and sines of theta - mu, then their products. Measuring from
/// mu is an orthogonal change of the statistics of eq:eMVM, and keeps them apart at high kappa.
ETR_LAZY
Eigen::MatrixXd statistics(Model model, const Polar& at, const TorusPoints& points) {
  const Index n = at.kappa.size();
  Eigen::MatrixXd result(points.rows(), parameter_count(model, n));
  result.leftCols(2 * n) = points;
  rotate_rows(result, at.direction, -1);
  for_each_free_entry(model, n, [&](Index parameter, Index a, Index b) {
    result.col(parameter) = result.col(a).cwiseProduct(result.col(b));
  });
  return result;
}

/// The change of D that adds `step . statistics` to the log density, with mu held.
inline Eigen::MatrixXd interaction_step(Model model, Index n, const Eigen::VectorXd& step) {
  if (model == Model::independent) return {};
  Eigen::MatrixXd change = Eigen::MatrixXd::Zero(2 * n, 2 * n);
  for_each_free_entry(model, n, [&](Index parameter, Index a, Index b) {
    change(a, b) += step[parameter];
    change(b, a) += step[parameter];
  });
  return change;
}

/// Adds `length * step . statistics` to the log density. The sine model is curved, so its D turns
/// with mu.
ETR_LAZY
void move(TorusDistribution& distribution, Model model, const Eigen::VectorXd& step,
          double length) {
  const Index n = distribution.dimension();
  const Eigen::VectorXd direction = Polar(distribution.eta).direction;
  for (Index i = 0; i < n; ++i) {
    distribution.eta[i] += length * (direction[i] * step[i] - direction[n + i] * step[n + i]);
    distribution.eta[n + i] += length * (direction[n + i] * step[i] + direction[i] * step[n + i]);
  }
  if (model == Model::independent) return;
  Eigen::MatrixXd coupling = length * interaction_step(model, n, step);
  if (distribution.coupled()) coupling += convert_blocks(distribution.interaction, direction, -1);
  distribution.interaction = convert_blocks(
      std::move(coupling), model == Model::sine ? Polar(distribution.eta).direction : direction, 1);
}

/// A sampled metric sees no cost in a step that matters only where no chain is. So a step may also
/// at most double the size of the parameters.
ETR_LAZY
double longest_move(const TorusDistribution& distribution, const Eigen::VectorXd& step) {
  return (2 + distribution.eta.norm() + distribution.interaction.norm()) / step.norm();
}

/// eq:mudt: the rates of (mu, kappa, D) along `step`. The rate of mu is bounded before it enters
/// that of D, because it grows without limit as kappa nears 0. A turn changes D in proportion to
/// D itself, so the bound falls as the angle's interactions grow.
ETR_LAZY
CircularParameters circular_rates(Model model, const CircularParameters& at,
                                  const Eigen::VectorXd& step, double largest_turn) {
  const Index n = at.mu.size();
  CircularParameters rates{Eigen::VectorXd(n), step.head(n), interaction_step(model, n, step)};
  for (Index i = 0; i < n; ++i) {
    const double coupling =
        at.interaction.size() == 0
            ? 0
            : std::hypot(at.interaction.col(i).norm(), at.interaction.col(n + i).norm());
    const double bound = largest_turn / (1 + coupling);
    rates.mu[i] = std::clamp(step[n + i] / at.kappa[i], -bound, bound);
    for (Index k = 0; model != Model::sine && k < at.interaction.rows(); ++k) {
      for (const Index j : {i, n + i}) {
        const double turning =
            rates.mu[i] * (j == i ? at.interaction(k, n + i) : -at.interaction(k, i));
        rates.interaction(k, j) += turning;
        rates.interaction(j, k) += turning;
      }
    }
  }
  return rates;
}

}  // namespace etr::detail
