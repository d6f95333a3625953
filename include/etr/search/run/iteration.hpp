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
