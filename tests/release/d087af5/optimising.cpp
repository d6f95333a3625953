// Integers, unbounded variables, noise, workers, descents and penalties, as the manual gave them.
#include <etr/io/state.hpp>
#include <etr/optimize.hpp>

#include "../0d43877/expect.hpp"

namespace {

double bowl(const Eigen::VectorXd& x) { return std::pow(x[0] - 42, 2) + std::abs(x[1] - 3); }

void variables() {
  const etr::Variable whole = etr::integer(1, 9);
  const etr::Variable any = etr::unbounded(40, 10);
  const etr::Variable named{
      .lower = 0, .upper = HUGE_VAL, .periodic = false, .integer = false, .guess = 1, .spread = 2};
  expect(whole.integer && any.guess == 40 && any.spread == 10 && named != any, "variables");
  const etr::Options options{.max_evaluations = 600,
                             .start = Eigen::VectorXd{{30.0, 5.0}},
                             .start_spreads = Eigen::VectorXd{{5.0, 2.0}},
                             .noisy = false};
  const etr::Result best = etr::minimize(bowl, {any, whole}, options);
  expect(near(best.x[0], 42, 1e-3) && best.x[1] == 3 && best.standard_error == 0, "a minimum");
  expect(etr::to_string(etr::Stop::undefined) == "undefined" &&
             etr::to_string(etr::Stop::diverged) == "diverged",
         "reasons to stop");
}

void workers() {
  const etr::Domain domain{etr::bounded(0, 50), etr::integer(1, 9)};
  const etr::Options options{.max_evaluations = 300, .noisy = true};
  etr::Optimizer first(domain, options);
  const std::optional<etr::Proposal> out = first.propose();
  etr::Optimizer second(domain, options);
  etr::restore(second, etr::state_of(first));
  const auto [id, x] = second.pending().at(0);
  expect(id == out->id && x == out->x, "a pending point");
  second.report(id, bowl(x), Eigen::VectorXd());
  while (const auto next = second.propose()) second.report(next->id, bowl(next->x));
  expect(second.done() && second.result().value < 9, "a noisy search");
}

/// Looks once at where it was started.
struct OneProbe {
  int* probed;
  etr::Region from{};

  static bool suits(const etr::Region& region) {
    return region.limits.empty() && region.steps.empty() && !region.mirrored &&
           region.low(0) == 0 && region.high(0) == 1 && region.step(0) == 0;
  }
  void start(const etr::Region& region) { from = region; }
  void probe(Eigen::MatrixXd& points) const {
    points.resize(1, 1);
    points(0, 0) = from.folded(0, from.centre[0] + from.offset(0, 0.5, 0.5));
  }
  bool update(const etr::Probes& probes) const {
    const auto& [points, values, constraints, record] = probes;
    *probed += static_cast<int>(points.rows() == values.size() && constraints.cols() == 1 &&
                                record == probes.record);
    return false;
  }
};

void components() {
  static_assert(etr::Descent<OneProbe> && etr::Descent<etr::QuasiNewton> &&
                etr::Descent<etr::NoDescent>);
  static_assert(etr::Penalty<etr::AugmentedLagrangian> && etr::Penalty<etr::NoPenalty>);
  int probed = 0;
  const etr::Method<etr::TorusSearch<>, etr::ChartRefinement, etr::RelaxedRanking, OneProbe,
                    etr::NoPenalty>
      method{.descent = {&probed}, .penalty = {}};
  const auto line = [](const Eigen::VectorXd& x) { return x[0]; };
  const auto above = [](const Eigen::VectorXd& x) { return 0.25 - x[0]; };
  const etr::Result best =
      etr::minimize(line, above, {etr::bounded(0, 1)}, {.max_evaluations = 400}, method);
  expect(probed > 0 && near(best.value, 0.25, 1e-2), "a descent of one's own");
}

}  // namespace

int main() {
  variables();
  workers();
  components();
}
