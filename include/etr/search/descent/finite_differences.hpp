// The gradients of an objective and its constraints, by finite differences.
#pragma once

#include "etr/search/descent.hpp"

namespace etr::detail {

/// A point with what it gave.
struct Probed {
  Eigen::VectorXd x;
  double value = 0;
  Eigen::VectorXd constraints;

  void serialize(Archive auto& archive) { archive(x, value, constraints); }
};

class FiniteDifferences {
 public:
  Eigen::VectorXd gradient;
  Eigen::MatrixXd normals;  // a column for each constraint
  bool central = false;     // twice the cost, but curvature adds no error

  void start(const Region& region, Index constraints) {
    gradient.setZero(region.dimension());
    normals.setZero(region.dimension(), constraints);
    shifts_.resize(0, 0);
    next_ = 0;
  }

  /// After start(): measures along the model's own axes, each so far that the value bends by about
  /// `bend`. That suits stiff and soft directions at once, but needs room all round.
  ETR_LAZY
  void follow(const Region& region, const Eigen::MatrixXd& inverse_hessian, double bend) {
    const Index n = region.dimension();
    if (n > most_at_once || !region.steps.empty()) return;
    const Cholesky root(inverse_hessian);
    if (root.info() != Eigen::Success) return;
    Eigen::MatrixXd shifts = root.matrixLLT();
    for (Index k = 0; k < n; ++k) {
      double longest = 0;
      for (Index j = k; j < n; ++j) longest = std::max(longest, std::abs(shifts(j, k)));
      const double scale =
          std::max(std::min(std::sqrt(bend), 1e-5 / longest),
                   1e-13 * std::max(1.0, std::abs(region.centre[k])) / shifts(k, k));
      for (Index j = 0; j < n; ++j) {
        const double shift = shifts(j, k) = j < k ? 0 : scale * shifts(j, k);
        if (!has_room(region, j, shift) || !has_room(region, j, -shift)) return;
      }
    }
    shifts_ = std::move(shifts);
  }

  /// Integers are left out. Many variables take several batches.
  void probe(const Region& region, Eigen::MatrixXd& points) {
    axes_.clear();
    for (; next_ < region.dimension() && std::ssize(axes_) < most_at_once; ++next_) {
      if (region.step(next_) == 0) axes_.push_back(next_);
    }
    while (next_ < region.dimension() && region.step(next_) > 0) ++next_;
    const Index count = std::ssize(axes_);
    points.resize(central ? 2 * count : count, region.dimension());
    for (Index j = 0; j < points.cols(); ++j)
      std::fill_n(&points(0, j), points.rows(), region.centre[j]);
    for (Index k = 0; k < count; ++k) {
      for (Index j = axes_[k]; j < (shifts_.size() > 0 ? count : axes_[k] + 1); ++j) {
        const double x = region.centre[j];
        double shift = shifts_.size() > 0 ? shifts_(j, k) : 4e-9 * std::max(1.0, std::abs(x));
        if (!has_room(region, j, shift)) shift = -shift;
        points(k, j) = region.folded(j, x + shift);
        if (central && has_room(region, j, -shift))
          points(count + k, j) = region.folded(j, x - shift);
      }
    }
  }

  /// Returns whether all have now been measured. The shifts, as they were rounded, form a triangle.
  bool update(const Region& region, const Probed& here, const Probes& probes) {
    const Index count = std::ssize(axes_);
    for (Index k = count; k-- > 0;) {
      const auto shift = [&](Index j) {
        return region.offset(j, central ? probes.points(count + k, j) : here.x[j],
                             probes.points(k, j));
      };
      const Index own = axes_[k];
      gradient[own] = probes.values[k] - (central ? probes.values[count + k] : here.value);
      for (Index c = 0; c < normals.cols(); ++c)
        normals(own, c) = probes.constraints(k, c) -
                          (central ? probes.constraints(count + k, c) : here.constraints[c]);
      for (Index j = own + 1; j < shifts_.rows(); ++j) {
        const double length = shift(j);
        gradient[own] -= length * gradient[j];
        for (Index c = 0; c < normals.cols(); ++c) normals(own, c) -= length * normals(j, c);
      }
      gradient[own] /= shift(own);
      for (Index c = 0; c < normals.cols(); ++c) normals(own, c) /= shift(own);
    }
    return next_ == region.dimension();
  }

  /// The gradient of the Lagrangian.
  ETR_LAZY
  [[nodiscard]] Eigen::VectorXd combined(const Eigen::VectorXd& multipliers) const {
    Eigen::VectorXd sum = gradient;
    sum.noalias() += normals * multipliers;
    return sum;
  }

  void serialize(Archive auto& archive) {
    archive(gradient, normals, central, shifts_, next_, axes_);
  }

 private:
  static constexpr Index most_at_once = 128;

  static bool has_room(const Region& region, Index j, double shift) {
    const double x = region.centre[j] + shift;
    return region.periodic[j] != 0 || (x >= region.low(j) && x <= region.high(j));
  }

  Eigen::MatrixXd shifts_;  // in its columns, or empty for one along each coordinate
  Index next_ = 0;
  std::vector<Index> axes_;  // of this batch
};

}  // namespace etr::detail
