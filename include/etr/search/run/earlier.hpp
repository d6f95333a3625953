// Evaluations that were made before the search, as it sees them.
#pragma once

#include "etr/search/domain.hpp"
#include "etr/search/options.hpp"
#include "etr/search/run/iteration.hpp"

namespace etr::detail {

/// Throws unless they fit the domain. `sign` turns a value into one that is minimised.
ETR_LAZY
Iteration iteration_of(Evaluations earlier, const Domain& domain, double sign) {
  auto& [points, values, constraints] = earlier;
  const Index count = points.rows();
  require(values.size() == count, "there are ", count, " earlier points, but ", values.size(),
          " values");
  require(constraints.cols() == 0 || constraints.rows() == count, "there are ", count,
          " earlier points, but ", constraints.rows(), " rows of constraints");
  if (constraints.cols() == 0) constraints.resize(count, 0);
  Eigen::MatrixXd unit(count, domain.free_size());
  for (Index row = 0; row < count; ++row) {
    const Eigen::VectorXd given = points.row(row);
    const Eigen::VectorXd x = domain.wrapped(given, text("earlier point ", row));
    for (Index i = 0; i < x.size(); ++i)
      require(!domain.variables()[i].integer || x[i] == given[i], "earlier point ", row, " has ",
              given[i], " for variable ", i, ", which is an integer");
    points.row(row) = x;
    if (unit.cols() > 0) unit.row(row) = domain.to_unit(x);
  }
  values *= sign;
  return {std::move(unit), std::move(points), std::move(values), std::move(constraints)};
}

}  // namespace etr::detail
