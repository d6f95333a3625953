// The intensities, none of them negative, that fit a pattern best.
#pragma once

#include "etr/diffraction/profile/model.hpp"

namespace etr::detail {

/// By block pivoting, after Judice and Pires.
class Extraction {
 public:
  Eigen::VectorXd intensities;
  std::vector<int> positive;  // the places of those that are not held at 0
  double chi_squared = 0;

  /// `guess` is `positive` of a like model, if there is one.
  explicit Extraction(const ProfileModel& model, std::vector<int> guess = {})
      : positive(std::move(guess)), scales_(model.observed.size()) {
    constexpr int most_passes = 4;
    const Index count = scales_.size();
    const double least = count > 0 ? 1e-14 * model.normal.diagonal().maxCoeff() : 0;
    for (Index k = 0; k < count; ++k)
      scales_[k] = model.normal(k, k) > least ? 1 / std::sqrt(model.normal(k, k)) : 0;
    if (positive.empty()) positive = counting(count);
    // Later passes only take intensities out, so that they must end.
    for (int pass = 0;; ++pass) {
      factorise(model.normal);
      intensities = solve(model.observed);
      std::vector<int> next;
      for (int k = 0; k < count; ++k) {
        const bool wanted =
            intensities[k] == 0 && pass < most_passes &&
            scales_[k] * (model.observed[k] - model.normal.col(k).dot(intensities)) > 1;
        if (intensities[k] > 0 || wanted) next.push_back(k);
      }
      if (next == positive) break;
      positive = std::move(next);
    }
    chi_squared = model.residual(intensities).squaredNorm();
  }

  /// W x = right, for the positive intensities alone.
  [[nodiscard]] Eigen::VectorXd solve(const Eigen::VectorXd& right) const {
    Eigen::VectorXd part(std::ssize(positive));
    for (Index i = 0; const int k : positive) part[i++] = scales_[k] * right[k];
    if (!positive.empty()) factor_.solveInPlace(part);
    Eigen::VectorXd whole = Eigen::VectorXd::Zero(right.size());
    for (Index i = 0; const int k : positive) whole[k] = scales_[k] * part[i++];
    return whole;
  }

 private:
  void factorise(const Eigen::MatrixXd& normal) {
    constexpr double ridge = 1e-5;  // it shares an intensity among peaks that coincide
    const Index size = std::ssize(positive);
    Eigen::MatrixXd part = Eigen::MatrixXd::Zero(size, size);
    for (Index j = 0; j < size; ++j) {
      for (Index i = j; i < size; ++i)
        part(i, j) = scales_[positive[i]] * normal(positive[i], positive[j]) * scales_[positive[j]];
      part(j, j) = 1 + ridge;
    }
    if (size > 0) factor_.compute(part);
  }

  Eigen::VectorXd scales_;
  Cholesky factor_;
};

/// A model with its best intensities.
struct PawleyFit {
  ProfileModel model;
  Extraction extraction;

  PawleyFit(std::shared_ptr<const FitRange> range, const Profile& profile,
            std::vector<int> guess = {})
      : model(std::move(range), profile), extraction(model, std::move(guess)) {}

  /// The chi^2 of the background alone.
  [[nodiscard]] double signal() const { return model.range->signal.squaredNorm(); }

  /// The chi^2 that noise alone would leave, by the second differences of the residual.
  [[nodiscard]] double noise() const {
    constexpr double median_of_six_variances = 6 * 0.455;
    const Eigen::VectorXd rest = model.residual(extraction.intensities);
    std::vector<double> squares;
    for (Index k = 2; k < rest.size(); ++k)
      squares.push_back(std::pow(rest[k] - 2 * rest[k - 1] + rest[k - 2], 2));
    return median_of(squares) / median_of_six_variances * static_cast<double>(rest.size());
  }

  /// The share of the peaks, beyond the noise, that no intensities explain.
  [[nodiscard]] double unexplained() const {
    const double floor = std::min(noise(), extraction.chi_squared);
    return (extraction.chi_squared - floor) / std::max(signal() - floor, 1e-300);
  }
};

}  // namespace etr::detail
