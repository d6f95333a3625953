// The variables of a problem, and the map onto them from the unit cube.
#pragma once

#include <cmath>
#include <initializer_list>
#include <utility>
#include <vector>

#include <Eigen/Core>

#include "etr/core/checks.hpp"

namespace etr {

struct Variable {
  double lower;
  double upper;
  bool periodic;

  bool operator==(const Variable&) const = default;
  void serialize(Archive auto& archive) { archive(lower, upper, periodic); }
};

/// A variable in [lower, upper].
inline Variable bounded(double lower, double upper) { return {lower, upper, false}; }

/// A variable in [lower, upper), whose two ends are the same point.
inline Variable periodic(double lower, double upper) { return {lower, upper, true}; }

inline Variable fixed(double value) { return {value, value, false}; }

/// The search works in unit coordinates: one number in [0, 1] for each variable that is not fixed.
class Domain {
 public:
  static constexpr Index most_free_variables = 500;

  Domain(std::initializer_list<Variable> variables) : Domain(std::vector<Variable>(variables)) {}

  // NOLINTNEXTLINE(google-explicit-constructor): a list of variables is a domain
  Domain(std::vector<Variable> variables) : variables_(std::move(variables)) {
    detail::require(!variables_.empty(), "the domain is empty: it has 0 variables");
    for (Index i = 0; i < size(); ++i) {
      const auto [lower, upper, wraps] = variables_[i];
      detail::require(std::isfinite(upper - lower), "variable ", i, " has bounds [", lower, ", ",
                      upper, "], but they and their difference must be finite");
      detail::require(lower <= upper, "variable ", i, " has lower bound ", lower,
                      " above its upper bound ", upper);
      if (lower < upper) free_.push_back(i);
    }
    detail::require(free_size() <= most_free_variables, "the domain has ", free_size(),
                    " free variables, but the limit is ", most_free_variables);
  }

  [[nodiscard]] Index size() const { return std::ssize(variables_); }
  [[nodiscard]] Index free_size() const { return std::ssize(free_); }
  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
  [[nodiscard]] Index free_index(Index j) const { return free_[j]; }
  [[nodiscard]] const Variable& free_variable(Index j) const { return variables_[free_[j]]; }

  /// Maps each row. Rounding never takes a point outside the bounds.
  void from_unit(const Eigen::MatrixXd& unit, Eigen::MatrixXd& points) const {
    points.resize(unit.rows(), size());
    for (Index i = 0, j = 0; i < size(); ++i) {
      const auto [lower, upper, wraps] = variables_[i];
      if (lower == upper) {
        std::fill_n(&points(0, i), points.rows(), lower);
        continue;
      }
      const double end = wraps ? lower : upper;
      for (Index row = 0; row < unit.rows(); ++row) {
        const double x = lower + unit(row, j) * (upper - lower);
        points(row, i) = x < upper ? x : end;
      }
      ++j;
    }
  }

  /// Throws if `start` lies outside the bounds. A periodic variable may be in any period.
  [[nodiscard]] Eigen::VectorXd wrapped(Eigen::VectorXd start) const {
    detail::require(start.size() == size(), "the start has ", start.size(),
                    " entries, but the domain has ", size(), " variables");
    for (Index i = 0; i < size(); ++i) {
      const auto [lower, upper, wraps] = variables_[i];
      double& x = start[i];
      if (wraps && lower < upper && std::isfinite(x)) {
        x -= (upper - lower) * std::floor((x - lower) / (upper - lower));
        if (x < lower || x >= upper) x = lower;
      }
      detail::require(x >= lower && x <= upper, "start[", i, "] is ", x, ", outside its bounds [",
                      lower, ", ", upper, "]");
    }
    return start;
  }

  [[nodiscard]] Eigen::VectorXd to_unit(const Eigen::VectorXd& point) const {
    Eigen::VectorXd unit(free_size());
    for (Index j = 0; j < free_size(); ++j) {
      const Variable& variable = free_variable(j);
      unit[j] = (point[free_[j]] - variable.lower) / (variable.upper - variable.lower);
    }
    return unit;
  }

  void serialize(Archive auto& archive) {
    archive(variables_);
    *this = Domain(variables_);
  }

 private:
  std::vector<Variable> variables_;
  std::vector<Index> free_;
};

}  // namespace etr
