#include <array>
#include <chrono>
#include <limits>
#include <random>

#include <nlopt.hpp>
#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/sade.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>
#include <pagmo/problems/cec2006.hpp>

#include "peers.hpp"

namespace peers {
namespace {

struct Finished : std::exception {};

/// Counts evaluations, and ends the peer's run at the very one that reaches the target or a limit.
class Referee {
 public:
  explicit Referee(const Task& task) : task_(&task) {}

  double evaluate(const double* x) {
    ++outcome_.evaluations;
    return note(task_->objective(x));
  }

  void polish(const std::vector<double>& x) {
    if (task_->polish) note(task_->polish(x.data()));
  }

  [[nodiscard]] const Outcome& outcome() const { return outcome_; }
  [[nodiscard]] const Task& task() const { return *task_; }

 private:
  double note(double value) {
    outcome_.best = std::min(outcome_.best, value);
    outcome_.reached = outcome_.best <= task_->target;
    const bool late =
        outcome_.evaluations % 64 == 0 && std::chrono::steady_clock::now() - started_ >
                                              std::chrono::duration<double>(task_->max_seconds);
    if (outcome_.reached || late || outcome_.evaluations >= task_->max_evaluations)
      throw Finished();
    return value;
  }

  const Task* task_;
  Outcome outcome_{std::numeric_limits<double>::infinity(), 0, false};
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

struct PagmoProblem {
  Referee* referee = nullptr;

  [[nodiscard]] pagmo::vector_double fitness(const pagmo::vector_double& x) const {
    return {referee->evaluate(x.data())};
  }
  [[nodiscard]] std::pair<pagmo::vector_double, pagmo::vector_double> get_bounds() const {
    return {referee->task().lower, referee->task().upper};
  }
};

std::vector<double> run_pagmo(Peer peer, Referee& referee, int size, unsigned seed) {
  const double tolerance = referee.task().tolerance;
  // The usual limit of restarted evolution strategies, for runs that never settle.
  const auto n = static_cast<double>(referee.task().lower.size());
  const auto generations = referee.task().generations.value_or(
      static_cast<unsigned>(100 + 150 * (n + 3) * (n + 3) / std::sqrt(size)));
  const pagmo::population start(PagmoProblem{&referee}, size, seed);
  if (peer == Peer::cmaes) {
    return pagmo::cmaes(generations, -1, -1, -1, -1, 0.3, tolerance, tolerance, false, true, seed)
        .evolve(start)
        .champion_x();
  }
  return pagmo::sade(generations, 2, 1, tolerance, tolerance, false, seed)
      .evolve(start)
      .champion_x();
}

std::vector<double> run_crs2(Referee& referee, int size, unsigned seed) {
  const Task& task = referee.task();
  nlopt::srand(seed);
  nlopt::opt optimiser(nlopt::GN_CRS2_LM, task.lower.size());
  optimiser.set_lower_bounds(task.lower);
  optimiser.set_upper_bounds(task.upper);
  optimiser.set_population(std::max<unsigned>(size, task.lower.size() + 1));
  optimiser.set_ftol_abs(task.tolerance);
  optimiser.set_maxeval(static_cast<int>(task.generations.value_or(2000) + 1) * size);
  optimiser.set_min_objective([](unsigned, const double* x, double*,
                                 void* data) { return static_cast<Referee*>(data)->evaluate(x); },
                              &referee);
  std::mt19937 random(seed);
  std::vector<double> x(task.lower.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = std::uniform_real_distribution(task.lower[i], task.upper[i])(random);
  }
  try {
    double value = 0;
    optimiser.optimize(x, value);
  } catch (const std::runtime_error&) {
    throw Finished();  // NLopt reports the referee's exception as its own failure
  }
  return x;
}

}  // namespace

std::string name(Peer peer) {
  return std::array{"cmaes", "sade", "CRS2"}.at(static_cast<std::size_t>(peer));
}

Outcome solve(Peer peer, const Task& task, int population, int growth, unsigned seed) {
  Referee referee(task);
  std::mt19937 seeds(seed);
  try {
    for (;; population *= growth) {
      referee.polish(peer == Peer::crs2 ? run_crs2(referee, population, seeds())
                                        : run_pagmo(peer, referee, population, seeds()));
    }
  } catch (const Finished&) {
    return referee.outcome();
  }
}

Constrained cec2006(unsigned number) {
  const pagmo::cec2006 problem(number);
  auto [lower, upper] = problem.get_bounds();
  return {std::move(lower),
          std::move(upper),
          static_cast<int>(problem.get_nec()),
          static_cast<int>(problem.get_nic()),
          problem.fitness(problem.best_known())[0],
          [problem](const std::vector<double>& x) { return problem.fitness(x); }};
}

}  // namespace peers
