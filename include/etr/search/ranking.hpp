// Orders candidates that have values and constraints. The search sees nothing but this order.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "etr/core/dense.hpp"
#include "etr/core/lanes.hpp"

namespace etr {

/// Less is better, violation first. NaN anywhere gives the default, which is the worst score.
struct Score {
  double violation = std::numeric_limits<double>::infinity();
  double value = std::numeric_limits<double>::infinity();

  auto operator<=>(const Score&) const = default;
  void serialize(Archive auto& archive) { archive(violation, value); }
};

/// Fills `order` with the rows, best first. `constraints` has a row for each value, and may have
/// no columns.
template <class T>
concept Ranking =
    requires(T& ranking, const Eigen::VectorXd& values, const Eigen::MatrixXd& constraints,
             std::vector<Index>& order) { ranking.rank(values, constraints, order); };

namespace detail {

/// The violation is the sum of the positive constraints, each divided by `scale(column)`.
template <std::invocable<Index> Scale>
Score score_of(double value, const Eigen::MatrixXd& constraints, Index row, const Scale& scale) {
  if (std::isnan(value)) return {};
  double violation = 0;
  for (Index j = 0; j < constraints.cols(); ++j) {
    if (std::isnan(constraints(row, j))) return {};
    if (constraints(row, j) > 0) violation += constraints(row, j) / scale(j);
  }
  return {std::min(violation, std::numeric_limits<double>::max()), value};
}

inline Score score_of(double value, const Eigen::MatrixXd& constraints, Index row) {
  return score_of(value, constraints, row, [](Index) { return 1.0; });
}

/// Each constraint's largest finite violation.
ETR_LAZY
Eigen::VectorXd largest_violations(const Eigen::MatrixXd& constraints) {
  Eigen::VectorXd largest = Eigen::VectorXd::Constant(constraints.cols(), 1e-300);
  for (Index j = 0; j < constraints.cols(); ++j) {
    for (const double g : constraints.col(j)) {
      if (g > largest[j] && std::isfinite(g)) largest[j] = g;
    }
  }
  return largest;
}

/// A value's rank is the number of smaller ones. For a few values, counting those in lanes beats a
/// sort, whose branches cannot be predicted. Leaves `order` alone if there is a tie or a NaN.
ETR_LAZY
bool rank_by_counting(const Eigen::VectorXd& values, std::vector<Index>& order) {
  const Index count = values.size();
  Eigen::VectorXd ranks(count);
  for (Index i = 0; i < count; i += lane_count) {
    const auto own = load<Lanes>(&values[i], count - i);
    Lanes rank{};
    for (const double other : entries(values)) rank = other < own ? rank + 1.0 : rank;
    store(rank, &ranks[i], count - i);
  }
  if (2 * ranks.sum() != static_cast<double>(count * (count - 1))) return false;
  for (Index i = 0; i < count; ++i) order[static_cast<Index>(ranks[i])] = i;
  return true;
}

/// Ties keep the order of their rows.
inline void sort_by_score(const std::vector<Score>& scores, std::span<Index> rows) {
  std::sort(rows.data(), rows.data() + rows.size(), [&](Index a, Index b) {
    return scores[a] == scores[b] ? a < b : scores[a] < scores[b];
  });
}

}  // namespace detail

/// The order of eq:penalty: feasible points by value, then the rest by normalised violation.
struct FeasibilityRanking {
  ETR_LAZY
  static void rank(const Eigen::VectorXd& values, const Eigen::MatrixXd& constraints,
                   std::vector<Index>& order) {
    const Index count = values.size();
    order.resize(count);
    if (constraints.cols() == 0 && count <= 128 && detail::rank_by_counting(values, order)) return;
    const Eigen::VectorXd largest = detail::largest_violations(constraints);
    std::vector<Score> scores(count);
    for (Index i = 0; i < count; ++i) {
      scores[i] = detail::score_of(values[i], constraints, i, [&](Index j) { return largest[j]; });
      order[i] = i;
    }
    detail::sort_by_score(scores, order);
  }
};

/// While few points are feasible, the least violating ones are ranked by value as though they were.
/// The search then follows the objective on its way to a thin feasible set, such as an equality's.
struct RelaxedRanking {
  double share = 0.3;  ///< Of the points, at least this many are ranked by value.

  ETR_LAZY
  void rank(const Eigen::VectorXd& values, const Eigen::MatrixXd& constraints,
            std::vector<Index>& order) const {
    FeasibilityRanking::rank(values, constraints, order);
    const std::span leaders(order.data(),
                            static_cast<std::size_t>(share * static_cast<double>(order.size())));
    if (leaders.empty() || constraints.cols() == 0) return;
    std::vector<Score> scores(order.size());
    for (const Index i : leaders) {
      if (detail::score_of(values[i], constraints, i) != Score{}) scores[i] = {0, values[i]};
    }
    detail::sort_by_score(scores, leaders);
  }
};

}  // namespace etr
