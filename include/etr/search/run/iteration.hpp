// One batch of points, and what they gave.
#pragma once

#include "etr/search/ranking.hpp"

namespace etr::detail {

struct Iteration {
  Eigen::MatrixXd unit;
  Eigen::MatrixXd points;
  Eigen::VectorXd values;  // with the sign that is minimised
  Eigen::MatrixXd constraints;

  [[nodiscard]] Score score(Index row) const { return score_of(values[row], constraints, row); }

  [[nodiscard]] Iteration part(Index first, Index count) const {
    Iteration some{unit.middleRows(first, count), points.middleRows(first, count),
                   values.segment(first, count), Eigen::MatrixXd(count, 0)};
    if (constraints.cols() > 0) some.constraints = constraints.middleRows(first, count);
    return some;
  }

  /// Empty if none has a value.
  [[nodiscard]] Eigen::VectorXd best_point() const {
    Eigen::VectorXd point;
    Score best;
    for (Index row = 0; row < values.size(); ++row) {
      if (score(row) < best) std::tie(best, point) = std::pair(score(row), points.row(row));
    }
    return point;
  }

  /// The mean of the feasible, finite values.
  [[nodiscard]] double mean() const {
    double sum = 0;
    double count = 0;
    for (Index row = 0; row < values.size(); ++row) {
      if (score(row).violation > 0 || !std::isfinite(values[row])) continue;
      sum += values[row];
      ++count;
    }
    return sum / count;
  }

  void serialize(Archive auto& archive) { archive(unit, points, values, constraints); }
};

}  // namespace etr::detail
