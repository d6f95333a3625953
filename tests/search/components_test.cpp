#include <sstream>

#include <etr/io/trace.hpp>

#include "problems.hpp"
#include "testing.hpp"

using namespace etr;

namespace {

/// Runs one stage on the torus alone, and returns its last snapshot with the samples' mean angles.
template <Exploration Search>
Snapshot explore(Search search, Index population) {
  search.start({{1, 1}, population});
  Eigen::MatrixXd points(population, 2);
  Eigen::VectorXd values(population);
  std::vector<Index> order;
  for (int t = 0;; ++t) {
    search.sample(RandomStream(t), points, 1);
    for (Index i = 0; i < population; ++i) {
      values[i] = -std::cos(detail::two_pi * (points(i, 0) - 0.9)) -
                  std::cos(detail::two_pi * (points(i, 1) - points(i, 0) - 0.4));
    }
    FeasibilityRanking::rank(values, {}, order);
    if (!search.update({points,
                        order,
                        {0, values[order[0]]},
                        {0, values[order[population / 2]]},
                        {0, values[order.back()]},
                        {},
                        values,
                        RandomStream(t).split(9)})) {
      Snapshot last = search.snapshot();
      // With interactions, mu need not be where the samples are.
      points *= detail::two_pi;
      last.centre = fit(to_torus(points), {.model = Model::independent}).circular().mu;
      return last;
    }
  }
}

void check_centre(const Snapshot& snapshot) {
  CHECK_NEAR(snapshot.centre[0] / detail::two_pi, -0.1, 0.05);
  CHECK_NEAR(snapshot.centre[1] / detail::two_pi, 0.3, 0.05);
}

}  // namespace

TEST_CASE("Every model, sampler, step rule and selection finds the optimum on the torus") {
  for (const Model model : {Model::independent, Model::sine, Model::extended, Model::full}) {
    CAPTURE(model);
    const TorusSettings settings{.model = model, .concentration = 0.9, .iterations = 40};
    check_centre(explore(TorusSearch<>(settings), 200));
    check_centre(
        explore(TorusSearch<LangevinSampler, TrustRegionStep, LogRankSelection>(settings), 200));
    check_centre(explore(TorusSearch<GibbsSampler, LikelihoodStep>(settings), 200));
  }
}

TEST_CASE("The model follows the population") {
  CHECK(explore(TorusSearch<>({.iterations = 2}), 8).distribution.interaction.size() == 0);
  CHECK(explore(TorusSearch<>({.iterations = 2}), 200).distribution.interaction.size() == 16);
}

TEST_CASE("A trust-region step has the stated Kullback-Leibler radius") {
  TorusDistribution distribution{vector({1, 0.5, -0.5, 2})};
  const TorusDistribution before = distribution;
  const TorusPoints points = sample(distribution, 5000);
  Eigen::VectorXd weights = Eigen::VectorXd::Constant(5000, 0);
  for (int i = 0; i < 100; ++i) weights[i] = 0.01;
  CHECK(TrustRegionStep{0.3}.step(distribution,
                                  {Model::extended, points, weights, RandomStream(0)}) == 0.3);
  CHECK_NEAR(detail::score_change(before, distribution, points).norm() / std::sqrt(5000), 0.3,
             1e-6);
}

TEST_CASE("The quantile selects N / q points, follows eq:adaSQ, and stays in its range") {
  AdaptiveQuantile quantile{.q = 6, .beta = 0.5, .least = 1.5, .most = 1e9};
  CHECK(quantile.weight(99, 600) == 1);
  CHECK(quantile.weight(100, 600) == 0);
  quantile.adapt(0.4, 600);
  CHECK_NEAR(quantile.q, 6 * std::exp(0.2), 1e-12);
  for (int k = 0; k < 50; ++k) quantile.adapt(1, 600);
  CHECK(quantile.q == 600);
  for (int k = 0; k < 50; ++k) quantile.adapt(-1, 600);
  CHECK(quantile.q == 1.5);
}

TEST_CASE("The paper's method has its population, and its boxes refine") {
  const auto with_boxes = [](Index boxes) {
    return minimize(
        bowl(), cube(2), {},
        paper_method({.iterations = 10, .boxes = boxes, .iterations_per_box = 1, .passes = 1}));
  };
  const Result rough = with_boxes(0);
  CHECK(rough.evaluations == 10 * 67);
  CHECK(rough.value > 1e-5);
  CHECK(with_boxes(60).value < 1e-8);
  CHECK(Optimizer(cube(6), {}, paper_method()).ask().rows() == 600);
}

TEST_CASE("Further passes through the boxes follow a ridge that one pass loses") {
  const Function ridge = [](const Eigen::VectorXd& x) {
    return 10 * std::abs(x[0] - x[1]) + std::pow(x[0] + x[1] - 0.3, 2);
  };
  const auto after = [&](Index passes) {
    return minimize(ridge, cube(2), {}, paper_method({1, 110, 1, passes})).value;
  };
  CHECK(after(20) < after(1) / 100);
  CHECK_REFUSED(paper_method({.passes = 0}), "passes is 0");
  CHECK_REFUSED(paper_method({.iterations_per_box = 0}), "in a box is 0");
}

TEST_CASE("The paper's step rule concentrates on the optimum") {
  check_centre(explore(TorusSearch<GibbsSampler, MomentumStep>(
                           {.model = Model::extended, .concentration = 0.8, .iterations = 2000}),
                       100));
}

TEST_CASE("A trace has a heading, and a whole row for each iteration") {
  std::stringstream trace;
  const Result result =
      minimize(rastrigin(), cube(3), {.restarts = 3, .observer = csv_trace(trace)});
  std::string line;
  std::getline(trace, line);
  CHECK(
      line.starts_with("iteration,evaluations,restarts,stage,best,iteration_best,iteration_mean,q,"
                       "radius,mu1,mu2,mu3,kappa1,kappa2,kappa3,D_c1_c1,"));
  Index rows = 0;
  for (; std::getline(trace, line); ++rows) REQUIRE(std::ranges::count(line, ',') == 35);
  CHECK(rows == result.iterations);
  CHECK(trace.str().find(",inf,") != std::string::npos);  // a run that held some variables
}
