#include "problems.hpp"
#include "testing.hpp"

using namespace etr;
using Eigen::VectorXd;

namespace {

Function stiff_valley() {
  return [](const VectorXd& x) {
    double sum = 0;
    double walk = 0;
    for (Index i = 0; i < x.size(); ++i)
      sum += std::pow(10, 0.6 * static_cast<double>(i)) * std::pow(walk += x[i] - 1, 2);
    return 100 + sum;
  };
}

}  // namespace

TEST_CASE("A smooth problem takes few evaluations, and fewer than by ranks alone") {
  const Options options{.max_evaluations = 50'000, .target = 100 + 1e-9};
  const Result descended = minimize(stiff_valley(), cube(10), options);
  const Result ranked = minimize(stiff_valley(), cube(10), options, ByRanks{});
  CHECK(descended.evaluations < 1000);
  CHECK(ranked.stop == Stop::target);
  CHECK(ranked.evaluations > 3 * descended.evaluations);
}

TEST_CASE("Rounding and slight noise cost a descent little") {
  const Options options{.max_evaluations = 20'000, .target = 1e-2};
  const Function exact = [](const VectorXd& x) { return stiff_valley()(x) - 100; };
  const Function single = [&](const VectorXd& x) { return static_cast<float>(exact(x)); };
  const Function printed = [&](const VectorXd& x) { return std::round(1e5 * exact(x)) / 1e5; };
  const Function jittered = [&](const VectorXd& x) {
    return exact(x) * (1 + 1e-5 * std::sin(1e12 * x.sum()));
  };
  const Index least = minimize(exact, cube(10), options).evaluations;
  for (const Function& coarse : {single, printed, jittered})
    CHECK(minimize(coarse, cube(10), options).evaluations < 2 * least);
}

TEST_CASE("Variables of very different scales cost a descent little") {
  const Function scaled = [](const VectorXd& x) {
    double sum = 0;
    for (Index i = 0; i < x.size(); ++i) sum += std::pow(5, i) * std::pow(x[i] - 1, 2);
    return sum;
  };
  CHECK(minimize(scaled, cube(10), {.target = 1e-6}).evaluations < 100);
  const Function single = [&](const VectorXd& x) { return static_cast<float>(scaled(x)); };
  CHECK(
      minimize(single, cube(10), {.target = 1e-6, .start = VectorXd::Constant(10, 5)}).evaluations <
      100);
}

TEST_CASE("A descent works in whole batches") {
  Optimizer optimizer(cube(10), {.max_evaluations = 9600, .target = 100 + 1e-6, .population = 16});
  Function objective = stiff_valley();
  Index short_batches = 0;
  while (!optimizer.done()) {
    const Eigen::MatrixXd& points = optimizer.ask();
    short_batches += points.rows() % 16 == 0 ? 0 : 1;
    optimizer.tell(detail::evaluate(objective, points, 1));
  }
  CHECK(optimizer.result().evaluations < 2000);
  CHECK(short_batches <= 2);
}

TEST_CASE("A descent reaches a feasible point at a curved corner") {
  const Functions lens = [](const VectorXd& x) {
    const double rest = x.squaredNorm() - x[0] * x[0];
    return vector({std::pow(x[0] - 1, 2) + rest - 2, 1e4 * (std::pow(x[0] + 1, 2) + rest - 2), -1});
  };
  const Function slope = [](const VectorXd& x) { return x.sum(); };
  CHECK(minimize(slope, lens, cube(5), {.max_evaluations = 400, .target = -2 + 1e-8}).stop ==
        Stop::target);
}

TEST_CASE("The model's step meets the conditions for a constrained least") {
  const RandomStream random(3);
  Index next = 0;
  const auto filled = [&](Index rows, Index columns) {
    Eigen::MatrixXd matrix(rows, columns);
    for (double& x : detail::entries(matrix)) x = 2 * random.uniform(next++) - 1;
    return matrix;
  };
  for (int trial = 0; trial < 50; ++trial) {
    const Eigen::MatrixXd root = filled(4, 4);
    const Eigen::MatrixXd metric = root.lazyProduct(root.transpose());
    const Eigen::MatrixXd normals = filled(4, 9);
    const VectorXd gradient = 10 * filled(4, 1);
    const VectorXd levels = -filled(9, 1).cwiseAbs();
    const detail::ModelStep model(metric, gradient, normals, levels,
                                  {{1, 1, 1, 1}, 0, 0, VectorXd::Zero(4)});
    const VectorXd reached = levels + normals.transpose() * model.step;
    CHECK(model.consistent);
    CHECK(reached.maxCoeff() < 1e-7);
    CHECK(model.multipliers.minCoeff() >= 0);
    CHECK(std::abs(model.multipliers.dot(reached)) < 1e-6);
    CHECK((model.step + metric * (gradient + normals * model.multipliers)).norm() < 1e-7);
  }
}

TEST_CASE("The augmented Lagrangian follows constraints that have no slopes to measure") {
  // Rounding makes a staircase of both, on which finite differences see nothing.
  const auto coarse = [](double x) { return std::round(1e5 * x) / 1e5; };
  const Function value = [=](const VectorXd& x) { return coarse(bowl()(x)); };
  const Functions walls = [=](const VectorXd& x) {
    VectorXd sides(6);
    for (Index j = 0; j < 6; ++j) sides[j] = std::pow(10, j) * coarse(x[j] + 0.5 * x[j + 1]);
    return sides;
  };
  const Options options{.max_evaluations = 8000, .population = 12};
  const Result penalised = minimize(value, walls, cube(8), options);
  const double least = minimize(bowl(), Functions([](const VectorXd& x) -> VectorXd {
                                  return x.head(6) + 0.5 * x.segment(1, 6);
                                }),
                                cube(8), options)
                           .value;
  CHECK(penalised.feasible);
  CHECK_NEAR(penalised.value, least, 1e-3);
}

TEST_CASE("A frame that waits or is diagonal learns what the plain update gives") {
  for (const Index n : {3, 40, 501}) {
    const Index count = n == 40 ? 8 : 4;
    detail::Frame frame;
    frame.start(VectorXd::Constant(n, 2), count);
    Eigen::MatrixXd plain = Eigen::MatrixXd::Identity(n, n);
    Index rounds = 0;
    for (; !frame.is_due(); ++rounds) {
      Eigen::MatrixXd columns(n, count);
      for (Index k = 0; double& x : detail::entries(columns))
        x = RandomStream(rounds).uniform(k++) - 0.5;
      frame.note(columns, VectorXd::Constant(count, 1e-3), 1e-4);
      plain += 1e-3 * columns.lazyProduct(columns.transpose());
      plain.diagonal().array() -= 1e-4;
    }
    CHECK(rounds == (n == 40 ? 5 : 1));
    frame.reshape(1);
    for (Index i = 0; i < n; ++i)
      REQUIRE(std::abs(frame.spread(i) - 2 * std::sqrt(plain(i, i))) < 1e-6);
    if (n < 500) CHECK_NEAR(4 * plain.col(1).dot(frame.precision_column(1)), 1, 1e-12);
  }
}

TEST_CASE("Thousands of variables make headway") {
  const Domain domain = cube(2500);
  const Options options{
      .max_evaluations = 6000, .start = VectorXd::Zero(2500), .start_spread = 0.01};
  CHECK(minimize(bowl(), domain, options).value < 0.7 * 2500);
}
