// The points that an evolution keeps, best first.
#pragma once

#include "etr/search/stage.hpp"

namespace etr {

/// A point in unit coordinates, with its score.
struct Individual {
  Eigen::VectorXd x;
  Score score;
  Index birth = 0;  ///< Its place in the order of evaluation.

  void serialize(Archive auto& archive) { archive(x, score, birth); }
};

namespace detail {

using Population = std::vector<Individual>;

/// The standard deviation of each coordinate. An angle is taken on the side of the best point.
ETR_LAZY
Eigen::VectorXd spread_of(const Population& population, const Region& region) {
  Eigen::VectorXd spread(region.dimension());
  const auto count = static_cast<double>(std::max<std::size_t>(population.size(), 1));
  for (Index j = 0; j < spread.size(); ++j) {
    double sum = 0;
    double squares = 0;
    for (const Individual& own : population) {
      const double offset = region.offset(j, population[0].x[j], own.x[j]);
      sum += offset;
      squares += offset * offset;
    }
    spread[j] = std::sqrt(std::max(0.0, squares - sum * sum / count) / count);
  }
  return spread;
}

}  // namespace detail
}  // namespace etr
