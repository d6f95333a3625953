// The variables of a problem, and the map onto them from the unit cube.
#pragma once

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <utility>
#include <vector>

#include <Eigen/Core>

#include "etr/core/checks.hpp"
#include "etr/core/unpacking.hpp"

namespace etr {

struct Variable {
  double lower;
  double upper;
  bool periodic;
  bool integer = false;
  /// If the spread is positive, the search begins about the guess, and not over the whole range.
  double guess = 0;
  double spread = 0;
  bool logarithmic = false;
  bool categorical = false;  ///< An integer whose values have no order.

  static constexpr auto released_members() {
    return std::tuple(&Variable::lower, &Variable::upper, &Variable::periodic);
  }

  bool operator==(const Variable&) const = default;

  void serialize(Archive auto& archive) {
    archive(lower, upper, periodic);
    if (detail::format_version(archive) > 1) archive(integer, guess, spread);
    if (detail::format_version(archive) > 2) archive(logarithmic, categorical);
  }
};

/// A variable in [lower, upper].
inline Variable bounded(double lower, double upper) { return {lower, upper, false}; }

/// A variable in [lower, upper), whose two ends are the same point.
inline Variable periodic(double lower, double upper) { return {lower, upper, true}; }

inline Variable fixed(double value) { return {value, value, false}; }

/// One of the whole numbers in [lower, upper].
inline Variable integer(double lower, double upper) { return {lower, upper, false, true}; }

/// A positive number in [lower, upper], of which each decade is searched alike.
inline Variable logarithmic(double lower, double upper) {
  return {.lower = lower, .upper = upper, .periodic = false, .logarithmic = true};
}

/// One of so many choices that have no order, numbered from 0.
inline Variable categorical(Index count) {
  detail::require(count >= 1, "a categorical variable has ", count,
                  " choices, but needs at least 1");
  return {.lower = 0,
          .upper = static_cast<double>(count - 1),
          .periodic = false,
          .integer = true,
          .categorical = true};
}

/// Any number. The search begins about `guess`, at distances of about `spread`.
inline Variable unbounded(double guess, double spread) {
  detail::require(spread > 0, "the spread of an unbounded variable is ", spread,
                  ", but must be positive");
  return {-HUGE_VAL, HUGE_VAL, false, false, guess, spread};
}

namespace detail {

/// An unbounded variable goes no farther, so that its square is still a number.
inline constexpr double largest_real = 1e100;

/// The interval that a variable, or its logarithm, spans as its unit coordinate goes from 0 to 1.
struct UnitRange {
  double start;
  double width;
  bool logarithmic;

  explicit UnitRange(const Variable& v)
      : start(v.lower), width(v.upper - v.lower), logarithmic(v.logarithmic) {
    if (logarithmic)
      std::tie(start, width) = std::pair(std::log(v.lower), std::log(v.upper) - std::log(v.lower));
    if (v.integer) std::tie(start, width) = std::pair(v.lower - 0.5, width + 1);
    if (v.spread > 0) std::tie(start, width) = std::pair(v.guess - 2 * v.spread, 4 * v.spread);
  }

  [[nodiscard]] double unit_of(double x) const {
    return ((logarithmic ? std::log(x) : x) - start) / width;
  }

  /// The variable's change for each unit, near x.
  [[nodiscard]] double width_at(double x) const { return logarithmic ? x * width : width; }
};

inline void check_variable(Index i, const Variable& variable) {
  const auto [lower, upper, wraps] = variable;
  require(std::isfinite(upper - lower) || variable.spread > 0, "variable ", i, " has bounds [",
          lower, ", ", upper,
          "], but they and their difference must be finite; etr::unbounded has none");
  require(lower <= upper, "variable ", i, " has lower bound ", lower, " above its upper bound ",
          upper);
  require(!variable.integer || (lower == std::round(lower) && upper == std::round(upper) &&
                                std::max(-lower, upper) < 1e15),
          "variable ", i, " is an integer, but its bounds ", lower, " and ", upper,
          " are not whole numbers below 1e15");
  require(!variable.logarithmic || lower > 0, "variable ", i,
          " is logarithmic, but its lower bound ", lower, " is not positive");
  require(!variable.logarithmic || !(wraps || variable.integer || variable.spread != 0),
          "variable ", i, " is logarithmic, and so cannot be periodic, an integer or unbounded");
  require(!variable.categorical || (variable.integer && !wraps), "variable ", i,
          " is categorical, and so must be an integer that is not periodic");
  if (variable.spread == 0) return;
  require(variable.spread > 0 && variable.spread <= largest_real &&
              std::abs(variable.guess) <= largest_real && variable.guess >= lower &&
              variable.guess <= upper,
          "variable ", i, " has the guess ", variable.guess, " and the spread ", variable.spread,
          ", but needs a guess within its bounds and a positive spread, both at most 1e100");
  require(!wraps && !variable.integer, "variable ", i,
          " is periodic or an integer, and so cannot have a spread");
}

}  // namespace detail

/// The search works in unit coordinates: one number for each variable that is not fixed. It lies in
/// [0, 1], except that for an unbounded variable this is only two spreads either side of the guess.
class Domain {
 public:
  static constexpr Index most_free_variables = 100'000;

  Domain(std::initializer_list<Variable> variables) : Domain(std::vector<Variable>(variables)) {}

  // NOLINTNEXTLINE(google-explicit-constructor): a list of variables is a domain
  Domain(std::vector<Variable> variables) : variables_(std::move(variables)) {
    detail::require(!variables_.empty(), "the domain is empty: it has 0 variables");
    for (Index i = 0; i < size(); ++i) {
      detail::check_variable(i, variables_[i]);
      if (variables_[i].lower < variables_[i].upper) free_.push_back(i);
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
      const auto [start, width, logarithmic] = detail::UnitRange(variables_[i]);
      for (Index row = 0; row < unit.rows(); ++row) {
        const double along = start + unit(row, j) * width;
        const double x = std::max(lower, logarithmic ? std::exp(along) : along);
        points(row, i) = x < upper ? x : end;
      }
      // Adding 0 turns -0 into 0.
      for (Index row = 0; variables_[i].integer && row < unit.rows(); ++row)
        points(row, i) = std::round(points(row, i)) + 0.0;
      ++j;
    }
  }

  /// Throws if `start` lies outside the bounds by more than rounding. A periodic variable may be in
  /// any period, and an integer is rounded.
  [[nodiscard]] Eigen::VectorXd wrapped(Eigen::VectorXd start) const {
    return wrapped(std::move(start), "start");
  }

  /// An error calls the point by this name.
  [[nodiscard]] Eigen::VectorXd wrapped(Eigen::VectorXd start, std::string_view name) const {
    detail::require(start.size() == size(), name, " has ", start.size(),
                    " entries, but the domain has ", size(), " variables");
    for (Index i = 0; i < size(); ++i) {
      const auto [lower, upper, wraps] = variables_[i];
      double& x = start[i];
      if (wraps && lower < upper && std::isfinite(x)) {
        x -= (upper - lower) * std::floor((x - lower) / (upper - lower));
        if (x < lower || x >= upper) x = lower;
      }
      if (variables_[i].integer) x = std::round(x);
      const double slack = 1e-15 * (std::abs(lower) + std::abs(upper));
      detail::require(x >= lower - slack && x <= upper + slack && std::isfinite(x), name, "[", i,
                      "] is ", x, ", outside its bounds [", lower, ", ", upper, "]");
      x = std::clamp(x, lower, upper);
    }
    return start;
  }

  [[nodiscard]] Eigen::VectorXd to_unit(const Eigen::VectorXd& point) const {
    Eigen::VectorXd unit(free_size());
    for (Index j = 0; j < free_size(); ++j) {
      unit[j] = detail::UnitRange(free_variable(j)).unit_of(point[free_[j]]);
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
