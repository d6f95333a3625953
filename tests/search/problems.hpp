// Small problems for the optimiser's tests.
#pragma once

#include <etr/optimize.hpp>

/// A plain function, so that all tests share one instance of each template.
using Function = std::function<double(const Eigen::VectorXd&)>;
using Functions = std::function<Eigen::VectorXd(const Eigen::VectorXd&)>;

using ByRanks =
    etr::Method<etr::TorusSearch<>, etr::ChartRefinement, etr::RelaxedRanking, etr::NoDescent>;

inline Eigen::VectorXd vector(const std::vector<double>& values) {
  Eigen::VectorXd result(values.size());
  std::ranges::copy(values, result.data());
  return result;
}

inline etr::Domain cube(int n) { return std::vector(n, etr::bounded(-5, 5)); }

/// Its minimum is 0, where every variable is 1.
inline Function bowl() {
  return [](const Eigen::VectorXd& x) {
    double sum = 0;
    for (const double value : x) sum += (value - 1) * (value - 1);
    return sum;
  };
}

inline Function rastrigin() {
  return [](const Eigen::VectorXd& x) {
    double sum = 0;
    for (const double value : x)
      sum += value * value + 10 * (1 - std::cos(etr::detail::two_pi * value));
    return sum;
  };
}

inline bool identical(const etr::Result& a, const etr::Result& b) {
  return a.value == b.value && a.evaluations == b.evaluations && a.restarts == b.restarts &&
         std::ranges::equal(etr::detail::entries(a.x), etr::detail::entries(b.x));
}
