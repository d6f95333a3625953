// Refinement in whitened charts. Each iteration lays a new torus over the neighbourhood,
// x = m + A sin(theta), with independent angles of one concentration. There sampling is exact, and
// the Fisher metric is diagonal and known. The natural-gradient step is absorbed into m and A.
#pragma once

#include "etr/core/dense.hpp"
#include "etr/search/run/chart_rates.hpp"
#include "etr/search/run/convergence.hpp"
#include "etr/search/run/frame.hpp"
#include "etr/torus/von_mises.hpp"
#include "etr/torus/von_mises_draws.hpp"

namespace etr {

class ChartRefinement {
 public:
  /// `radius` bounds the change of a chart's shape in one step, in the Fisher norm.
  explicit ChartRefinement(double radius = 1.0) : largest_radius_(radius) {}

  ETR_LAZY
  void start(const Region& region) {
    const Index n = region.dimension();
    region_ = region;
    frame_.start(region.spread, region.population);
    rates_ = {n, region.population, frame_.diagonal()};
    watch_ = {n, region.population, !region.steps.empty()};
    scale_path_ = drift_ = Eigen::VectorXd::Zero(n);
    sines_.setZero(region.population, n);
  }

  ETR_LAZY
  void sample(const RandomStream& stream, Eigen::MatrixXd& points, int /*threads*/) {
    static const double deviation = std::sqrt(detail::von_mises_moments(kappa).variance_sin);
    detail::draw_alike(stream, kappa, {}, detail::entries(sines_));
    sines_ /= deviation;
    for (Index i = 0; region_.mirrored && i < sines_.cols(); ++i) {
      for (Index k = 0, last = sines_.rows() - 1; k < last; ++k, --last)
        sines_(last, i) = -sines_(k, i);
    }
    frame_.map_rows(sines_, points);
    for (Index i = 0; i < points.cols(); ++i) {
      for (double& x : points.col(i)) x = region_.folded(i, region_.centre[i] + scale_ * x);
    }
  }

  /// A point from an earlier iteration may lie far out by now, and is then drawn in.
  ETR_LAZY
  void adopt(const Eigen::MatrixXd& points) {
    shift_.resize(points.cols());
    for (Index i = 0; i < points.cols(); ++i)
      region_.centre[i] = region_.folded(i, region_.centre[i]);
    for (Index k = 0; k < points.rows(); ++k) {
      for (Index i = 0; i < points.cols(); ++i)
        shift_[i] = region_.offset(i, region_.centre[i], points(k, i)) / scale_;
      frame_.whiten(shift_);
      shift_ *= std::min(1.0, (rates_.expected_norm + 1.5) / shift_.norm());
      for (Index i = 0; i < points.cols(); ++i) sines_(k, i) = shift_[i];
    }
  }

  ETR_LAZY
  bool update(const Generation& generation) {
    if (generation.first != generation.last) {
      weights_.setZero(region_.population + 1);
      for (Index rank = 0; rank < region_.population; ++rank)
        weights_[generation.order[rank]] = rates_.weights[rank];
      if (!region_.steps.empty()) centre_integers(generation);
      whitened_.resize(sines_.cols(), sines_.rows() + 1);
      whitened_.leftCols(sines_.rows()) = sines_.transpose();
      const double stride = move_centre();
      note_shape_gradient();
      if (frame_.is_due()) radius_ = std::hypot(radius_, frame_.reshape(largest_radius_));
      if (std::isnan(radius_)) return false;
      scale_ *= std::exp(std::min(1.0, rates_.scale_memory / rates_.scale_damping * (stride - 1)));
    }
    const double rough = generation.first < generation.record ? 0 : region_.rough_tolerance;
    return limit_spread() > std::max({region_.tolerance, rough, 1e-17}) &&
           !watch_.settled(generation);
  }

  /// The sine model on the domain's own torus that has this chart's covariance.
  ETR_LAZY
  [[nodiscard]] Snapshot snapshot() const {
    const Index n = region_.dimension();
    Eigen::VectorXd centre(n);
    CircularParameters circular{centre, centre};
    if (!frame_.diagonal()) circular.interaction.setZero(2 * n, 2 * n);
    const double unit = 1 / std::pow(detail::two_pi * scale_, 2);
    for (Index i = 0; i < n; ++i) {
      centre[i] = region_.folded(i, region_.centre[i]);
      circular.mu[i] = detail::two_pi * centre[i];
      circular.kappa[i] = unit / std::pow(frame_.spread(i), 2);
      if (frame_.diagonal()) continue;
      const Eigen::VectorXd precision = frame_.precision_column(i);
      circular.kappa[i] = unit * precision[i];
      for (Index j = 0; j < n; ++j)
        circular.interaction(n + j, n + i) = j == i ? 0 : -unit * precision[j];
    }
    return {LogRankSelection::quantile(), radius_, centre, circular};
  }

  void serialize(Archive auto& archive) {
    archive(region_, watch_, frame_, scale_, scale_path_, drift_, sines_, radius_);
    if (region_.population > 0)
      rates_ = {region_.dimension(), region_.population, frame_.diagonal()};
  }

 private:
  static constexpr double kappa = 64;
  static constexpr double widest_spread = 0.4;

  /// A selected point that has reached another whole number counts as lying in the middle of it.
  /// Otherwise the centre would creep up to the step between them, and stay there.
  ETR_LAZY
  void centre_integers(const Generation& generation) {
    for (Index rank = 0; rank < region_.population / 2; ++rank) {
      const Index k = generation.order[rank];
      step_ = sines_.row(k);
      frame_.map(step_, shift_);
      for (Index i = 0; i < shift_.size(); ++i) {
        const double width = region_.step(i);
        if (width == 0) continue;
        const double value = std::floor((region_.centre[i] + scale_ * shift_[i]) / width);
        if (value != std::floor(region_.centre[i] / width) && width > scale_ * frame_.spread(i))
          shift_[i] = ((value + 0.5) * width - region_.centre[i]) / scale_;
      }
      frame_.whiten(shift_);
      for (Index i = 0; i < shift_.size(); ++i) sines_(k, i) = shift_[i];
    }
  }

  /// The step of mu. Returns the length of its momentum, where 1 is that of a random walk.
  ETR_LAZY
  double move_centre() {
    whitened_.col(region_.population).setZero();
    positive_ = weights_.cwiseMax(0.0);
    step_.noalias() = whitened_ * positive_;
    frame_.map(step_, shift_);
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
  ETR_LAZY
  void note_shape_gradient() {
    const auto n = static_cast<double>(region_.dimension());
    const double decay = rates_.from_drift + rates_.from_samples * weights_.sum();
    frame_.whiten(shift_ = drift_);
    whitened_.col(region_.population) = shift_;
    weights_ *= rates_.from_samples;
    weights_[region_.population] = rates_.from_drift;
    // A bad sample counts as though it had the usual length, so that it cannot flatten the chart.
    for (Index k = 0; k < weights_.size(); ++k) {
      if (weights_[k] < 0) weights_[k] *= n / whitened_.col(k).squaredNorm();
    }
    frame_.note(whitened_, weights_, decay);
  }

  /// Stops a variable that does not matter from outgrowing its range, and an integer from freezing.
  /// Returns the widest spread of a real variable, or with none of those 1.
  ETR_LAZY
  double limit_spread() {
    const auto n = static_cast<double>(region_.dimension());
    double widest = -1;
    for (Index i = 0; i < region_.dimension(); ++i) {
      const double spread = scale_ * frame_.spread(i);
      const double least = region_.step(i) * std::min(0.2, rates_.selected / n);
      const double allowed =
          std::clamp(spread, least, widest_spread * (region_.high(i) - region_.low(i)));
      if (least == 0)
        widest = std::max(widest, region_.limits.empty()
                                      ? spread
                                      : spread / std::max(1.0, std::abs(region_.centre[i])));
      if (allowed == spread) continue;
      frame_.stretch(i, allowed / spread);
      drift_[i] *= std::min(1.0, allowed / spread);
    }
    return widest < 0 ? 1 : widest;
  }

  double largest_radius_;
  Region region_;  // its centre is m
  detail::ChartRates rates_;
  detail::ConvergenceWatch watch_;
  detail::Frame frame_;  // A is this times the scale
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
  Eigen::MatrixXd whitened_;  // a sample's sines in each column, and then the drift
};

}  // namespace etr
