// Refinement in whitened charts. Each iteration lays a new torus over the neighbourhood,
// x = m + A sin(theta), with independent angles of one concentration. There sampling is exact, and
// the Fisher metric is diagonal and known. The natural-gradient step is absorbed into m and A.
#pragma once

#include "etr/backend/dense.hpp"
#include "etr/search/chart_rates.hpp"
#include "etr/search/convergence.hpp"
#include "etr/torus/von_mises.hpp"
#include "etr/torus/von_mises_draws.hpp"

namespace etr {

class ChartRefinement {
 public:
  /// `radius` bounds the change of a chart's shape in one step, in the Fisher norm.
  explicit ChartRefinement(double radius = 1.0) : largest_radius_(radius) {}

  void start(const Region& region) {
    const Index n = region.dimension();
    region_ = region;
    rates_ = {n, region.population};
    watch_ = {n, region.population};
    axes_ = detail::zeros(n, n);
    for (Index i = 0; i < n; ++i) axes_(i, i) = std::max(region.spread[i], 1e-12);
    scale_path_ = drift_ = detail::filled(n, 0);
    sines_ = detail::zeros(region.population, n);
  }

  void sample(const RandomStream& stream, Eigen::MatrixXd& points, int /*threads*/) {
    static const double deviation = std::sqrt(detail::von_mises_moments(kappa).variance_sin);
    detail::draw_alike(stream, kappa, {}, detail::entries(sines_));
    detail::scale(detail::entries(sines_), 1 / deviation);
    for (Index i = 0; i < points.cols(); ++i) {
      const detail::Span variable = detail::column(points, i);
      std::fill(variable.begin(), variable.end(), 0.0);
      for (Index k = 0; k <= i; ++k)
        detail::add(variable, scale_ * axes_(i, k), detail::column(sines_, k));
      for (double& x : variable) x = folded(i, region_.centre[i] + x);
    }
  }

  bool update(const Generation& generation) {
    if (generation.first != generation.last) {
      Eigen::VectorXd weights(region_.population);
      for (Index rank = 0; rank < weights.size(); ++rank) {
        weights[generation.order[rank]] = rates_.weights[rank];
      }
      const double stride = move_centre(weights);
      if (!reshape(shape_gradient(std::move(weights)))) return false;
      scale_ *= std::exp(std::min(1.0, rates_.scale_memory / rates_.scale_damping * (stride - 1)));
    }
    const double rough = generation.first < generation.record ? 0 : region_.rough_tolerance;
    return limit_spread() > std::max({region_.tolerance, rough, 1e-17}) &&
           !watch_.settled(generation);
  }

  /// The sine model on the domain's own torus that has this chart's covariance.
  [[nodiscard]] Snapshot snapshot() const {
    const Index n = region_.dimension();
    Eigen::VectorXd centre = detail::filled(n, 0);
    CircularParameters circular{centre, centre, detail::zeros(2 * n, 2 * n)};
    for (Index i = 0; i < n; ++i) {
      centre[i] = folded(i, region_.centre[i]);
      circular.mu[i] = detail::two_pi * centre[i];
      const detail::Span coupling = detail::column(circular.interaction, n + i, n);
      coupling[i] = -1 / std::pow(detail::two_pi * scale_, 2);
      detail::solve_factored(axes_, coupling);
      circular.kappa[i] = -std::exchange(coupling[i], 0.0);
    }
    return {LogRankSelection::quantile(), radius_, centre, circular};
  }

  void serialize(Archive auto& archive) {
    archive(region_, watch_, axes_, scale_, scale_path_, drift_, sines_, radius_);
    if (region_.population > 0) rates_ = {region_.dimension(), region_.population};
  }

 private:
  static constexpr double kappa = 64;
  static constexpr double widest_spread = 0.4;

  /// Wraps a periodic variable into [0, 1], and reflects a bounded one.
  [[nodiscard]] double folded(Index i, double x) const {
    if (x >= 0 && x <= 1) return x;
    if (region_.periodic[i] != 0) return x - std::floor(x);
    return 2 * std::abs(detail::centred_turns(x / 2));
  }

  /// The step of mu. Returns the length of its momentum, where 1 is that of a random walk.
  double move_centre(Eigen::VectorXd weights) {
    using detail::entries;
    for (double& weight : entries(weights)) weight = std::max(weight, 0.0);
    const Eigen::VectorXd step = detail::weighted_sum(sines_, weights);
    Eigen::VectorXd shift = detail::filled(step.size(), 0);
    for (Index k = 0; k < step.size(); ++k)
      detail::add(entries(shift), step[k], detail::column(axes_, k));
    detail::add(entries(region_.centre), scale_, entries(shift));
    radius_ = detail::norm(entries(step));

    const auto remember = [&](Eigen::VectorXd& path, double memory, const Eigen::VectorXd& latest) {
      detail::scale(entries(path), 1 - memory);
      detail::add(entries(path), std::sqrt(memory * (2 - memory) * rates_.selected),
                  entries(latest));
    };
    remember(scale_path_, rates_.scale_memory, step);
    const double stride = detail::norm(entries(scale_path_)) / rates_.expected_norm;
    // While the scale is far too small, the drift would stretch the chart for no reason.
    if (stride > 1.4 + 2.0 / static_cast<double>(step.size() + 1)) detail::scale(entries(shift), 0);
    remember(drift_, rates_.drift_memory, shift);
    return stride;
  }

  /// The step of kappa and D, as the change of the sines' covariance: their statistics are the
  /// products of sines. Only the lower triangle is set.
  [[nodiscard]] Eigen::MatrixXd shape_gradient(Eigen::VectorXd weights) const {
    using detail::column;
    using detail::entries;
    const Index n = region_.dimension();
    double decay = rates_.from_drift;
    for (Index i = 0; i < weights.size(); ++i) {
      decay += weights[i] *= rates_.from_samples;
      if (weights[i] >= 0) continue;
      double square = 0;
      for (Index k = 0; k < n; ++k) square += sines_(i, k) * sines_(i, k);
      weights[i] *= static_cast<double>(n) / square;
    }
    Eigen::VectorXd drift = drift_;
    detail::solve_lower(axes_, entries(drift));
    Eigen::MatrixXd change = detail::zeros(n, n);
    Eigen::VectorXd weighted(weights.size());
    for (Index j = 0; j < n; ++j) {
      detail::multiply(entries(weights), column(sines_, j), entries(weighted));
      for (Index i = j; i < n; ++i) {
        change(i, j) = detail::dot(entries(weighted), column(sines_, i)) +
                       rates_.from_drift * drift[i] * drift[j];
      }
      change(j, j) -= decay;
    }
    return change;
  }

  /// Shortens the step to the trust region, and whitens the chart again.
  bool reshape(Eigen::MatrixXd change) {
    using detail::column;
    const Index n = region_.dimension();
    double square = detail::dot(detail::entries(change), detail::entries(change));
    for (Index j = 0; j < n; ++j) square -= change(j, j) * change(j, j) / 2;
    const double length = std::min(std::sqrt(square), largest_radius_);
    if (length == largest_radius_)
      detail::scale(detail::entries(change), length / std::sqrt(square));
    radius_ = std::sqrt(radius_ * radius_ + length * length);
    for (Index j = 0; j < n; ++j) change(j, j) += 1;
    if (!detail::cholesky(change)) return false;
    for (Index j = 0; j < n; ++j) {
      detail::scale(column(axes_, j, j), change(j, j));
      for (Index k = j + 1; k < n; ++k)
        detail::add(column(axes_, j, k), change(k, j), column(axes_, k, k));
    }
    return true;
  }

  /// Stops a variable that does not matter from outgrowing its range. Returns the widest spread.
  double limit_spread() {
    double widest = 0;
    for (Index i = 0; i < axes_.rows(); ++i) {
      double square = 0;
      for (Index k = 0; k <= i; ++k) square += axes_(i, k) * axes_(i, k);
      const double spread = scale_ * std::sqrt(square);
      widest = std::max(widest, spread);
      if (spread <= widest_spread) continue;
      for (Index k = 0; k <= i; ++k) axes_(i, k) *= widest_spread / spread;
      drift_[i] *= widest_spread / spread;
    }
    return widest;
  }

  double largest_radius_;
  Region region_;  // its centre is m
  detail::ChartRates rates_;
  detail::ConvergenceWatch watch_;
  Eigen::MatrixXd axes_;  // lower triangular; A is this times the scale
  double scale_ = 1;
  Eigen::VectorXd scale_path_;
  Eigen::VectorXd drift_;
  Eigen::MatrixXd sines_;  // of unit variance
  double radius_ = 0;
};

}  // namespace etr
