// The forms that objectives and constraints can take, and their evaluation on a batch of points.
#pragma once

#include <concepts>
#include <utility>
#include <vector>

#include "etr/backend/threads.hpp"
#include "etr/core/dense.hpp"

namespace etr {

template <class F>
concept PointObjective = requires(F& f, const Eigen::VectorXd& x) {
  { f(x) } -> std::convertible_to<double>;
};

/// Returns one number, or a vector of them. A point is feasible where all are <= 0.
template <class G>
concept PointConstraints = PointObjective<G> || requires(G& g, const Eigen::VectorXd& x) {
  { g(x) } -> std::convertible_to<Eigen::VectorXd>;
};

template <std::invocable<const Eigen::MatrixXd&> F>
struct Batch {
  F function;
};

/// Marks a function that takes a matrix with a point in each row, and returns a row for each point.
template <std::invocable<const Eigen::MatrixXd&> F>
Batch<F> batch(F function) {
  return {std::move(function)};
}

template <class F>
concept Batched = requires(F& f, const Eigen::MatrixXd& points) {
  { f.function(points) } -> std::convertible_to<Eigen::MatrixXd>;
};

template <class F>
concept Objective = Batched<F> || PointObjective<F>;

template <class G>
concept Constraints = Batched<G> || PointConstraints<G>;

namespace detail {

template <PointConstraints G>
Eigen::VectorXd as_vector(G& function, const Eigen::VectorXd& x) {
  if constexpr (PointObjective<G>) {
    return Eigen::VectorXd::Constant(1, function(x));
  } else {
    return function(x);
  }
}

/// Lets a const closure call a function that has state.
template <PointConstraints G>
struct Held {
  mutable G function;
};

/// A row of results for each point.
template <Constraints G>
Eigen::MatrixXd evaluate(G& function, const Eigen::MatrixXd& points, int threads) {
  const Index count = points.rows();
  Eigen::MatrixXd results;
  if constexpr (Batched<G>) {
    results = function.function(points);
    require(results.rows() == count, "a batch function returned ", results.rows(), " rows for ",
            count, " points");
  } else if constexpr (PointObjective<G>) {
    results.resize(count, 1);
    parallel_blocks(count, threads > 1 ? 1 : count, threads, [&](Index first, Index size) {
      Eigen::VectorXd x;
      for (Index i = first; i < first + size; ++i) {
        x = points.row(i);
        results(i) = function(std::as_const(x));
      }
    });
  } else {
    std::vector<Eigen::VectorXd> rows(count);
    parallel_for(count, threads, [&](Index i) {
      rows[i] = points.row(i);
      rows[i] = as_vector(function, rows[i]);
    });
    results.resize(count, rows[0].size());
    for (Index i = 0; i < count; ++i) {
      require(rows[i].size() == results.cols(), "the number of constraints changed from ",
              results.cols(), " to ", rows[i].size());
      results.row(i) = rows[i];
    }
  }
  return results;
}

}  // namespace detail

/// The constraints |h(x)| <= tolerance.
template <PointConstraints H>
auto equal_to_zero(H h, double tolerance) {
  detail::require(tolerance > 0, "the tolerance of an equality is ", tolerance,
                  ", but must be positive");
  return [held = detail::Held<H>{std::move(h)},
          tolerance](const Eigen::VectorXd& x) -> Eigen::VectorXd {
    const Eigen::VectorXd residual = detail::as_vector(held.function, x);
    Eigen::VectorXd sides(2 * residual.size());
    for (Index j = 0; j < residual.size(); ++j) {
      sides[2 * j] = residual[j] - tolerance;
      sides[2 * j + 1] = -residual[j] - tolerance;
    }
    return sides;
  };
}

/// Several sets of constraints as one.
template <PointConstraints... G>
auto all_of(G... sets) {
  return
      [... held = detail::Held<G>{std::move(sets)}](const Eigen::VectorXd& x) -> Eigen::VectorXd {
        std::vector<double> all;
        for (const Eigen::VectorXd& part : {detail::as_vector(held.function, x)...}) {
          all.insert(all.end(), part.data(), part.data() + part.size());
        }
        return Eigen::VectorXd::Map(all.data(), std::ssize(all));
      };
}

}  // namespace etr
