// The ask/tell loop, for an objective that can be called here.
#pragma once

#include "etr/search/objective.hpp"
#include "etr/search/optimizer.hpp"

namespace etr {
namespace detail {

inline Eigen::MatrixXd no_constraints(const Eigen::MatrixXd& points) { return {points.rows(), 0}; }

/// Gives a row of results for each row of points.
using BatchFunction = std::function<Eigen::MatrixXd(const Eigen::MatrixXd&)>;

/// `at_most` is as for Optimizer::ask().
template <SearchMethod M>
Result ask_and_tell(const BatchFunction& objective, const BatchFunction& constraints,
                    std::optional<Index> at_most, const Domain& domain, const Options& options,
                    const M& method, Goal goal) {
  Optimizer<M> optimizer(domain, options, method, goal);
  while (!optimizer.done()) {
    const Eigen::MatrixXd& points = optimizer.ask(at_most);
    const Eigen::MatrixXd values = objective(points);
    require(values.cols() == 1, "the objective returned ", values.cols(), " values for each point");
    optimizer.tell(values.col(0), constraints(points));
  }
  return optimizer.result();
}

#ifdef ETR_COMPILED
extern template Result ask_and_tell(const BatchFunction&, const BatchFunction&,
                                    std::optional<Index>, const Domain&, const Options&,
                                    const Method<>&, Goal);
#endif

template <Objective F, Constraints G, SearchMethod M>
Result optimize(F& objective, G&& constraints, const Domain& domain, const Options& options,
                const M& method, Goal goal) {
  // Against the clock, a slow objective must not be held to a whole iteration.
  const std::optional<Index> at_most =
      options.max_seconds && !Batched<F> ? std::optional<Index>(4 * options.threads) : std::nullopt;
  return ask_and_tell(
      [&](const Eigen::MatrixXd& points) { return evaluate(objective, points, options.threads); },
      [&](const Eigen::MatrixXd& points) { return evaluate(constraints, points, options.threads); },
      at_most, domain, options, method, goal);
}

}  // namespace detail

template <Objective F, SearchMethod M = Method<>>
Result minimize(F&& objective, const Domain& domain, const Options& options = {},
                const M& method = {}) {
  return detail::optimize(objective, batch(detail::no_constraints), domain, options, method,
                          Goal::minimize);
}

template <Objective F, Constraints G, SearchMethod M = Method<>>
Result minimize(F&& objective, G&& constraints, const Domain& domain, const Options& options = {},
                const M& method = {}) {
  return detail::optimize(objective, constraints, domain, options, method, Goal::minimize);
}

template <Objective F, SearchMethod M = Method<>>
Result maximize(F&& objective, const Domain& domain, const Options& options = {},
                const M& method = {}) {
  return detail::optimize(objective, batch(detail::no_constraints), domain, options, method,
                          Goal::maximize);
}

template <Objective F, Constraints G, SearchMethod M = Method<>>
Result maximize(F&& objective, G&& constraints, const Domain& domain, const Options& options = {},
                const M& method = {}) {
  return detail::optimize(objective, constraints, domain, options, method, Goal::maximize);
}

}  // namespace etr
