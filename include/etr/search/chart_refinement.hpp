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
    const Eigen::MatrixXd transposed = axes_.transpose();
    points = sines_.lazyProduct(transposed);
    for (Index i = 0; i < points.cols(); ++i) {
      for (double& x : points.col(i)) x = folded(i, region_.centre[i] + scale_ * x);
    }
  }

  bool update(const Generation& generation) {
    if (generation.first != generation.last) {
      Eigen::VectorXd weights(region_.population);
      for (Index rank = 0; rank < weights.size(); ++rank) {
        weights[generation.order[rank]] = rates_.weights[rank];
      }
      const double stride = move_centre(weights);
      if (!reshape(shape_gradient(weights))) return false;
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
  double move_centre(Eigen::VectorXd weights) {
    weights = weights.cwiseMax(0.0);
    const Eigen::VectorXd step = std::as_const(sines_).transpose() * weights;
    Eigen::VectorXd shift = axes_ * step;
    region_.centre += scale_ * shift;
    radius_ = step.norm();

    const auto remember = [&](Eigen::VectorXd& path, double memory, const Eigen::VectorXd& latest) {
      path = (1 - memory) * path + std::sqrt(memory * (2 - memory) * rates_.selected) * latest;
    };
    remember(scale_path_, rates_.scale_memory, step);
    const double stride = scale_path_.norm() / rates_.expected_norm;
    // While the scale is far too small, the drift would stretch the chart for no reason.
    if (stride > 1.4 + 2.0 / static_cast<double>(step.size() + 1)) shift.setZero();
    remember(drift_, rates_.drift_memory, shift);
    return stride;
  }

  /// The step of kappa and D, as the change of the sines' covariance:
  /// c1 (p p^T - I) + c2 sum w (z z^T - I), for the whitened drift p and the samples' sines z.
  [[nodiscard]] Eigen::MatrixXd shape_gradient(const Eigen::VectorXd& weights) const {
    const Index n = region_.dimension();
    const double c1 = rates_.from_drift;
    const double c2 = rates_.from_samples;
    Eigen::VectorXd p = drift_;
    axes_.triangularView<Eigen::Lower>().solveInPlace(p);
    const Eigen::MatrixXd z = sines_.transpose();
    Eigen::MatrixXd weighted = sines_;
    for (Index k = 0; k < weights.size(); ++k) {
      // A bad sample counts as though it had the usual length, so that it cannot flatten the chart.
      const double usual = weights[k] < 0 ? static_cast<double>(n) / z.col(k).squaredNorm() : 1;
      weighted.row(k) *= c2 * weights[k] * usual;
    }
    Eigen::MatrixXd change = z.lazyProduct(weighted);
    for (Index j = 0; j < n; ++j) change.col(j) += c1 * p[j] * p;
    change.diagonal().array() -= c1 + c2 * weights.sum();
    return change;
  }

  /// Shortens the step to the trust region, and whitens the chart again: A becomes A L, where
  /// L L^T = I + change.
  bool reshape(Eigen::MatrixXd change) {
    const double length = change.norm() / std::numbers::sqrt2;
    if (length > largest_radius_) change *= largest_radius_ / length;
    radius_ = std::hypot(radius_, std::min(length, largest_radius_));
    change.diagonal().array() += 1;
    const detail::Cholesky root(change);
    if (root.info() != Eigen::Success || std::isnan(length)) return false;
    // Both are lower triangular, so column j of the product needs only the corner from j on.
    change.setZero();
    for (Index j = 0, m = axes_.rows(); m > 0; ++j, --m)
      change.col(j).tail(m).noalias() =
          axes_.bottomRightCorner(m, m) * root.matrixLLT().col(j).tail(m);
    axes_.swap(change);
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
};

}  // namespace etr
