// The axes of a chart, and how they learn: a lower triangular matrix, or for many variables a
// diagonal.
#pragma once

#include <optional>
#include <utility>

#include "etr/core/dense.hpp"

namespace etr::detail {

class Frame {
 public:
  static constexpr Index most_coupled = 500;

  void start(const Eigen::VectorXd& spread, Index population) {
    const Index n = spread.size();
    axes_.setZero(n, n > most_coupled ? 1 : n);
    for (Index i = 0; i < n; ++i) axes_(i, diagonal() ? 0 : i) = std::max(spread[i], 1e-12);
    change_.resize(0, 0);
    // Reshaping takes n^3 operations, so it waits for about n points, which take as many to draw.
    period_ = diagonal() ? 1 : std::max<Index>(1, n / population);
    waited_ = 0;
  }

  [[nodiscard]] bool diagonal() const { return axes_.cols() < axes_.rows(); }
  ETR_LAZY
  [[nodiscard]] double spread(Index i) const { return axes_.row(i).norm(); }
  ETR_LAZY
  void stretch(Index i, double factor) { axes_.row(i) *= factor; }

  /// Maps each row of `sines`.
  ETR_LAZY_API
  void map_rows(const Eigen::MatrixXd& sines, Eigen::MatrixXd& points) const;

  ETR_LAZY_API
  void map(const Eigen::VectorXd& whitened, Eigen::VectorXd& shift) const;

  ETR_LAZY_API
  void whiten(Eigen::VectorXd& shift) const;

  /// Of the inverse of the covariance. Only for a frame that is not diagonal.
  ETR_LAZY_API
  [[nodiscard]] Eigen::VectorXd precision_column(Index i) const;

  /// Adds sum w z z^T - decay I to the change of the whitened covariance, for the columns z.
  ETR_LAZY_API
  void note(const Eigen::MatrixXd& columns, const Eigen::VectorXd& weights, double decay);

  [[nodiscard]] bool is_due() const { return waited_ >= period_; }

  /// Shortens the change to the trust region, and whitens again: A becomes A L, where L L^T is
  /// I + change. Returns the change's length in the Fisher norm, or NaN if it has broken the frame.
  ETR_LAZY_API
  double reshape(double radius);

  void serialize(Archive auto& archive) {
    archive(axes_);
    if (format_version(archive) > 1) archive(change_, period_, waited_);
  }

 private:
  Eigen::MatrixXd axes_;    // one column if diagonal
  Eigen::MatrixXd change_;  // only its lower triangle
  Index period_ = 1;
  Index waited_ = 0;
  Eigen::MatrixXd weighted_;
  std::optional<Cholesky> root_;  // kept for its memory
};

#ifdef ETR_DEFINE_OPTIMIZER

ETR_LAZY_API
void Frame::map_rows(const Eigen::MatrixXd& sines, Eigen::MatrixXd& points) const {
  points.setZero();
  for (Index i = 0; i < points.cols(); ++i) {
    if (diagonal()) {
      for (Index k = 0; k < points.rows(); ++k) points(k, i) = axes_(i, 0) * sines(k, i);
    } else {
      points.col(i).noalias() += sines.leftCols(i + 1) * axes_.row(i).head(i + 1).transpose();
    }
  }
}

ETR_LAZY_API
void Frame::map(const Eigen::VectorXd& whitened, Eigen::VectorXd& shift) const {
  shift = whitened;
  if (!diagonal()) shift.noalias() = axes_ * whitened;
  for (Index i = 0; diagonal() && i < shift.size(); ++i) shift[i] *= axes_(i, 0);
}

ETR_LAZY_API
void Frame::whiten(Eigen::VectorXd& shift) const {
  if (!diagonal()) return axes_.triangularView<Eigen::Lower>().solveInPlace(shift);
  for (Index i = 0; i < shift.size(); ++i) shift[i] /= axes_(i, 0);
}

ETR_LAZY_API
Eigen::VectorXd Frame::precision_column(Index i) const {
  Eigen::VectorXd column = Eigen::VectorXd::Zero(axes_.rows());
  column[i] = 1;
  whiten(column);
  axes_.transpose().triangularView<Eigen::Upper>().solveInPlace(column);
  return column;
}

ETR_LAZY_API
void Frame::note(const Eigen::MatrixXd& columns, const Eigen::VectorXd& weights, double decay) {
  const Index n = axes_.rows();
  if (waited_++ == 0) change_.setZero(n, axes_.cols());
  for (Index j = 0; j < axes_.cols() && !diagonal(); ++j) {
    weighted_ = weights;
    for (Index k = 0; k < weights.size(); ++k) weighted_(k) *= columns(j, k);
    change_.col(j).tail(n - j).noalias() +=
        columns.bottomRightCorner(n - j, columns.cols()) * weighted_.col(0).tail(columns.cols());
  }
  for (Index k = 0; k < weights.size() && diagonal(); ++k) {
    for (Index i = 0; i < n; ++i) change_(i, 0) += weights[k] * columns(i, k) * columns(i, k);
  }
  for (Index i = 0; i < n; ++i) change_(i, diagonal() ? 0 : i) -= decay;
}

ETR_LAZY_API
double Frame::reshape(double radius) {
  const Index n = axes_.rows();
  double squares = change_.squaredNorm();
  for (Index i = 0; i < n; ++i) squares -= std::pow(change_(i, diagonal() ? 0 : i), 2) / 2;
  const double length = std::sqrt(squares);
  radius *= std::sqrt(static_cast<double>(std::exchange(waited_, 0)));
  if (length > radius) change_ *= radius / length;
  if (diagonal()) {
    for (Index i = 0; i < n; ++i) axes_(i, 0) *= std::exp(change_(i, 0) / 2);
    return std::min(length, radius);
  }
  change_.diagonal().array() += 1;
  if (!root_) root_.emplace();
  if (root_->compute(change_).info() != Eigen::Success) return NAN;
  // Both are lower triangular, so column j of the product needs only the corner from j on.
  change_.setZero();
  for (Index j = 0, m = n; m > 0; ++j, --m)
    change_.col(j).tail(m).noalias() +=
        axes_.bottomRightCorner(m, m) * root_->matrixLLT().col(j).tail(m);
  axes_.swap(change_);
  return std::min(length, radius);
}

#endif

}  // namespace etr::detail
