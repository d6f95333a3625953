#include "problems.hpp"
#include "testing.hpp"

using namespace etr;
using Eigen::VectorXd;

namespace {

/// Every point seems as good as any other.
struct Blind {
  static void fit(const std::vector<const Individual*>& /*known*/, const Region& /*region*/,
                  const VectorXd& /*lengths*/) {}
  static double rate(const VectorXd& /*x*/) { return 0; }
};

/// No descent sees a slope on it.
Function terraces() {
  return [](const VectorXd& x) { return std::floor(bowl()(x)); };
}

}  // namespace

TEST_CASE("A short budget is planned for, and is not the start of a long one") {
  double planned = 0;
  double cut = 0;
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    planned += minimize(terraces(), cube(10), {.seed = seed, .max_evaluations = 200}).value;
    const auto halt = [](const Progress& progress) {
      return progress.best.evaluations < 200 ? Next::proceed : Next::stop;
    };
    cut +=
        minimize(terraces(), cube(10), {.seed = seed, .max_evaluations = 200'000, .observer = halt})
            .value;
  }
  CHECK(3 * planned < cut);
}

TEST_CASE("A separable problem is searched one variable at a time") {
  // One seed in twelve misses, and which one depends on the processor's rounding.
  int solved = 0;
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const Stop stop =
        minimize(rastrigin(), std::vector(12, bounded(-3, 7)),
                 {.seed = seed, .max_evaluations = 12'000, .target = 1e-8, .restarts = 0})
            .stop;
    solved += stop == Stop::target ? 1 : 0;
  }
  CHECK(solved >= 3);
}

TEST_CASE("The surrogate picks better points than chance") {
  const Region region = detail::region_of(cube(10), 0, 0);
  const auto least_by = [&](Evolution auto evolution) {
    evolution.start(region);
    for (Pace pace{0, 200, 1e5}; pace.spent < pace.planned;) {
      Eigen::MatrixXd points;
      evolution.breed(RandomStream(pace.spent), pace, points);
      Function objective = [](const VectorXd& x) { return bowl()(3 * x); };
      const VectorXd values = detail::evaluate(objective, points, 1);
      pace.spent += points.rows();
      evolution.update({points, values, Eigen::MatrixXd(points.rows(), 0), {}}, pace);
    }
    return bowl()(3 * evolution.handover().centre);
  };
  CHECK(3 * least_by(DifferentialEvolution<>()) < least_by(DifferentialEvolution<Blind>()));
}

TEST_CASE("The radial model is the interpolant that plain sums give") {
  Region region = detail::region_of({bounded(0, 1), periodic(0, 1)}, 0, 0);
  std::vector<Individual> all;
  all.reserve(8);
  for (Index k = 0; k < 8; ++k)
    all.push_back({vector({RandomStream(1).uniform(k), RandomStream(2).uniform(k)}),
                   {0, static_cast<double>(k)}});
  std::vector<const Individual*> known(all.size());
  for (std::size_t k = 0; k < all.size(); ++k) known[k] = &all[k];
  RadialModel model(0);
  model.fit(known, region, vector({0.1, 0.2}));
  const auto basis = [&](const VectorXd& a, const VectorXd& b) {
    const double turn = region.offset(1, all[0].x[1], a[1]) - region.offset(1, all[0].x[1], b[1]);
    return 1 / std::sqrt(1 + (std::pow((a[0] - b[0]) / 0.1, 2) + std::pow(turn / 0.2, 2)) / 6);
  };
  Eigen::MatrixXd kernel(8, 8);
  VectorXd weights(8);
  VectorXd near(8);
  const VectorXd x = vector({0.3, 0.95});
  for (Index i = 0; i < 8; ++i) {
    for (Index j = 0; j < 8; ++j)
      kernel(i, j) = basis(all[i].x, all[j].x) + (i == j ? 1 + 1e-5 : 1);
    weights[i] = std::pow((all[i].score.value + 0.5) / 8, 0.8) - 1;
    near[i] = basis(x, all[i].x);
  }
  CHECK_NEAR(model.rate(x), detail::Cholesky(kernel).solve(weights).dot(near), 1e-8);
  CHECK(std::isinf(model.rate(all[3].x)));
}

TEST_CASE("Draws from the fit to the minima keep what those agree on") {
  const Region region = detail::region_of({periodic(0, 1), bounded(0, 1), periodic(0, 1)}, 0, 0);
  detail::KnownMinima minima;
  for (const double other : {0.1, 0.6, 0.35, 0.85}) {
    CHECK_FALSE(minima.are_enough());
    for (int twice = 0; twice < 2; ++twice)
      minima.add(region, {vector({other < 0.5 ? 0.995 : 0.005, 0.8, other}), {0, 1}});
  }
  CHECK(minima.are_enough());
  int far = 0;
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    const VectorXd x = minima.draw(region, RandomStream(seed)).centre;
    CHECK(std::abs(region.offset(0, 0, x[0])) < 0.03);
    CHECK_NEAR(x[1], 0.8, 0.03);
    far += std::abs(region.offset(2, 0.1, x[2])) > 0.25 ? 1 : 0;
  }
  CHECK(far > 10);
}
