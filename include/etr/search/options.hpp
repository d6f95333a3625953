// What a caller gives to a search, and what comes back.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string_view>

#include "etr/core/checks.hpp"
#include "etr/core/unpacking.hpp"
#include "etr/torus/circular_parameters.hpp"

namespace etr {

enum class Goal : std::uint8_t { minimize, maximize };

enum class Stop : std::uint8_t {
  running,
  converged,        ///< The last run that `restarts` allows has ended.
  target,           ///< A feasible point reached `target`.
  max_evaluations,  ///< The budget is spent.
  max_seconds,      ///< The time is up.
  observer,         ///< The observer asked to stop.
  infeasible,       ///< No point met the constraints; the result is the least violating one.
  plateau,          ///< Every point had the same value.
  all_nan,          ///< Every point gave NaN; the result's x is empty.
  undefined,        ///< Points met the constraints, but the objective was NaN at all of them.
  diverged,         ///< An unbounded variable ran off towards infinity.
};

inline std::string_view to_string(Stop stop) {
  constexpr std::array<std::string_view, 11> names{
      "running",    "converged", "target",  "max_evaluations", "max_seconds", "observer",
      "infeasible", "plateau",   "all_nan", "undefined",       "diverged"};
  return names.at(static_cast<std::size_t>(stop));
}

struct Result {
  Eigen::VectorXd x;
  double value = std::numeric_limits<double>::quiet_NaN();
  bool feasible = false;
  double violation = std::numeric_limits<double>::infinity();  ///< The sum over constraints.
  Index evaluations = 0;
  Index iterations = 0;
  Index restarts = 0;
  Stop stop = Stop::running;
  double standard_error = 0;  ///< Of the value, if the objective is noisy.

  static constexpr auto released_members() {
    return std::tuple(&Result::x, &Result::value, &Result::feasible, &Result::violation,
                      &Result::evaluations, &Result::iterations, &Result::restarts, &Result::stop);
  }

  void serialize(Archive auto& archive) {
    archive(x, value, feasible, violation, evaluations, iterations, restarts);
    if (detail::format_version(archive) > 1) archive(standard_error);
  }
};

/// The state after one iteration.
struct Progress {
  Result best;                      ///< What the search would return now.
  double iteration_best;            ///< The value of this iteration's first-ranked point.
  double iteration_mean;            ///< Over this iteration's feasible, finite values.
  bool refining;                    ///< False while the search is on the whole torus.
  double quantile;                  ///< q: the best 1/q of the points are selected.
  double radius;                    ///< The last step's length in the Fisher norm.
  Eigen::VectorXd centre;           ///< Where mu lies in the domain.
  CircularParameters distribution;  ///< Over the angles of the free variables.
};

enum class Next : std::uint8_t { proceed, stop };

/// Points in the rows, with a value and a row of any constraints for each.
struct Evaluations {
  Eigen::MatrixXd points{};
  Eigen::VectorXd values{};
  Eigen::MatrixXd constraints{};
};

struct Options {
  std::uint64_t seed = 0;
  std::optional<Index> max_evaluations{};
  std::optional<double> max_seconds{};
  std::optional<double> target{};
  /// Full runs after the first. By default 8, or as many as fit if evaluations or time are limited.
  std::optional<Index> restarts{};
  /// Points in each iteration of the first run. By default 4 + 3 ln n, for n free variables.
  std::optional<Index> population{};
  /// A guess. It is evaluated first, and the first run searches around it.
  std::optional<Eigen::VectorXd> start{};
  double start_spread = 0.1;  ///< Around the guess, as a fraction of each variable's range.
  double tolerance = 1e-13;   ///< A run ends when its spread is this fraction of each range.
  int threads = 1;
  std::function<Next(const Progress&)> observer{};
  /// In place of start_spread: a standard deviation for each variable, in its own units.
  std::optional<Eigen::VectorXd> start_spreads{};
  /// The same point may give different values. The result is then the centre of a distribution,
  /// and its value is the mean of fresh evaluations there.
  bool noisy = false;
  /// What is known already. The search goes on from these, and does not count them.
  Evaluations earlier{};

  static constexpr auto released_members() {
    return std::tuple(&Options::seed, &Options::max_evaluations, &Options::max_seconds,
                      &Options::target, &Options::restarts, &Options::population, &Options::start,
                      &Options::start_spread, &Options::tolerance, &Options::threads,
                      &Options::observer);
  }
};

namespace detail {

inline void validate(const Options& options) {
  constexpr Index most_points = 1'000'000;
  const Index population = options.population.value_or(4);
  require(population >= 4 && population <= most_points, "population is ", population,
          ", but must be from 4 to ", most_points);
  const Index evaluations = options.max_evaluations.value_or(1);
  require(evaluations >= 1, "max_evaluations is ", evaluations, ", but must be at least 1");
  const double seconds = options.max_seconds.value_or(1);
  require(seconds > 0, "max_seconds is ", seconds, ", but must be positive");
  const Index restarts = options.restarts.value_or(0);
  require(restarts >= 0, "restarts is ", restarts, ", but must be at least 0");
  require(!std::isnan(options.target.value_or(0)), "target is nan");
  require(options.start_spread > 0 && options.start_spread <= 1, "start_spread is ",
          options.start_spread, ", but must be above 0 and at most 1");
  require(options.start || !options.start_spreads, "start_spreads needs a start");
  require(options.tolerance >= 0, "tolerance is ", options.tolerance, ", but must be at least 0");
  require(options.threads >= 1, "threads is ", options.threads, ", but must be at least 1");
}

}  // namespace detail
}  // namespace etr
