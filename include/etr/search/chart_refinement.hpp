// Refinement in whitened charts. Each iteration lays a new torus over the neighbourhood,
// x = m + A sin(theta), with independent angles of one concentration. There sampling is exact, and
// the Fisher metric is diagonal and known. The natural-gradient step is absorbed into m and A.
#pragma once

#include "etr/core/dense.hpp"
#include "etr/search/run/chart_rates.hpp"
#include "etr/search/run/convergence.hpp"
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
    axes_.setZero(n, n);
    for (Index i = 0; i < n; ++i) axes_(i, i) = std::max(region.spread[i], 1e-12);
    scale_path_ = drift_ = Eigen::VectorXd::Zero(n);
    sines_.setZero(region.population, n);
  }

  void sample(const RandomStream& stream, Eigen::MatrixXd& points, int /*threads*/) {
    static const double deviation = std::sqrt(detail::von_mises_moments(kappa).variance_sin);
    detail::draw_alike(stream, kappa, {}, detail::entries(sines_));
    sines_ /= deviation;
    points.setZero();
    for (Index i = 0; i < points.cols(); ++i) {
      points.col(i).noalias() += sines_.leftCols(i + 1) * axes_.row(i).head(i + 1).transpose();
      for (double& x : points.col(i)) x = folded(i, region_.centre[i] + scale_ * x);
    }
  }

  bool update(const Generation& generation) {
    if (generation.first != generation.last) {
      weights_.resize(region_.population);
      for (Index rank = 0; rank < weights_.size(); ++rank)
        weights_[generation.order[rank]] = rates_.weights[rank];
      whitened_ = sines_.transpose();
      const double stride = move_centre();
      find_shape_gradient();
      if (!reshape()) return false;
      scale_ *= std::exp(std::min(1.0, rates_.scale_memory / rates_.scale_damping * (stride - 1)));
    }
    const double rough = generation.first < generation.record ? 0 : region_.rough_tolerance;
    return limit_spread() > std::max({region_.tolerance, rough, 1e-17}) &&
           !watch_.settled(generation);
  }

  /// The sine model on the domain's own torus that has this chart's covariance.
  [[nodiscard]] Snapshot snapshot() const {
    const Index n = region_.dimension();
    Eigen::VectorXd centre(n);
    CircularParameters circular{centre, centre, Eigen::MatrixXd::Zero(2 * n, 2 * n)};
    for (Index i = 0; i < n; ++i) {
      centre[i] = folded(i, region_.centre[i]);
      circular.mu[i] = detail::two_pi * centre[i];
      // A column of the angles' precision, (2 pi A)^-T (2 pi A)^-1.
      Eigen::VectorXd precision = Eigen::VectorXd::Zero(n);
      precision[i] = 1 / std::pow(detail::two_pi * scale_, 2);
      axes_.triangularView<Eigen::Lower>().solveInPlace(precision);
      axes_.transpose().triangularView<Eigen::Upper>().solveInPlace(precision);
      circular.kappa[i] = std::exchange(precision[i], 0.0);
      circular.interaction.col(n + i).tail(n) = -precision;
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
  double move_centre() {
    positive_ = weights_.cwiseMax(0.0);
    step_.noalias() = whitened_ * positive_;
    shift_.noalias() = axes_ * step_;
    region_.centre += scale_ * shift_;
    radius_ = step_.norm();

    const auto remember = [&](Eigen::VectorXd& path, double memory, const Eigen::VectorXd& latest) {
      path = (1 - memory) * path + std::sqrt(memory * (2 - memory) * rates_.selected) * latest;
    };
    remember(scale_path_, rates_.scale_memory, step_);
    const double stride = scale_path_.norm() / rates_.expected_norm;
    // While the scale is far too small, the drift would stretch the chart for no reason.
    if (stride > 1.4 + 2.0 / static_cast<double>(step_.size() + 1)) shift_.setZero();
    remember(drift_, rates_.drift_memory, shift_);
    return stride;
  }

  /// The step of kappa and D, as the change of the sines' covariance:
  /// c1 (p p^T - I) + c2 sum w (z z^T - I), for the whitened drift p and the samples' sines z.
  void find_shape_gradient() {
    const Index n = region_.dimension();
    const double c1 = rates_.from_drift;
    const double c2 = rates_.from_samples;
    const double decay = c1 + c2 * weights_.sum();
    Eigen::VectorXd& p = shift_ = drift_;
    axes_.triangularView<Eigen::Lower>().solveInPlace(p);
    const Eigen::MatrixXd& z = whitened_;
    // A bad sample counts as though it had the usual length, so that it cannot flatten the chart.
    for (Index k = 0; k < weights_.size(); ++k) {
      if (weights_[k] < 0) weights_[k] *= static_cast<double>(n) / z.col(k).squaredNorm();
    }
    weighted_ = c2 * weights_.asDiagonal() * sines_;
    change_ = z.lazyProduct(weighted_) + c1 * p.lazyProduct(p.transpose());
    change_.diagonal().array() -= decay;
  }

  /// Shortens the step to the trust region, and whitens the chart again: A becomes A L, where
  /// L L^T = I + change.
  bool reshape() {
    const double length = change_.norm() / std::numbers::sqrt2;
    if (length > largest_radius_) change_ *= largest_radius_ / length;
    radius_ = std::sqrt(radius_ * radius_ + std::pow(std::min(length, largest_radius_), 2));
    change_.diagonal().array() += 1;
    if (root_.compute(change_).info() != Eigen::Success || std::isnan(length)) return false;
    // Both are lower triangular, so column j of the product needs only the corner from j on.
    change_.setZero();
    for (Index j = 0, m = axes_.rows(); m > 0; ++j, --m)
      change_.col(j).tail(m).noalias() +=
          axes_.bottomRightCorner(m, m) * root_.matrixLLT().col(j).tail(m);
    axes_.swap(change_);
    return true;
  }

  /// Stops a variable that does not matter from outgrowing its range. Returns the widest spread.
  double limit_spread() {
    double widest = 0;
    for (Index i = 0; i < axes_.rows(); ++i) {
      const double spread = scale_ * axes_.row(i).norm();
      widest = std::max(widest, spread);
      if (spread <= widest_spread) continue;
      axes_.row(i) *= widest_spread / spread;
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

  // Room for one step's work, since allocating it would take a fifth of a small step's time.
  Eigen::VectorXd weights_;
  Eigen::VectorXd positive_;
  Eigen::VectorXd step_;
  Eigen::VectorXd shift_;
  Eigen::MatrixXd whitened_;  // a sample's sines in each column
  Eigen::MatrixXd weighted_;
  Eigen::MatrixXd change_;
  detail::Cholesky root_{Eigen::MatrixXd()};
};

}  // namespace etr
