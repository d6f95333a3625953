#include "problems.hpp"
#include "testing.hpp"

using namespace etr;
using Eigen::VectorXd;

namespace {

Function kinked(double a, double b) {
  return [=](const VectorXd& x) {
    return std::abs(x[0] - a) + std::abs(x[1] - b) + std::abs(x[0] - a + x[1] - b);
  };
}

}  // namespace

TEST_CASE("An unbounded variable goes far beyond its spread") {
  const Domain open{unbounded(0, 1), unbounded(5, 1e-3)};
  CHECK(Optimizer(open).ask() == vector({0, 5}).transpose());
  CHECK(minimize(kinked(-3e4, 700), open, {.restarts = 0}).value < 1e-7);
  CHECK(minimize(kinked(-3e4, 0.5), {unbounded(0, 1), periodic(0, 1)}, {.restarts = 0}, ByRanks{})
            .value < 1e-7);
  CHECK(minimize(Function([](const VectorXd& x) { return x[0] - x[1]; }), open).stop ==
        Stop::diverged);
  CHECK_REFUSED(unbounded(0, 0), "spread");
  CHECK_REFUSED(Domain({unbounded(NAN, 1)}), "the guess nan");
}

TEST_CASE("Huge bounds do not hide the minimum") {
  const Function near = [](const VectorXd& x) {
    return std::pow(x[0] - 3, 2) + std::pow(x[1] + 2, 2);
  };
  for (const double bound : {1e8, 1e20, 1e90}) {
    for (const Domain& domain : {Domain(std::vector(2, bounded(-bound, bound))),
                                 Domain({bounded(0, bound), bounded(-5, 5)})}) {
      CAPTURE(bound);
      CHECK(minimize(near, domain, {.restarts = 0}).value < 1e-14);
      CHECK(minimize(kinked(3, -2), domain, {.restarts = 2}).value < 1e-7);
    }
  }
}

TEST_CASE("Integers are whole, equally likely at first, and found") {
  std::array<int, 3> counts{};
  Optimizer optimizer({integer(-1, 1), bounded(0, 1)}, {.population = 3000});
  for (const double x : detail::entries(optimizer.ask().col(0)))
    ++counts.at(static_cast<int>(x + 1));
  for (const int count : counts) CHECK_NEAR(count, 1000, 90);

  bool whole = true;
  const Function mixed = [&](const VectorXd& x) {
    whole =
        whole && x[0] == std::round(x[0]) && x[2] == std::round(x[2]) && x[0] >= 0 && x[0] <= 1000;
    return std::pow(x[0] - 317.3, 2) + std::pow(x[1] - x[0] / 100, 2) + x[2];
  };
  const Result result =
      minimize(mixed, {integer(0, 1000), bounded(-5, 5), integer(0, 1)}, {.restarts = 1});
  CHECK(whole);
  CHECK(result.x[0] == 317);
  CHECK_NEAR(result.value, 0.09, 1e-9);
  CHECK(minimize(bowl(), std::vector(12, integer(-9, 9)), {.restarts = 1}).value == 0);
  CHECK_REFUSED(Domain({integer(0, 2.5)}), "not whole numbers");
}

TEST_CASE("Each decade of a logarithmic variable is searched alike") {
  const Domain wide{logarithmic(1e-9, 1e3)};
  std::array<int, 12> counts{};
  Optimizer optimizer(wide, {.population = 2400});
  for (const double x : detail::entries(optimizer.ask()))
    ++counts.at(static_cast<int>(9 + std::log10(x)));
  for (const int count : counts) CHECK_NEAR(count, 200, 50);
  const Function small = [](const VectorXd& x) { return std::pow(std::log(x[0] / 3e-8), 2); };
  CHECK_NEAR(minimize(small, wide, {.max_evaluations = 200}).x[0], 3e-8, 1e-13);
  CHECK(maximize(Function([](const VectorXd& x) { return x[0]; }), wide, {.restarts = 0}).x[0] >
        1e3 - 1e-9);
  CHECK(minimize(small, wide, {.max_evaluations = 1, .start = vector({0.3})}).x[0] == 0.3);
  CHECK_REFUSED(Domain({logarithmic(0, 1)}), "lower bound 0 is not positive");
}

TEST_CASE("Categories are found whatever their order") {
  const Function scrambled = [](const VectorXd& x) {
    double sum = std::pow(x[6] - 0.3, 2);
    for (Index i = 0; i < 6; ++i) sum += static_cast<double>((3 * std::lround(x[i]) + i) % 7);
    return sum;
  };
  std::vector<Variable> variables(6, categorical(7));
  variables.push_back(bounded(-1, 1));
  CHECK(minimize(scrambled, variables, {.max_evaluations = 600}).value < 1e-9);
  CHECK_REFUSED(categorical(0), "0 choices");
}

TEST_CASE("Each variable may have its own starting spread") {
  Optimizer optimizer(
      cube(2), {.population = 2000, .start = vector({1, 0}), .start_spreads = vector({1e-3, 0.5})});
  optimizer.tell(VectorXd::Zero(optimizer.ask().rows()));
  const Eigen::MatrixXd& points = optimizer.ask();
  CHECK_NEAR(std::sqrt((points.col(0).array() - 1).square().mean()), 1e-3, 1e-4);
  CHECK_NEAR(std::sqrt(points.col(1).squaredNorm() / 2000), 0.5, 0.05);
  CHECK_REFUSED(Optimizer(cube(2), {.start_spreads = vector({1, 1})}), "needs a start");
  CHECK_REFUSED(Optimizer(cube(2), {.start = vector({0, 0}), .start_spreads = vector({1, -1})}),
                "start_spreads[1] is -1");
}

TEST_CASE("A start that rounding put outside its bounds is moved inside") {
  CHECK(minimize(bowl(), {bounded(0, 0.3)}, {.max_evaluations = 1, .start = vector({0.1 + 0.2})})
            .x[0] == 0.3);
  CHECK_REFUSED(minimize(bowl(), {bounded(0, 0.3)}, {.start = vector({0.3 + 1e-12})}), "outside");
}

TEST_CASE("An objective that is NaN wherever the constraints hold is undefined, not infeasible") {
  const Function root = [](const VectorXd& x) { return std::sqrt(x[0]); };
  const auto negative = all_of([](const VectorXd& x) { return x[0] + 1; });
  CHECK(minimize(root, negative, cube(2), {.max_evaluations = 500}).stop == Stop::undefined);
}
