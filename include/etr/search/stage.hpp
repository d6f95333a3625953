// A run has two stages: one explores the whole torus, and one refines what it found.
#pragma once

#include <concepts>
#include <vector>

#include "etr/core/random.hpp"
#include "etr/core/unpacking.hpp"
#include "etr/search/ranking.hpp"
#include "etr/torus/distribution.hpp"

namespace etr {

/// Where a stage starts, in unit coordinates.
struct Region {
  std::vector<int> periodic;  ///< 1 for each variable that wraps.
  Index population = 0;
  double tolerance = 0;
  Eigen::VectorXd centre{};    ///< Empty for a stage that explores.
  Eigen::VectorXd spread{};    ///< Standard deviations about the centre.
  double rough_tolerance = 0;  ///< The tolerance of a run that has not beaten the record.

  /// How far each coordinate may go, if not all lie in [0, 1]. A stage may keep to [0, 1] anyway.
  std::vector<std::array<double, 2>> limits{};
  std::vector<double> steps{};  ///< If there are integers: the width of a value, or 0 for a real.
  bool mirrored = false;        ///< Points should come in opposite pairs.
  std::vector<int> categorical{};  ///< If there are any: 1 for each integer that has no order.
  Index batch = 0;  ///< The points that are evaluated at once, if the caller has said.

  static constexpr auto released_members() {
    return std::tuple(&Region::periodic, &Region::population, &Region::tolerance, &Region::centre,
                      &Region::spread, &Region::rough_tolerance);
  }

  [[nodiscard]] Index dimension() const { return std::ssize(periodic); }
  [[nodiscard]] double low(Index j) const { return limits.empty() ? 0 : limits[j][0]; }
  [[nodiscard]] double high(Index j) const { return limits.empty() ? 1 : limits[j][1]; }
  [[nodiscard]] double step(Index j) const { return steps.empty() ? 0 : steps[j]; }

  [[nodiscard]] bool is_categorical(Index j) const {
    return !categorical.empty() && categorical[j] != 0;
  }

  /// The shorter way from one value of a coordinate to another.
  [[nodiscard]] double offset(Index j, double from, double to) const {
    return periodic[j] != 0 ? detail::centred_turns(to - from) : to - from;
  }

  /// Wraps a periodic coordinate, and reflects any other at its limits.
  [[nodiscard]] double folded(Index j, double x) const {
    if (x >= low(j) && x <= high(j)) return x;
    if (periodic[j] != 0) return x - std::floor(x);
    if (limits.empty()) return 2 * std::abs(detail::centred_turns(x / 2));
    return std::clamp(2 * (x < low(j) ? low(j) : high(j)) - x, low(j), high(j));
  }

  void serialize(Archive auto& archive) {
    archive(periodic, population, tolerance, centre, spread, rough_tolerance);
    if (detail::format_version(archive) > 1) archive(limits, steps, mirrored);
    if (detail::format_version(archive) > 2) archive(categorical, batch);
  }
};

/// One iteration's points in unit coordinates, ranked.
struct Generation {
  const Eigen::MatrixXd& points;
  const std::vector<Index>& order;
  Score first;  ///< The score of the first-ranked point.
  Score median;
  Score last;                       ///< Equal to `first` if the iteration showed nothing.
  Score record;                     ///< The best of all earlier runs.
  const Eigen::VectorXd& run_best;  ///< The best point of this run, or empty.
  RandomStream stream;
};

/// A stage's state, as an observer sees it.
struct Snapshot {
  double quantile;
  double radius;
  Eigen::VectorXd centre;  ///< In unit coordinates.
  CircularParameters distribution;
};

/// `sample` fills a population of rows with points of the unit cube. `update` then learns from
/// them, and returns whether to go on. A stage with `adopt(points)` can learn from others in their
/// place, which it drew earlier.
template <class T>
concept Stage =
    std::copyable<T> && requires(T& stage, const Region& region, RandomStream stream,
                                 Eigen::MatrixXd& points, const Generation& generation) {
      stage.start(region);
      stage.sample(stream, points, 1);
      { stage.update(generation) } -> std::convertible_to<bool>;
      { stage.snapshot() } -> std::convertible_to<Snapshot>;
    };

/// A stage that can say where refinement should start.
template <class T>
concept Exploration = Stage<T> && requires(const T& stage, const Generation& generation) {
  { stage.handover(generation) } -> std::convertible_to<Region>;
};

namespace detail {

/// A component without state need not have a `serialize`.
template <std::copyable Component>
void serialize_if_stateful(Archive auto& archive, Component& component) {
  if constexpr (requires { component.serialize(archive); }) component.serialize(archive);
}

}  // namespace detail
}  // namespace etr
