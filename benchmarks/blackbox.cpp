// etr::minimize with default options, beside pagmo and NLopt.
// Usage: bench-blackbox smooth|periodic|cec [SEEDS]
#include <etr/optimize.hpp>

#include "functions.hpp"
#include "peers.hpp"
#include "table.hpp"

namespace {

using bench::Function;
using Eigen::VectorXd;
using peers::Outcome;
using peers::Peer;

Outcome by_etr(const Function& function, long budget, unsigned seed) {
  const etr::Result result =
      etr::minimize(function.value, function.variables,
                    {.seed = seed, .max_evaluations = budget, .target = function.target});
  return {result.value, result.evaluations, result.stop == etr::Stop::target};
}

/// Evolution strategies get their usual population, doubled at each restart.
Outcome by_peer(Peer peer, const Function& function, long budget, unsigned seed) {
  const int n = static_cast<int>(function.variables.size());
  peers::Task task{
      [&](const double* x) { return function.value(Eigen::Map<const VectorXd>(x, n)); },
      {},
      {},
      function.target,
      budget};
  for (const etr::Variable& variable : function.variables) {
    task.lower.push_back(variable.lower);
    task.upper.push_back(variable.upper);
  }
  if (peer == Peer::sade) return peers::solve(peer, task, 50, 1, seed);
  if (peer == Peer::crs2) return peers::solve(peer, task, 10 * (n + 1), 1, seed);
  return peers::solve(peer, task, 4 + static_cast<int>(3 * std::log(n)), 2, seed);
}

struct Tally {
  long successes = 0;
  double evaluations = 0;  // the median, where a failure counts as the whole budget
  double best = 0;         // the median of the best values

  [[nodiscard]] std::string cell(int seeds, bool with_best = false) const {
    if (successes == 0 && with_best)
      return bench::out_of(0, seeds) + ", at " + bench::fixed(best, 2);
    return bench::out_of(successes, seeds) +
           (2 * successes > seeds ? " (" + bench::fixed(evaluations, 0) + ")" : "");
  }
};

template <std::invocable<unsigned> Run>
Tally tally(int seeds, const Run& run) {
  std::vector<Outcome> outcomes(seeds);
  etr::detail::parallel_for(seeds, etr::detail::available_threads(),
                            [&](etr::Index seed) { outcomes[seed] = run(seed); });
  std::vector<double> counts(seeds);
  std::vector<double> values(seeds);
  std::ranges::transform(outcomes, counts.begin(), &Outcome::evaluations);
  std::ranges::transform(outcomes, values.begin(), &Outcome::best);
  return {std::ranges::count_if(outcomes, &Outcome::reached), bench::median(counts),
          bench::median(values)};
}

void smooth(int seeds) {
  bench::heading({"Function", "n", "etr", "cmaes", "Ratio"});
  const auto compare = [seeds](const std::string& name, int n) {
    constexpr long budget = 1'000'000;
    const Tally ours = tally(
        seeds, [&](unsigned seed) { return by_etr(bench::smooth(name, n, seed), budget, seed); });
    const Tally theirs = tally(seeds, [&](unsigned seed) {
      return by_peer(Peer::cmaes, bench::smooth(name, n, seed), budget, seed);
    });
    bench::row({name, std::to_string(n), ours.cell(seeds), theirs.cell(seeds),
                bench::fixed(ours.evaluations / theirs.evaluations, 2)});
  };
  for (const char* name : {"sphere", "ellipsoid", "Rosenbrock"}) {
    for (const int n : {10, 30}) compare(name, n);
  }
  const Tally large = tally(seeds, [](unsigned seed) {
    return by_etr(bench::smooth("sphere", 100, seed), 100'000, seed);
  });
  bench::row({"sphere", "100", large.cell(seeds), "", ""});
}

void periodic(int seeds) {
  bench::heading({"Problem", "Budget", "etr", "sade", "CRS2"});
  for (const char* name : {"Lavor-Maculan", "AB protein", "Thomson", "phase synchronisation"}) {
    std::vector<Function> instances(seeds);
    for (int seed = 0; seed < seeds; ++seed) instances[seed] = bench::periodic(name, seed);
    const long budget = 10'000 * std::ssize(instances[0].variables);
    std::vector<std::string> cells{name, std::to_string(budget)};
    cells.push_back(tally(seeds, [&](unsigned seed) {
                      return by_etr(instances[seed], budget, seed);
                    }).cell(seeds, true));
    for (const Peer peer : {Peer::sade, Peer::crs2}) {
      cells.push_back(tally(seeds, [&](unsigned seed) {
                        return by_peer(peer, instances[seed], budget, seed);
                      }).cell(seeds, true));
    }
    bench::row(cells);
  }
}

Outcome solve_constrained(const peers::Constrained& problem, unsigned seed) {
  std::vector<etr::Variable> variables(problem.lower.size());
  std::ranges::transform(problem.lower, problem.upper, variables.begin(), etr::bounded);
  const auto part = [&problem](int first, int count) {
    return [&problem, first, count](const VectorXd& x) -> VectorXd {
      return Eigen::Map<const VectorXd>(problem.evaluate({x.begin(), x.end()}).data() + first,
                                        count);
    };
  };
  const etr::Result result = etr::minimize(
      [&](const VectorXd& x) { return part(0, 1)(x)[0]; },
      etr::all_of(etr::equal_to_zero(part(1, problem.equalities), 1e-4),
                  part(1 + problem.equalities, problem.inequalities)),
      variables, {.seed = seed, .max_evaluations = 500'000, .target = problem.best_known + 1e-4});
  return {result.value, result.evaluations, result.stop == etr::Stop::target};
}

void cec(int seeds) {
  for (const bool with_equalities : {false, true}) {
    bench::heading({with_equalities ? "With equalities" : "Inequalities only", "n", "etr"});
    long successes = 0;
    long runs = 0;
    for (unsigned number = 1; number <= 24; ++number) {
      const peers::Constrained problem = peers::cec2006(number);
      if ((problem.equalities > 0) != with_equalities) continue;
      const Tally ours =
          tally(seeds, [&](unsigned seed) { return solve_constrained(problem, seed); });
      bench::row({(number < 10 ? "g0" : "g") + std::to_string(number),
                  std::to_string(problem.lower.size()), ours.cell(seeds)});
      successes += ours.successes;
      runs += seeds;
    }
    bench::row(
        {"all", "",
         bench::fixed(100.0 * static_cast<double>(successes) / static_cast<double>(runs), 1) +
             "%"});
  }
}

}  // namespace

int main(int count, char** words) {
  return bench::run(count, words, 25, {{"smooth", smooth}, {"periodic", periodic}, {"cec", cec}});
}
