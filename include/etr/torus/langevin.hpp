// The Metropolis-adjusted Langevin sampler, which moves all angles of a chain at once.
#pragma once

#include "etr/core/random.hpp"
#include "etr/torus/distribution.hpp"

#ifdef ETR_DEFINE_OPTIMIZER
#include "etr/backend/threads.hpp"
#include "etr/torus/von_mises_draws.hpp"
#endif

namespace etr {

/// The Langevin proposal's noise is von Mises, not normal, so that its density on the torus is
/// known exactly.
struct LangevinSampler {
  int steps = 30;
  double step_size = 1.2;  ///< In units of each angle's least possible standard deviation.

  ETR_LAZY_API
  void advance(const TorusDistribution& distribution, const RandomStream& stream,
               TorusPoints& chains, int threads = 1) const;
};

#ifdef ETR_DEFINE_OPTIMIZER

namespace detail {

ETR_LAZY
Eigen::VectorXd proposal_concentration(const TorusDistribution& target, double step_size) {
  const Index n = target.dimension();
  Eigen::VectorXd stiffness = Polar(target.eta).kappa;
  for (Index j = 0; j < n; ++j) {
    if (target.coupled()) {
      stiffness[j] +=
          2 * std::hypot(target.interaction.col(j).norm(), target.interaction.col(n + j).norm());
    }
    // The best step shrinks as n^(-1/6).
    stiffness[j] = stiffness[j] * std::cbrt(static_cast<double>(n)) / (step_size * step_size) + 0.1;
  }
  return stiffness;
}

/// Where the drift takes each angle.
ETR_LAZY
Eigen::MatrixXd drifted(const TorusDistribution& target, const Eigen::VectorXd& stiffness,
                        const TorusPoints& points) {
  const Index n = target.dimension();
  const auto field = [&](Index j) -> Eigen::VectorXd {
    if (!target.coupled()) return Eigen::VectorXd::Zero(points.rows());
    const Eigen::VectorXd coupling = target.interaction.col(j);
    return points * coupling;
  };
  Eigen::MatrixXd angles = to_angles(points);
  for (Index j = 0; j < n; ++j) {
    const Eigen::VectorXd on_cos = field(j);
    const Eigen::VectorXd on_sin = field(n + j);
    for (Index i = 0; i < points.rows(); ++i) {
      const double slope = (target.eta[n + j] + 2 * on_sin[i]) * points(i, j) -
                           (target.eta[j] + 2 * on_cos[i]) * points(i, n + j);
      angles(i, j) += slope / (2 * stiffness[j]);
    }
  }
  return angles;
}

ETR_LAZY
void langevin_move(const TorusDistribution& target, const Eigen::VectorXd& stiffness,
                   const RandomStream& stream, TorusPoints& points) {
  const Index n = target.dimension();
  const Index count = points.rows();
  TorusPoints noise(count, 2 * n);
  for (Index j = 0; j < n; ++j) {
    draw_alike(stream.split(j), stiffness[j], entries(noise.col(j)), entries(noise.col(n + j)));
  }
  const TorusPoints proposal = to_torus(drifted(target, stiffness, points) + to_angles(noise));
  const Eigen::MatrixXd back = drifted(target, stiffness, proposal) - to_angles(points);

  Eigen::VectorXd log_ratio = target.log_density(proposal) - target.log_density(points);
  for (Index i = 0; i < count; ++i) {
    for (Index j = 0; j < n; ++j)
      log_ratio[i] += stiffness[j] * (std::cos(back(i, j)) - noise(i, j));
    if (std::log(stream.uniform(i)) < log_ratio[i]) points.row(i) = proposal.row(i);
  }
}

}  // namespace detail

ETR_LAZY_API
void LangevinSampler::advance(const TorusDistribution& distribution, const RandomStream& stream,
                              TorusPoints& chains, int threads) const {
  detail::require(steps >= 1, "steps is ", steps, ", but must be at least 1");
  detail::require(step_size > 0, "step_size is ", step_size, ", but must be positive");
  const Eigen::VectorXd stiffness = detail::proposal_concentration(distribution, step_size);
  detail::parallel_blocks(chains.rows(), detail::draw_block, threads, [&](Index row, Index rows) {
    TorusPoints block = chains.middleRows(row, rows);
    for (int step = 0; step < steps; ++step) {
      detail::langevin_move(distribution, stiffness, stream.split(row).split(step), block);
    }
    chains.middleRows(row, rows) = block;
  });
}

#endif

}  // namespace etr
