#include "quadrature.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

/// The largest error of any first or second moment about mu, in standard errors.
double worst_moment(const CircularParameters& parameters, const TorusPoints& points) {
  const Quadrature grid(parameters, parameters.mu.size() == 3 ? 26 : 90);
  Polar at(Eigen::VectorXd::Constant(points.cols(), 1));
  embed(entries(parameters.mu), entries(at.direction));
  Eigen::MatrixXd exact = statistics(Model::full, at, to_torus(grid.angles));
  const Eigen::MatrixXd drawn = statistics(Model::full, at, points);
  double worst = 0;
  for (Index k = 0; k < exact.cols(); ++k) {
    // Measured from one of its values, a cosine near 1 keeps its digits.
    const double base = drawn(0, k);
    exact.col(k).array() -= base;
    const double expected = exact.col(k).dot(grid.weights);
    const double variance =
        ((exact.col(k).array() - expected).square() * grid.weights.array()).sum();
    const double error = std::sqrt(variance / static_cast<double>(points.rows()));
    worst = std::max(worst, std::abs((drawn.col(k).array() - base).mean() - expected) / error);
  }
  return worst;
}

double largest_difference(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  REQUIRE(a.size() == b.size());
  return (a - b).cwiseAbs().maxCoeff();
}

}  // namespace

TEST_CASE("The Gibbs sampler's moments agree with quadrature") {
  for (const int n : {1, 2, 3}) {
    for (const double kappa : {0.0, 0.3, 2.0, 50.0, 1e4, 1e8}) {
      CAPTURE(n, kappa);
      const CircularParameters parameters = some_parameters(Model::extended, n, kappa);
      const TorusPoints points =
          sample(TorusDistribution::from(parameters), 8000, 0, GibbsSampler{.sweeps = 12});
      CHECK(worst_moment(parameters, points) < 4);
    }
  }
}

TEST_CASE("That test notices a concentration that is 10% off") {
  for (const double kappa : {2.0, 1e8}) {
    const auto other = TorusDistribution::from(some_parameters(Model::independent, 1, 1.1 * kappa));
    CHECK(worst_moment(some_parameters(Model::independent, 1, kappa), sample(other, 8000)) > 4);
  }
}

TEST_CASE("Every model is sampled rightly by both samplers") {
  for (const Model model : {Model::independent, Model::sine, Model::full}) {
    CAPTURE(model);
    const CircularParameters parameters = some_parameters(model, 2, 1.5);
    const auto distribution = TorusDistribution::from(parameters);
    CHECK(worst_moment(parameters, sample(distribution, 3000, 1, GibbsSampler{.sweeps = 5})) < 4);
    CHECK(worst_moment(parameters, sample(distribution, 3000, 1, LangevinSampler{.steps = 60})) <
          4);
  }
}

TEST_CASE("The generalised von Mises sampler copes with high concentration") {
  CircularParameters parameters{Eigen::VectorXd::Constant(1, 1), Eigen::VectorXd::Constant(1, 1e6),
                                Eigen::MatrixXd::Zero(2, 2)};
  parameters.interaction(1, 1) = -5e5;
  CHECK(worst_moment(parameters, sample(TorusDistribution::from(parameters), 2000, 0,
                                        GibbsSampler{.sweeps = 1})) < 4);
}

TEST_CASE("The generalised von Mises sampler ends for any concentration") {
  for (const double size : {1e12, 1e30, 1e99}) {
    CHECK(std::abs(GeneralisedVonMises{1, 0, size, 0}.draw(RandomStream(0)).sin) < 1e-4);
  }
}

TEST_CASE("The vectorised draws equal the plain ones") {
  const RandomStream stream(7);
  for (const double kappa : {0.0, 0.29, 1.0, 64.0, 1e8, 1e60}) {
    std::vector<double> cosines(30'001);
    std::vector<double> sines(cosines.size());
    draw_alike(stream, kappa, cosines, sines);
    double worst = 0;
    for (Index k = 0; k < std::ssize(sines); ++k) {
      auto generator = Generator<std::uint64_t>::at(stream, k);
      const Phasor<double> plain = draw_von_mises_plain(generator, kappa);
      worst = std::max({worst, std::abs(plain.cos - cosines[k]), std::abs(plain.sin - sines[k])});
    }
    CHECK(worst < 1e-14);
  }
}

TEST_CASE("The box of proposals holds every accepted point, with little to spare") {
  for (int k = -400; k < 400; ++k) {
    const double kappa = std::pow(1.03, k);
    const double bound = 1 / std::sqrt(std::max(2 * std::numbers::e * kappa, 1 + 2 * kappa));
    REQUIRE(box_height(kappa) >= bound);
    REQUIRE(box_height(kappa) < 1.07 * bound);
  }
}

TEST_CASE("The two parametrisations describe one density") {
  const CircularParameters parameters = some_parameters(Model::full, 2, 1.3);
  const auto distribution = TorusDistribution::from(parameters);
  const Quadrature grid(parameters, 7);
  const Eigen::VectorXd logs = distribution.log_density(to_torus(grid.angles));
  for (Index k = 1; k < logs.size(); ++k)
    CHECK_NEAR(logs[k] - logs[0], std::log(grid.weights[k] / grid.weights[0]), 1e-12);
  const CircularParameters back = distribution.circular();
  CHECK(largest_difference(back.mu, parameters.mu) < 1e-14);
  CHECK(largest_difference(back.interaction, parameters.interaction) < 1e-14);
}

TEST_CASE("The closed-form moments agree with quadrature") {
  for (const double kappa : {0.0, 1e-9, 0.7, 30.0, 499.0, 501.0, 1e5}) {
    const Quadrature grid({Eigen::VectorXd::Constant(1, 0), Eigen::VectorXd::Constant(1, kappa)},
                          400);
    const VonMisesMoments moments = von_mises_moments(kappa);
    double variance_cos = 0;
    double variance_sin = 0;
    for (Index k = 0; k < 400; ++k) {
      variance_cos += grid.weights[k] * std::pow(std::cos(grid.angles(k)) - moments.mean_cos, 2);
      variance_sin += grid.weights[k] * std::pow(std::sin(grid.angles(k)), 2);
    }
    CHECK_NEAR(moments.variance_cos / variance_cos, 1, 1e-8);
    CHECK_NEAR(moments.variance_sin / variance_sin, 1, 1e-8);
    CHECK_NEAR(concentration_of(moments.mean_cos), kappa, 1e-8 * kappa);
  }
}

// The natural gradient is the direction in which the mean statistics change at the rate of the
// plain gradient. Both sides come from finite differences of quadratures.
TEST_CASE("The natural gradient agrees with finite differences") {
  for (const Model model : {Model::independent, Model::sine, Model::extended, Model::full}) {
    CAPTURE(model);
    const auto start = TorusDistribution::from(some_parameters(model, 2, 0.8));
    const Polar at(start.eta);
    const auto fitness = [](const Eigen::MatrixXd& angles) {
      Eigen::VectorXd values(angles.rows());
      for (Index k = 0; k < values.size(); ++k)
        values[k] = std::exp(std::sin(angles(k, 0) - angles(k, 1)) + std::cos(angles(k, 1)));
      return values;
    };
    const auto grid_at = [&](const Eigen::VectorXd& step, double length) {
      TorusDistribution moved = start;
      move(moved, model == Model::sine ? Model::extended : model,
           model == Model::sine ? Eigen::VectorXd(Eigen::VectorXd::Zero(8)) : step, length);
      Quadrature grid(moved.circular(), 32);
      if (model != Model::sine) return grid;
      // The sine model is curved, so its tangent is followed by tilting the weights.
      const Eigen::MatrixXd terms = statistics(model, at, to_torus(grid.angles));
      for (Index k = 0; k < terms.size(); ++k)
        grid.weights[k % terms.rows()] *= std::exp(length * step[k / terms.rows()] * terms(k));
      grid.weights /= grid.weights.sum();
      return grid;
    };
    const auto expected_fitness = [&](const Quadrature& grid) {
      return grid.weights.dot(fitness(grid.angles));
    };
    const auto expected_statistics = [&](const Quadrature& grid) -> Eigen::VectorXd {
      return statistics(model, at, to_torus(grid.angles)).transpose() * grid.weights;
    };

    const TorusPoints points =
        sample(start, 60'000, 2, GibbsSampler{.sweeps = model == Model::full ? 3 : 6});
    Eigen::VectorXd weights = fitness(to_angles(points));
    weights *= 1.0 / 60'000;
    const Eigen::MatrixXd terms = statistics(model, at, points);
    const Eigen::VectorXd gradient = fitness_gradient(terms, weights);
    const NaturalGradient natural = model == Model::independent
                                        ? independent_natural_gradient(at.kappa, gradient)
                                        : FisherMetric(terms).natural_gradient(gradient);
    constexpr double h = 1e-4;
    const Eigen::VectorXd ahead = expected_statistics(grid_at(natural.direction, h));
    const Eigen::VectorXd behind = expected_statistics(grid_at(natural.direction, -h));
    for (Index k = 0; k < gradient.size(); ++k) {
      Eigen::VectorXd axis = Eigen::VectorXd::Constant(gradient.size(), 0);
      axis[k] = 1;
      const double slope =
          (expected_fitness(grid_at(axis, h)) - expected_fitness(grid_at(axis, -h))) / (2 * h);
      CHECK_NEAR(gradient[k], slope, 0.02);
      CHECK_NEAR((ahead[k] - behind[k]) / (2 * h), slope, 0.02);
    }
    CHECK(gradient.norm() > 0.3);
  }
}

TEST_CASE("The rates of mu, kappa and D agree with finite differences") {
  const auto start = TorusDistribution::from(some_parameters(Model::extended, 3, 2));
  const CircularParameters at = start.circular();
  Eigen::VectorXd step(18);
  for (int k = 0; k < 18; ++k) step[k] = RandomStream(1).uniform(k) - 0.5;
  TorusDistribution moved = start;
  move(moved, Model::extended, step, 1e-7);
  const CircularParameters change = moved.circular();
  const CircularParameters rates = circular_rates(Model::extended, at, step, 100);
  CHECK(largest_difference(1e7 * (change.mu - at.mu), rates.mu) < 1e-6);
  CHECK(largest_difference(1e7 * (change.kappa - at.kappa), rates.kappa) < 1e-6);
  CHECK(largest_difference(1e7 * (change.interaction - at.interaction), rates.interaction) < 1e-6);
}

TEST_CASE("However strong the interactions, turning mu changes them by a bounded amount") {
  CircularParameters at = some_parameters(Model::extended, 3, 2);
  Eigen::VectorXd turn = Eigen::VectorXd::Constant(18, 0);
  turn[3] = 1e6;
  at.interaction *= 1000;
  CHECK_NEAR(circular_rates(Model::extended, at, turn, 0.1).interaction.norm(),
             0.1 * std::numbers::sqrt2, 1e-3);
  at.interaction *= 0;
  CHECK(circular_rates(Model::extended, at, turn, 0.1).mu[0] == 0.1);
}

TEST_CASE("The smallest eigenvalue of a known metric is found") {
  Eigen::MatrixXd terms = Eigen::MatrixXd::Zero(4, 2);
  std::ranges::copy(std::array{3.0, -3.0, 1.0, -1.0, 3.0, -3.0, -1.0, 1.0}, terms.data());
  CHECK_NEAR(FisherMetric(terms).smallest_eigenvalue(), 1, 1e-3);
}

TEST_CASE("A fit recovers the distribution that the points came from") {
  for (const Model model : {Model::independent, Model::sine, Model::extended, Model::full}) {
    CAPTURE(model);
    const auto truth = TorusDistribution::from(some_parameters(model, 2, 1));
    const TorusDistribution found = fit(sample(truth, 12'000, 3, GibbsSampler{.sweeps = 5}),
                                        {.model = model, .iterations = 16, .chains = 1500});
    const Eigen::VectorXd error =
        score_change(truth, found, sample(truth, 500, 4, GibbsSampler{.sweeps = 5}));
    CHECK(error.norm() / std::sqrt(500.0) < 0.08);
  }
}

TEST_CASE("Bad parameters are refused") {
  CHECK_REFUSED(
      TorusDistribution::from({Eigen::VectorXd::Constant(2, 0), Eigen::VectorXd::Constant(2, -1)}),
      "kappa[0] is -1");
  CHECK_REFUSED(
      TorusDistribution::from({Eigen::VectorXd::Constant(2, 0), Eigen::VectorXd::Constant(2, 1),
                               Eigen::MatrixXd::Zero(3, 3)}),
      "D is 3 x 3");
  CHECK_REFUSED(sample({Eigen::VectorXd::Constant(2, NAN)}, 1), "eta[0] is nan");
  CHECK_REFUSED(fit(Eigen::MatrixXd::Zero(5, 2)), "cosines and then sines");
}
