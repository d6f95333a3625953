// The optimiser, its components and the distribution, as the manual gave them.
#include <filesystem>
#include <numbers>
#include <sstream>

#include <etr/io/state.hpp>
#include <etr/io/trace.hpp>
#include <etr/optimize.hpp>

#include "expect.hpp"

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

double bowl(const VectorXd& x) { return (x[0] - 1) * (x[0] - 1) + 1 - std::cos(x[1]); }

VectorXd bowls(const MatrixXd& points) {
  VectorXd values(points.rows());
  for (etr::Index i = 0; i < points.rows(); ++i) values[i] = bowl(points.row(i).transpose());
  return values;
}

etr::Domain domain() { return {etr::bounded(-5, 5), etr::periodic(0, 2 * std::numbers::pi)}; }

void options_and_results() {
  int seen = 0;
  const etr::Options options{
      .seed = 1,
      .max_evaluations = 5000,
      .max_seconds = 600.0,
      .target = 1e-8,
      .restarts = 2,
      .population = 8,
      .start = VectorXd::Constant(2, 0.5),
      .start_spread = 0.2,
      .tolerance = 1e-12,
      .threads = 2,
      .observer = [&](const etr::Progress& progress) {
        const auto& [best, first, mean, refining, quantile, radius, centre, spread] = progress;
        expect(best.value <= first && first <= mean && refining && quantile > 1 && radius >= 0,
               "progress");
        expect(centre.size() == 2 && spread.kappa.size() == 2, "the state of each variable");
        ++seen;
        return etr::Next::proceed;
      }};
  const etr::Result result = etr::minimize(bowl, domain(), options);
  const auto& [x, value, feasible, violation, evaluations, iterations, restarts, stop] = result;
  expect(near(result.x[0], 1, 1e-3) && value == bowl(x) && result.value <= 1e-8, "the minimum");
  expect(result.feasible && feasible && result.violation == 0 && violation == 0, "feasibility");
  expect(result.evaluations == evaluations && result.iterations == seen && iterations > 0,
         "counts");
  expect(result.restarts == restarts && result.stop == etr::Stop::target, "the target");
  expect(etr::to_string(stop) == "target", "its name");
  for (const etr::Stop other :
       {etr::Stop::running, etr::Stop::converged, etr::Stop::max_evaluations,
        etr::Stop::max_seconds, etr::Stop::observer, etr::Stop::infeasible, etr::Stop::plateau,
        etr::Stop::all_nan}) {
    expect(etr::to_string(other) != "target", "other names");
  }
  const auto halt = [](const etr::Progress&) { return etr::Next::stop; };
  expect(etr::maximize(bowl, domain(), {.observer = halt}).stop == etr::Stop::observer, "a halt");
}

void domains_and_constraints() {
  const auto [lower, upper, periodic] = etr::fixed(3);
  expect(lower == 3 && upper == 3 && !periodic, "a fixed variable");
  const etr::Domain wider(std::vector<etr::Variable>{{-5, 5, false}, {0, 7, true}, etr::fixed(3)});
  expect(wider.size() == 3 && wider.free_size() == 2 && wider.variables()[2].lower == 3, "sizes");
  expect(wider.free_index(1) == 1 && wider.free_variable(1).periodic, "free variables");
  expect(etr::Domain::most_free_variables >= 500, "the limit");
  MatrixXd points;
  wider.from_unit(wider.to_unit(wider.wrapped(Eigen::Vector3d(0, 8, 3))).transpose(), points);
  expect(near(points(0, 1), 1), "unit coordinates");

  const auto low = [](const VectorXd& x) { return x[0] - 0.5; };
  const auto level = [](const VectorXd& x) { return VectorXd::Constant(1, x[1] - 1).eval(); };
  auto both = etr::all_of(low, etr::equal_to_zero(level, 1e-3));
  const etr::Result best = etr::minimize(bowl, both, domain(), {.max_evaluations = 3000});
  expect(best.feasible && near(best.x[0], 0.5, 1e-2), "a constrained minimum");
  expect(etr::maximize(bowl, low, domain(), {.max_evaluations = 500}).value > 30, "a maximum");
  expect(etr::minimize(etr::batch(bowls), domain(), {.target = 1e-6}).value <= 1e-6, "batches");
}

void ask_and_tell() {
  std::ostringstream trace;
  etr::Optimizer first(domain(), {.max_evaluations = 60, .observer = etr::csv_trace(trace)});
  expect(first.ask(2).rows() == 2, "at most two points");
  const MatrixXd asked = first.ask();
  expect(first.ask() == asked, "the same points until they are told");
  while (!first.done()) first.tell(bowls(first.ask()));
  expect(trace.str().starts_with("iteration,evaluations,restarts,stage,best,"), "a trace");

  etr::Optimizer<> second(domain(), {.max_evaluations = 120});
  etr::restore(second, etr::state_of(first));
  etr::save(second, "pinned-optimizer.state");
  etr::load(second, std::filesystem::path("pinned-optimizer.state"));
  std::filesystem::remove("pinned-optimizer.state");
  expect(!second.done() && second.result().value == first.result().value, "a resumed search");

  etr::Optimizer upward(domain(), {}, etr::Method{}, etr::Goal::maximize);
  const VectorXd values = bowls(upward.ask());
  upward.tell(values, MatrixXd::Zero(values.size(), 1));
  expect(upward.result().value == values.maxCoeff(), "the largest value");
}

struct OwnSampler {
  static void advance(const etr::TorusDistribution& distribution, etr::RandomStream stream,
                      etr::TorusPoints& chains, int threads) {
    etr::LangevinSampler{.steps = 5, .step_size = 1}.advance(distribution, stream, chains, threads);
  }
};

struct OwnRule {
  double steps = 0;

  double step(etr::TorusDistribution& distribution, const etr::Evidence& evidence) {
    const auto& [model, chains, weights, stream] = evidence;
    ++steps;
    return etr::LikelihoodStep{.inertia = 0.3, .iterations = 2}.step(
        distribution, {model, chains, weights, stream.split(1)});
  }
  void serialize(etr::Archive auto& archive) { archive(steps); }
};

struct OwnSelection {
  static double weight(etr::Index rank, etr::Index population) {
    return etr::LogRankSelection::weight(rank, population);
  }
  static double quantile() { return 2; }
  static void adapt(double /*cosine*/, etr::Index /*population*/) {}
};

struct OwnRanking {
  static void rank(const VectorXd& values, const MatrixXd& constraints,
                   std::vector<etr::Index>& order) {
    etr::RelaxedRanking{.share = 0.2}.rank(values, constraints, order);
  }
};

struct OwnStage {
  etr::ChartRefinement chart{0.5};

  void start(const etr::Region& region) {
    const auto& [periodic, population, tolerance, centre, spread, rough_tolerance] = region;
    chart.start({periodic, population, tolerance, centre, spread, rough_tolerance});
  }
  void sample(const etr::RandomStream& stream, MatrixXd& points, int threads) {
    chart.sample(stream, points, threads);
  }
  bool update(const etr::Generation& generation) {
    const auto& [points, order, first, median, last, record, run_best, stream] = generation;
    const auto [violation, value] = generation.first;
    expect(violation == 0 && value <= generation.last.value, "ranked scores");
    return chart.update({points, order, first, median, last, record, run_best, stream});
  }
  [[nodiscard]] etr::Snapshot snapshot() const {
    const auto [quantile, radius, centre, distribution] = chart.snapshot();
    return {quantile, radius, centre, distribution};
  }
};

using OwnSearch = etr::TorusSearch<OwnSampler, OwnRule, OwnSelection>;
static_assert(etr::Sampler<OwnSampler> && etr::StepRule<OwnRule> && etr::Selection<OwnSelection>);
static_assert(etr::Ranking<OwnRanking> && etr::Stage<OwnStage> && etr::Exploration<OwnSearch>);

void components() {
  const etr::TorusSettings settings{.model = etr::Model::sine,
                                    .boundary = etr::Boundary::reflect,
                                    .concentration = 0.7,
                                    .iterations = 3,
                                    .chains_per_parameter = 6,
                                    .undo_jumps = true};
  const etr::Method<OwnSearch, OwnStage, OwnRanking> own{.explore = OwnSearch(settings),
                                                         .refine = {},
                                                         .ranking = {},
                                                         .points_per_parameter = 1,
                                                         .restarts = 1};
  expect(etr::minimize(bowl, domain(), {.target = 1e-6}, own).value <= 1e-6, "own components");

  const etr::TorusSearch<> usual({.boundary = etr::Boundary::wrap},
                                 etr::GibbsSampler{.sweeps = 2, .keep_chains = true},
                                 etr::TrustRegionStep{.radius = 0.5},
                                 etr::AdaptiveQuantile{.q = 4, .beta = 0.1, .least = 2, .most = 8});
  expect(etr::minimize(bowl, domain(), {.target = 1e-6}, etr::Method<>{usual}).value <= 1e-6,
         "given components");

  etr::PaperMethod paper =
      etr::paper_method({.iterations = 3, .boxes = 2, .iterations_per_box = 1, .passes = 1});
  const etr::MomentumStep momentum({.mu = {.initial = 0.1, .momentum = 0.7},
                                    .kappa = {0.1, 0.2},
                                    .interaction = {0.2, 0.5},
                                    .up = 1.1,
                                    .down = 0.9,
                                    .largest_turn = 0.1});
  paper.refine = etr::BoxRefinement(etr::PaperSearch({.iterations = 1}, {}, momentum),
                                    {.shrink = 1.5, .boxes = 2, .passes = 1});
  paper.ranking = etr::FeasibilityRanking{};
  expect(etr::minimize(bowl, domain(), {}, paper).iterations == 5, "the paper's schedule");
}

void distribution() {
  const etr::CircularParameters given{
      .mu = VectorXd::Constant(2, 1), .kappa = VectorXd::Constant(2, 4), .interaction = {}};
  const etr::TorusDistribution truth = etr::TorusDistribution::from(given);
  truth.validate();
  expect(truth.dimension() == 2 && !truth.coupled() && truth.interaction.size() == 0, "its form");
  const etr::TorusPoints points = etr::to_torus(etr::to_angles(etr::sample(truth, 2000, 1)));
  const etr::FitOptions options{
      .model = etr::Model::independent, .iterations = 1, .chains = 100, .seed = 0};
  const auto [mu, kappa, interaction] = etr::fit(points, options).circular();
  expect(near(mu[0], 1, 0.1) && near(kappa[1], 4, 0.6) && interaction.size() == 0, "a fit");
  const auto [eta, coupling] = etr::TorusDistribution::uniform(2);
  expect(eta.isZero() && coupling.size() == 0 && truth.eta.size() == 4, "the uniform one");
  expect(truth.log_density(points).maxCoeff() <= 8, "log densities");
  expect(etr::sample(truth, 3, 0, etr::LangevinSampler{}).rows() == 3, "another sampler");
  expect(etr::parameter_count(etr::Model::extended, 2) < etr::parameter_count(etr::Model::full, 2),
         "the models' sizes");
  const etr::RandomStream stream(1);
  expect(stream.word(0) != stream.split(0).word(0) && stream.uniform(0) < 1, "random streams");
}

}  // namespace

int main() {
  options_and_results();
  domains_and_constraints();
  ask_and_tell();
  components();
  distribution();
}
