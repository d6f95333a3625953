// The least of a quadratic model within linear constraints and bounds, by an active set in the
// dual.
#pragma once

#include "etr/search/stage.hpp"

namespace etr::detail {

/// Minimises g.d + d^T H^-1 d / 2, subject to levels + normals^T d <= 0 and to the region's limits.
class ModelStep {
 public:
  Eigen::VectorXd step;
  Eigen::VectorXd multipliers;  // of the constraints
  bool consistent = true;       // false if the step is only a compromise between them

  /// `normals` has a column for each constraint. The step starts at the region's centre.
  ETR_LAZY
  ModelStep(const Eigen::MatrixXd& inverse_hessian, const Eigen::VectorXd& gradient,
            const Eigen::MatrixXd& normals, const Eigen::VectorXd& levels, const Region& region)
      : multipliers(levels.size()),
        metric_(&inverse_hessian),
        normals_(&normals),
        levels_(&levels),
        region_(&region) {
    step.noalias() = inverse_hessian * gradient;
    step *= -1;
    free_step_ = step;
    const Index most = std::min(step.size() + 20, most_active);
    for (Index pass = 0; pass < 4 * most && std::ssize(active_) < most; ++pass) {
      const Index worst = most_violated();
      if (worst < 0 || !activate(worst)) break;
      settle();
    }
    multipliers.setZero();
    for (const Row& row : active_) {
      if (row.id < levels.size()) multipliers[row.id] = row.weight / row.length;
      consistent =
          consistent && softness * row.weight * row.length <=
                            1e-4 * (std::abs(row.level) + row.length * std::abs(row.demand) * 1e-3);
    }
    for (Index j = 0; j < step.size(); ++j) {
      if (region.periodic[j] == 0)
        step[j] = std::clamp(step[j], region.low(j) - region.centre[j],
                             region.high(j) - region.centre[j]);
    }
  }

 private:
  static constexpr Index most_active = 300;  // further bounds only cut the step off
  static constexpr double softness = 1e-12;  // lets rows be dependent, or contradict each other

  /// A constraint, or after those a lower or an upper limit.
  struct Row {
    Index id;
    Eigen::VectorXd pull;  // H times its normal, over its length
    double level;
    double length;  // of its normal, by H
    double demand;  // its violation by the free step, over its length
    double weight = 0;
    std::vector<double> root{};  // its row of the Cholesky factor of the rows' products
  };

  ETR_LAZY
  [[nodiscard]] double along(Index id, const Eigen::VectorXd& v) const {
    const Index bound = id - levels_->size();
    if (bound < 0) return normals_->col(id).dot(v);
    return bound % 2 == 0 ? -v[bound / 2] : v[bound / 2];
  }

  [[nodiscard]] double level_of(Index id) const {
    const Index bound = id - levels_->size();
    if (bound < 0) return (*levels_)[id];
    const Index j = bound / 2;
    if (region_->periodic[j] != 0) return -HUGE_VAL;
    return bound % 2 == 0 ? region_->low(j) - region_->centre[j]
                          : region_->centre[j] - region_->high(j);
  }

  /// The constraint or limit that the step is farthest beyond, or -1 if all hold.
  ETR_LAZY
  [[nodiscard]] Index most_violated() const {
    Index worst = -1;
    double largest = 1e-13 * step.norm();
    for (Index id = 0; id < levels_->size() + 2 * step.size(); ++id) {
      double excess = level_of(id) + along(id, step);
      if (excess > 0 && id < levels_->size()) excess /= normals_->col(id).norm();
      const auto is_own = [id](const Row& row) { return row.id == id; };
      if (excess > largest && excess < HUGE_VAL &&
          std::none_of(active_.begin(), active_.end(), is_own))
        std::tie(largest, worst) = std::pair(excess, id);
    }
    return worst;
  }

  ETR_LAZY
  bool activate(Index id) {
    Row row{id, {}, level_of(id), 0, 0};
    const Index bound = id - levels_->size();
    if (bound < 0) {
      const Eigen::VectorXd normal = normals_->col(id);
      row.pull.noalias() = *metric_ * normal;
    } else {
      row.pull = metric_->col(bound / 2);
      row.pull *= bound % 2 == 0 ? -1 : 1;
    }
    row.length = std::sqrt(along(id, row.pull));
    if (!(row.length > 0)) return false;
    row.pull *= 1 / row.length;
    row.demand = (row.level + along(id, free_step_)) / row.length;
    active_.push_back(std::move(row));
    factor_from(active_.size() - 1);
    return true;
  }

  ETR_LAZY
  void factor_from(std::size_t first) {
    for (std::size_t i = first; i < active_.size(); ++i) {
      std::vector<double>& root = active_[i].root;
      root.resize(i + 1);
      for (std::size_t j = 0; j <= i; ++j) {
        double sum = along(active_[j].id, active_[i].pull) / active_[j].length;
        for (std::size_t k = 0; k < j; ++k) sum -= root[k] * active_[j].root[k];
        root[j] = j < i ? sum / active_[j].root[j] : std::sqrt(std::max(sum, softness));
      }
    }
  }

  /// The weights with which every active row just holds.
  [[nodiscard]] std::vector<double> balance() const {
    std::vector<double> weights(active_.size());
    for (std::size_t i = 0; i < weights.size(); ++i) {
      weights[i] = active_[i].demand;
      for (std::size_t k = 0; k < i; ++k) weights[i] -= active_[i].root[k] * weights[k];
      weights[i] /= active_[i].root[i];
    }
    for (std::size_t i = weights.size(); i-- > 0;) {
      weights[i] /= active_[i].root[i];
      for (std::size_t k = 0; k < i; ++k) weights[k] -= active_[i].root[k] * weights[i];
    }
    return weights;
  }

  /// Moves the weights towards their balance, and lets go of each row whose weight reaches 0.
  ETR_LAZY
  void settle() {
    while (true) {
      const std::vector<double> wanted = balance();
      double share = 1;
      std::size_t blocking = wanted.size();
      for (std::size_t i = 0; i < wanted.size(); ++i) {
        const double room = active_[i].weight / (active_[i].weight - wanted[i]);
        if (wanted[i] < 0 && room < share) std::tie(share, blocking) = std::pair(room, i);
      }
      for (std::size_t i = 0; i < wanted.size(); ++i)
        active_[i].weight += share * (wanted[i] - active_[i].weight);
      if (blocking == wanted.size()) break;
      active_.erase(active_.begin() + static_cast<Index>(blocking));
      factor_from(blocking);
    }
    step = free_step_;
    for (const Row& row : active_) step -= row.weight * row.pull;
  }

  const Eigen::MatrixXd* metric_;
  const Eigen::MatrixXd* normals_;
  const Eigen::VectorXd* levels_;
  const Region* region_;
  Eigen::VectorXd free_step_;
  std::vector<Row> active_;
};

}  // namespace etr::detail
