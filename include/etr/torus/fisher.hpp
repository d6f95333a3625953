// The Fisher metric and the natural gradient (eq:expF, eq:natGradEst).
#pragma once

#include <utility>

#include "etr/torus/statistics.hpp"
#include "etr/torus/von_mises.hpp"

namespace etr::detail {

/// A tangent vector, as coefficients of the statistics, and its Fisher norm.
struct NaturalGradient {
  Eigen::VectorXd direction;
  double length;
};

/// The covariance of the sufficient statistics, factorised.
class FisherMetric {
 public:
  ETR_LAZY
  explicit FisherMetric(Eigen::MatrixXd statistics) : mean_(statistics.cols()) {
    for (Index j = 0; j < mean_.size(); ++j) {
      mean_[j] = statistics.col(j).mean();
      statistics.col(j).array() -= mean_[j];
    }
    Eigen::MatrixXd covariance = Eigen::MatrixXd::Zero(mean_.size(), mean_.size());
    covariance.selfadjointView<Eigen::Lower>().rankUpdate(
        statistics.transpose(), 1 / static_cast<double>(statistics.rows()));
    const Eigen::VectorXd variances = covariance.diagonal();
    // The statistics of a narrow distribution are nearly dependent.
    for (int power = -10; power < 6; power += 2) {
      for (Index j = 0; j < variances.size(); ++j)
        covariance(j, j) = variances[j] + std::pow(10.0, power) * (variances[j] + 1e-30);
      if (factor_.compute(covariance).info() == Eigen::Success) break;
    }
  }

  [[nodiscard]] const Eigen::VectorXd& mean() const { return mean_; }

  ETR_LAZY
  [[nodiscard]] NaturalGradient natural_gradient(const Eigen::VectorXd& gradient) const {
    Eigen::VectorXd direction = gradient;
    factor_.solveInPlace(direction);
    const double square = direction.dot(gradient);
    return {std::move(direction), std::sqrt(std::max(0.0, square))};
  }

  /// The metric's smallest eigenvalue, by inverse iteration.
  ETR_LAZY
  [[nodiscard]] double smallest_eigenvalue() const {
    Eigen::VectorXd vector(mean_.size());
    for (Index k = 0; k < vector.size(); ++k) vector[k] = std::sin(static_cast<double>(k * k + 1));
    vector /= vector.norm();
    double growth = 0;
    for (int step = 0; step < 200; ++step) {
      factor_.solveInPlace(vector);
      const double previous = std::exchange(growth, vector.norm());
      vector /= growth;
      if (growth - previous < 1e-4 * growth) break;
    }
    return 1 / growth;
  }

 private:
  Eigen::VectorXd mean_;
  Cholesky factor_;
};

/// For independent angles the metric is diagonal and known, and needs no samples.
ETR_LAZY
NaturalGradient independent_natural_gradient(const Eigen::VectorXd& kappa,
                                             const Eigen::VectorXd& gradient) {
  const Index n = kappa.size();
  Eigen::VectorXd direction(2 * n);
  for (Index i = 0; i < n; ++i) {
    const VonMisesMoments moments = von_mises_moments(kappa[i]);
    direction[i] = gradient[i] / moments.variance_cos;
    direction[n + i] = gradient[n + i] / moments.variance_sin;
  }
  const double square = direction.dot(gradient);
  return {std::move(direction), std::sqrt(square)};
}

/// eq:adaSelEst: the selected samples' mean statistic, less that of all evaluated samples.
ETR_LAZY
Eigen::VectorXd fitness_gradient(const Eigen::MatrixXd& statistics, Eigen::VectorXd weights) {
  weights.array() -= weights.mean();
  Eigen::VectorXd padded = Eigen::VectorXd::Zero(statistics.rows());
  padded.head(weights.size()) = weights;
  return statistics.transpose() * padded;
}

}  // namespace etr::detail
