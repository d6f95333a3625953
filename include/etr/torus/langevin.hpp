// The Metropolis-adjusted Langevin sampler, which moves all angles of a chain at once.
#pragma once

#include "etr/backend/threads.hpp"
#include "etr/torus/distribution.hpp"
#include "etr/torus/von_mises_draws.hpp"

namespace etr {

/// The Langevin proposal's noise is von Mises, not normal, so that its density on the torus is
/// known exactly.
struct LangevinSampler {
  int steps = 30;
  double step_size = 1.2;  ///< In units of each angle's least possible standard deviation.

  void advance(const TorusDistribution& distribution, const RandomStream& stream,
               TorusPoints& chains, int threads = 1) const {
    detail::require(steps >= 1, "steps is ", steps, ", but must be at least 1");
    detail::require(step_size > 0, "step_size is ", step_size, ", but must be positive");
    const Eigen::VectorXd stiffness = proposal_concentration(distribution);
    detail::parallel_blocks(chains.rows(), detail::draw_block, threads, [&](Index row, Index rows) {
      TorusPoints block(rows, chains.cols());
      detail::copy_rows(chains, row, rows, block, 0);
      for (int step = 0; step < steps; ++step) {
        move(distribution, stiffness, stream.split(row).split(step), block);
      }
      detail::copy_rows(block, 0, rows, chains, row);
    });
  }

 private:
  [[nodiscard]] Eigen::VectorXd proposal_concentration(const TorusDistribution& target) const {
    const Index n = target.dimension();
    Eigen::VectorXd stiffness = detail::Polar(target.eta).kappa;
    for (Index j = 0; j < n; ++j) {
      if (target.coupled()) {
        stiffness[j] += 2 * std::hypot(detail::norm(detail::column(target.interaction, j)),
                                       detail::norm(detail::column(target.interaction, n + j)));
      }
      // The best step shrinks as n^(-1/6).
      stiffness[j] =
          stiffness[j] * std::cbrt(static_cast<double>(n)) / (step_size * step_size) + 0.1;
    }
    return stiffness;
  }

  /// Where the drift takes each angle.
  static Eigen::MatrixXd drifted(const TorusDistribution& target, const Eigen::VectorXd& stiffness,
                                 const TorusPoints& points) {
    const Index n = target.dimension();
    const auto field = [&](Index j) {
      Eigen::VectorXd sum = detail::filled(points.rows(), target.eta[j]);
      for (Index k = 0; k < target.interaction.rows(); ++k) {
        detail::add(detail::entries(sum), 2 * target.interaction(k, j), detail::column(points, k));
      }
      return sum;
    };
    Eigen::MatrixXd angles = to_angles(points);
    for (Index j = 0; j < n; ++j) {
      const Eigen::VectorXd on_cos = field(j);
      const Eigen::VectorXd on_sin = field(n + j);
      for (Index i = 0; i < points.rows(); ++i) {
        angles(i, j) +=
            (on_sin[i] * points(i, j) - on_cos[i] * points(i, n + j)) / (2 * stiffness[j]);
      }
    }
    return angles;
  }

  static void move(const TorusDistribution& target, const Eigen::VectorXd& stiffness,
                   const RandomStream& stream, TorusPoints& points) {
    using detail::entries;
    const Index n = target.dimension();
    const Index count = points.rows();
    TorusPoints noise(count, 2 * n);
    for (Index j = 0; j < n; ++j) {
      detail::draw_alike(stream.split(j), stiffness[j], detail::column(noise, j),
                         detail::column(noise, n + j));
    }
    Eigen::MatrixXd forth = drifted(target, stiffness, points);
    detail::add(entries(forth), 1, entries(to_angles(noise)));
    const TorusPoints proposal = to_torus(forth);
    Eigen::MatrixXd back = drifted(target, stiffness, proposal);
    detail::add(entries(back), -1, entries(to_angles(points)));

    Eigen::VectorXd log_ratio = target.log_density(proposal);
    detail::add(entries(log_ratio), -1, entries(target.log_density(points)));
    for (Index i = 0; i < count; ++i) {
      for (Index j = 0; j < n; ++j)
        log_ratio[i] += stiffness[j] * (std::cos(back(i, j)) - noise(i, j));
      if (std::log(stream.uniform(i)) < log_ratio[i]) detail::copy_rows(proposal, i, 1, points, i);
    }
  }
};

}  // namespace etr
