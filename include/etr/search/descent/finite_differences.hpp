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

ETR_LAZY
Probed probed(const Probes& probes, Index row) {
  Probed point{probes.points.row(row), probes.values[row],
               Eigen::VectorXd(probes.constraints.cols())};
  for (Index c = 0; c < point.constraints.size(); ++c)
    point.constraints[c] = probes.constraints(row, c);
  return point;
}

inline bool has_room(const Region& region, Index j, double shift) {
  const double x = region.centre[j] + shift;
  return region.periodic[j] != 0 || (x >= region.low(j) && x <= region.high(j));
}

class FiniteDifferences {
 public:
  static constexpr double finest_step = 4e-9;

  Eigen::VectorXd gradient;
  Eigen::MatrixXd normals;     // a column for each constraint
  Eigen::VectorXd curvatures;  // along the coordinates, or NaN unless central differences gave them
  bool central = false;        // twice the cost, but curvature adds no error

  /// `step` is the shift along a coordinate, for a value of at most 1.
  void start(const Region& region, Index constraints, double step) {
    steps_.setConstant(region.dimension(), step);
    for (Index j = 0; j < steps_.size(); ++j)
      steps_[j] *= std::max(1.0, std::abs(region.centre[j]));
    bends_.setZero(region.dimension());
    curvatures.setConstant(region.dimension(), NAN);
    gradient.setZero(region.dimension());
    normals.setZero(region.dimension(), constraints);
    shifts_.resize(0, 0);
    next_ = 0;
  }

  /// After start(): measures along the model's own axes, each so far that the value bends by about
  /// `bend`. That suits stiff and soft directions at once, but needs room all round. With
  /// `coarse` values the steps are long, so the model's own bend is taken off each difference.
  ETR_LAZY
  void follow(const Region& region, const Eigen::MatrixXd& inverse_hessian, double bend,
              bool coarse) {
    const Index n = region.dimension();
    if (n > most_at_once) return;
    Eigen::MatrixXd metric = inverse_hessian;
    for (Index j = 0; j < n; ++j) metric(j, j) += region.step(j) > 0 ? 1 : 0;
    const Cholesky root(metric);
    if (root.info() != Eigen::Success) return;
    const double widest = coarse ? 0.02 : 1e-5;
    if (coarse) follow_coordinates(region, root, bend, widest);
    if (!region.steps.empty()) return;
    Eigen::VectorXd bends(n);
    Eigen::MatrixXd shifts = root.matrixLLT();
    for (Index k = 0; k < n; ++k) {
      double longest = 0;
      for (Index j = k; j < n; ++j) longest = std::max(longest, std::abs(shifts(j, k)));
      const double scale =
          std::max(std::min(std::sqrt(bend), widest / longest),
                   1e-13 * std::max(1.0, std::abs(region.centre[k])) / shifts(k, k));
      bends[k] = coarse ? 0.5 * scale * scale : 0;
      for (Index j = 0; j < n; ++j) {
        const double shift = shifts(j, k) = j < k ? 0 : scale * shifts(j, k);
        if (!has_room(region, j, shift) || !has_room(region, j, -shift)) return;
      }
    }
    shifts_ = std::move(shifts);
    bends_ = bends;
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
        double shift = shifts_.size() > 0 ? shifts_(j, k) : steps_[j];
        if (!has_room(region, j, shift)) shift = -shift;
        points(k, j) = region.folded(j, x + shift);
        // Beside a bound, a long difference takes both its points on one side.
        const double beyond = is_long(j) ? 2 * shift : 0;
        const double other = has_room(region, j, -shift) ? -shift : beyond;
        if (central) points(count + k, j) = region.folded(j, x + other);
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
      if (central && is_long(own)) {
        fit_parabolas(region, here, probes, k);
        continue;
      }
      gradient[own] =
          probes.values[k] - (central ? probes.values[count + k] : here.value + bends_[own]);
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
    if (format_version(archive) > 2) return archive(steps_, bends_, curvatures);
    steps_.setConstant(gradient.size(), finest_step);
    curvatures = bends_ = Eigen::VectorXd::Zero(gradient.size());
  }

 private:
  static constexpr Index most_at_once = 128;

  [[nodiscard]] bool is_long(Index j) const { return shifts_.size() == 0 && steps_[j] > 1e-5; }

  /// Through the centre and the two points of one coordinate.
  void fit_parabolas(const Region& region, const Probed& here, const Probes& probes, Index row) {
    const Index j = axes_[row];
    const Index other = row + std::ssize(axes_);
    const double a = region.offset(j, here.x[j], probes.points(row, j));
    const double b = region.offset(j, here.x[j], probes.points(other, j));
    const auto slope = [&](double centre, double first, double second) {
      return ((first - centre) * b / a - (second - centre) * a / b) / (b - a);
    };
    gradient[j] = slope(here.value, probes.values[row], probes.values[other]);
    curvatures[j] = 2 * ((probes.values[row] - here.value) / a - gradient[j]) / a;
    for (Index c = 0; c < normals.cols(); ++c)
      normals(j, c) =
          slope(here.constraints[c], probes.constraints(row, c), probes.constraints(other, c));
  }

  /// The same along the coordinates, for where there is no room.
  ETR_LAZY
  void follow_coordinates(const Region& region, const Cholesky& root, double bend, double widest) {
    Eigen::VectorXd axis(region.dimension());
    for (Index j = 0; j < axis.size(); ++j) {
      axis.setZero();
      axis[j] = 1;
      root.matrixL().solveInPlace(axis);
      const double curvature = axis.squaredNorm();
      steps_[j] = std::max(std::min(std::sqrt(bend / curvature), widest),
                           1e-13 * std::max(1.0, std::abs(region.centre[j])));
      bends_[j] = 0.5 * curvature * steps_[j] * steps_[j];
    }
  }

  Eigen::VectorXd steps_;  // along each coordinate
  Eigen::VectorXd bends_;  // what the model's curvature adds to each forward difference

  Eigen::MatrixXd shifts_;  // in its columns, or empty for one along each coordinate
  Index next_ = 0;
  std::vector<Index> axes_;  // of this batch
};

}  // namespace etr::detail
