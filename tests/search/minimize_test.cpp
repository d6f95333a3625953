#include <atomic>

#include "problems.hpp"
#include "testing.hpp"

using namespace etr;
using Eigen::VectorXd;

TEST_CASE("Rosenbrock's valley and a narrow, rotated ellipsoid are solved") {
  const Function rosenbrock = [](const VectorXd& x) {
    double sum = 0;
    for (int i = 0; i + 1 < x.size(); ++i)
      sum += 100 * std::pow(x[i + 1] - x[i] * x[i], 2) + std::pow(1 - x[i], 2);
    return sum;
  };
  const Function ellipsoid = [](const VectorXd& x) {
    return 1e6 * std::pow(x[0] + x[1] - x[2], 2) + 1e3 * std::pow(x[0] - x[1] + 1, 2) +
           std::pow(x[0] + x[1] + 2 * x[2], 2);
  };
  CHECK(minimize(rosenbrock, cube(6), {.max_evaluations = 20'000, .target = 1e-10}).stop ==
        Stop::target);
  CHECK(minimize(ellipsoid, cube(3), {.max_evaluations = 2500, .target = 1e-10}).stop ==
        Stop::target);
}

TEST_CASE("A hundred variables are practical") {
  const Result result = minimize(bowl(), cube(100), {.max_evaluations = 12'000, .target = 1e-2});
  CHECK(result.stop == Stop::target);
  CHECK(result.evaluations < 1000);
}

TEST_CASE("No point outside the bounds is evaluated, and a corner is reached") {
  bool inside = true;
  const Function slope = [&](const VectorXd& x) {
    inside =
        inside && x[0] >= 0.1 && x[0] <= 0.3 && x[1] >= -7 && x[1] <= 1e3 && x[2] >= 1 && x[2] < 2;
    return x[0] - x[1] / 1e3 + std::cos(detail::two_pi * x[2]);
  };
  const Result result = minimize(slope, {bounded(0.1, 0.3), bounded(-7, 1e3), periodic(1, 2)});
  CHECK(inside);
  CHECK_NEAR(result.x[0], 0.1, 1e-11);
  CHECK_NEAR(result.x[1], 1e3, 1e-8);
}

TEST_CASE("An optimum on a periodic seam is reached") {
  const Function wave = [](const VectorXd& x) {
    return std::hypot(std::remainder(x[0], 360), std::remainder(x[1] - 180, 360));
  };
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    CHECK(minimize(wave, {periodic(0, 360), periodic(-180, 180)}, {.seed = seed, .restarts = 0})
              .value < 1e-9);
  }
}

TEST_CASE("Results and progress are in the user's coordinates and sign") {
  const Function hill = [](const VectorXd& x) {
    return 7 - std::pow(x[0] - 1200, 2) - std::pow(x[2] + 0.25, 2);
  };
  Progress last{};
  const Result result = maximize(hill, {bounded(1000, 2000), fixed(3), bounded(-1, 0)},
                                 {.restarts = 0, .observer = [&](const Progress& progress) {
                                    last = progress;
                                    return Next::proceed;
                                  }});
  CHECK(hill(result.x) == result.value);
  CHECK(result.x[1] == 3);
  CHECK(result.stop == Stop::converged);
  CHECK_NEAR(result.value, 7, 1e-12);
  CHECK_NEAR(last.centre[0], 1200, 1e-5);
  CHECK_NEAR(last.iteration_mean, 7, 1e-9);
  CHECK(last.distribution.kappa[0] > 1e10);
  CHECK(maximize(hill, {bounded(1000, 2000), fixed(3), bounded(-1, 0)}, {.target = 6}).stop ==
        Stop::target);
}

TEST_CASE("One variable works, also among fixed ones, and so does none") {
  CHECK_NEAR(minimize(bowl(), cube(1)).x[0], 1, 1e-10);
  CHECK_NEAR(minimize(bowl(), {fixed(2), periodic(0, 3), bounded(4, 4)}).value, 10, 1e-12);
  const Result result = minimize(bowl(), {fixed(3)}, {.max_evaluations = 100});
  CHECK(result.value == 4);
  CHECK(result.evaluations == 1);
  CHECK(result.stop == Stop::converged);
}

TEST_CASE("A caller's mistake is named") {
  CHECK_REFUSED(Domain(std::vector<Variable>{}), "empty");
  CHECK_REFUSED(Domain({bounded(0, 1), bounded(3, 2)}), "variable 1 has lower bound 3");
  CHECK_REFUSED(Domain({bounded(0, INFINITY)}), "variable 0 has bounds [0, inf]");
  CHECK_REFUSED(Domain({periodic(NAN, 1)}), "variable 0 has bounds [nan, 1]");
  CHECK_REFUSED(cube(100'001), "100001 free variables, but the limit is 100000");
  CHECK_REFUSED(minimize(bowl(), cube(2), {.population = 3}), "population is 3");
  CHECK_REFUSED(minimize(bowl(), cube(2), {.max_evaluations = 0}), "max_evaluations is 0");
  CHECK_REFUSED(minimize(bowl(), cube(2), {.threads = 0}), "threads is 0");
  CHECK_REFUSED(minimize(bowl(), cube(2), {.start = vector({0, 6})}), "start[1] is 6");
  CHECK_REFUSED(minimize(bowl(), cube(2), {.start = vector({0})}), "1 entries");
  CHECK_REFUSED(equal_to_zero(bowl(), 0), "tolerance");
}

TEST_CASE("NaN ranks last and never becomes the best") {
  const Function holed = [](const VectorXd& x) {
    return x[0] < 1.5 || x[1] < -3 ? NAN : bowl()(x);
  };
  CHECK_NEAR(minimize(holed, cube(2)).value, 0.25, 1e-9);
  std::vector<Index> order;
  FeasibilityRanking::rank(vector({NAN, 2, INFINITY, -1, 2}), {}, order);
  CHECK(order == std::vector<Index>{3, 1, 4, 2, 0});
}

TEST_CASE("Hopeless problems each have their own outcome") {
  const Result nothing =
      minimize(Function([](const VectorXd&) { return NAN; }), cube(2), {.restarts = 1});
  CHECK(nothing.stop == Stop::all_nan);
  CHECK(nothing.x.size() == 0);
  CHECK_FALSE(nothing.feasible);

  const Result flat =
      minimize(Function([](const VectorXd&) { return 4.0; }), cube(2), {.max_evaluations = 500});
  CHECK(flat.stop == Stop::plateau);
  CHECK(flat.value == 4);

  const Functions contradictory = [](const VectorXd& x) {
    return vector({2 * (3 - x[0]), x[0] - 2});
  };
  const Result least = minimize(bowl(), contradictory, cube(2), {.restarts = 2});
  CHECK(least.stop == Stop::infeasible);
  CHECK_FALSE(least.feasible);
  CHECK_NEAR(least.violation, 1, 1e-6);
  CHECK_NEAR(least.x[0], 3, 1e-6);
}

TEST_CASE("Inequalities and equalities are met") {
  const Function below = [](const VectorXd& x) { return x[0] - 0.6; };
  const Function circle = [](const VectorXd& x) { return x[0] * x[0] + x[1] * x[1] - 1; };
  const Result result = minimize(bowl(), Functions(all_of(below, equal_to_zero(circle, 1e-4))),
                                 cube(2), {.max_evaluations = 40'000});
  CHECK(result.feasible);
  CHECK(std::abs(circle(result.x)) <= 1e-4);
  CHECK_NEAR(result.value, 0.2, 1e-4);
  CHECK_NEAR(minimize(bowl(), below, cube(2), {.restarts = 0}).value, 0.16, 1e-9);
}

TEST_CASE("Feasible points rank by value, and the others by normalised violation") {
  Eigen::MatrixXd constraints(4, 2);
  std::ranges::copy(std::array{100.0, 0.0, -1.0, 50.0, 0.1, 0.0, -1.0, 1.0}, constraints.data());
  std::vector<Index> order;
  FeasibilityRanking::rank(vector({0, 9, 5, -3}), constraints, order);
  CHECK(order == std::vector<Index>{2, 1, 0, 3});
}

TEST_CASE("The relaxed ranking orders the least violating points by value") {
  Eigen::MatrixXd violated(4, 1);
  std::ranges::copy(std::array{4.0, 1.0, 2.0, 3.0}, violated.data());
  std::vector<Index> order;
  RelaxedRanking{0.5}.rank(vector({0, 9, 5, -3}), violated, order);
  CHECK(order == std::vector<Index>{2, 1, 3, 0});
}

TEST_CASE("The objective's exception reaches the caller unchanged") {
  struct Trouble {
    int code;
  };
  for (const int threads : {1, 3}) {
    const Function failing = [](const VectorXd& x) { return x[0] > 0 ? throw Trouble{42} : 0.0; };
    int code = 0;
    try {
      minimize(failing, cube(2), {.threads = threads});
    } catch (const Trouble& trouble) {
      code = trouble.code;
    }
    CHECK(code == 42);
  }
}

TEST_CASE("max_evaluations is met exactly") {
  for (const Index budget : {1, 7, 100, 5003}) {
    Index calls = 0;
    const Function counted = [&](const VectorXd& x) { return ++calls, rastrigin()(x); };
    const Result result = minimize(counted, cube(3), {.max_evaluations = budget});
    CHECK(calls == budget);
    CHECK(result.evaluations == budget);
    CHECK(result.stop == Stop::max_evaluations);
  }
}

TEST_CASE("The seed alone decides a search with restarts, not threads or batches") {
  const Result once = minimize(rastrigin(), cube(3), {.restarts = 4});
  CHECK(once.restarts == 4);
  CHECK(identical(once, minimize(rastrigin(), cube(3), {.restarts = 4, .threads = 3})));
  CHECK_FALSE(identical(once, minimize(rastrigin(), cube(3), {.seed = 1, .restarts = 4})));
  const auto rows = [](const Eigen::MatrixXd& points) {
    Function each = rastrigin();
    return detail::evaluate(each, points, 1);
  };
  CHECK(identical(once, minimize(batch(rows), cube(3), {.restarts = 4})));
}

TEST_CASE("Restarts escape local minima") {
  CHECK(minimize(rastrigin(), cube(5), {.restarts = 0}).value > 0.9);
  CHECK(minimize(rastrigin(), cube(5), {.max_evaluations = 100'000, .target = 1e-8}).stop ==
        Stop::target);
}

TEST_CASE("Restarts find a deeper well that a broad funnel hides") {
  const Function wells = [](const VectorXd& x) {
    double narrow = -1;
    for (const double value : detail::entries(x)) narrow += 2 * (value + 2.5) * (value + 2.5);
    return std::min(bowl()(x), narrow);
  };
  int found = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const Options options{.seed = seed, .max_evaluations = 50'000, .target = -0.99};
    found += minimize(wells, cube(6), options).stop == Stop::target ? 1 : 0;
  }
  CHECK(found >= 10);
}

TEST_CASE("Partial runs give each variable its turn") {
  detail::RestartSchedule schedule;
  for (int i = 0; i < 20; ++i) {
    const Domain part =
        schedule.narrowed(cube(20), Eigen::VectorXd::Constant(20, 1), RandomStream(i));
    CHECK(part.variables()[i] == bounded(-5, 5));
    CHECK(part.free_size() <= 3);
  }
}

TEST_CASE("The kind of run that sets records gets the largest share, and none starves") {
  using Schedule = detail::RestartSchedule;
  const auto shares_when = [](Schedule::Kind paying) {
    Schedule schedule;
    Schedule::Choices all{};
    all.fill(true);
    std::array<int, Schedule::kinds> runs{};
    Score record{0, 0};
    for (Index k = 1; k <= 1000; ++k) {
      const Score reached{0, schedule.kind() == paying ? record.value - 1 : 1};
      ++runs.at(schedule.next_kind(100 * k, reached, record, all));
      record = std::min(record, reached);
    }
    return runs;
  };
  for (const Schedule::Kind kind :
       {Schedule::wide, Schedule::partial, Schedule::repeat, Schedule::hop}) {
    const auto runs = shares_when(kind);
    CHECK(runs.at(kind) == std::ranges::max(runs));
    CHECK(std::ranges::min(runs) > 1);
  }
}

TEST_CASE("A run that crawls is ended, and one that travels is not") {
  const auto iterations = [](double gain, double stride) {
    detail::ConvergenceWatch watch(5, 8, false);
    const Eigen::MatrixXd points;
    const std::vector<Index> order;
    for (int t = 0; t < 3000; ++t) {
      const double value = std::exp(-0.1 * t) - gain * t;
      const VectorXd best = VectorXd::Constant(5, stride * t);
      if (watch.settled({points,
                         order,
                         {0, value},
                         {0, value + 1e-6},
                         {0, value + 1e-5},
                         {},
                         best,
                         RandomStream(0)}))
        return t;
    }
    return 3000;
  };
  CHECK(iterations(1e-9, 1e-7) < 600);
  CHECK(iterations(1e-9, 1e-4) == 3000);
  CHECK(iterations(1e-3, 1e-7) == 3000);
}

TEST_CASE("The remaining options have their effects") {
  CHECK(minimize(bowl(), cube(2), {.max_evaluations = 150, .population = 50}).iterations == 3);
  CHECK(minimize(bowl(), cube(2), {.max_seconds = 1e-9}).stop == Stop::max_seconds);
  const Result coarse = minimize(bowl(), cube(2), {.restarts = 0, .tolerance = 1e-3}, ByRanks{});
  CHECK(coarse.value > 1e-12);
  CHECK(minimize(bowl(), cube(2), {.restarts = 0}).value < 1e-20);

  const Result stopped =
      minimize(bowl(), cube(2), {.observer = [](const Progress& progress) {
                 return progress.best.iterations == 3 ? Next::stop : Next::proceed;
               }});
  CHECK(stopped.stop == Stop::observer);
  CHECK(stopped.iterations == 3);

  CHECK(minimize(bowl(), {bounded(0, 3), periodic(0, 3)},
                 {.max_evaluations = 1, .start = vector({1, 7})})
            .value == 0);
  const Options near{.restarts = 0, .start = vector({4, -3}), .start_spread = 0.005};
  CHECK_NEAR(minimize(rastrigin(), cube(2), near).x[0], 4, 0.05);
  CHECK(std::abs(minimize(rastrigin(), cube(2),
                          {.restarts = 0, .start = near.start, .start_spread = 0.3})
                     .x[0]) < 3);
}

TEST_CASE("The first iteration is uniform") {
  Optimizer optimizer({bounded(0, 1), periodic(0, 1)}, {.population = 4000});
  std::array<int, 10> counts{};
  for (const double x : detail::entries(optimizer.ask())) ++counts.at(static_cast<int>(10 * x));
  for (const int count : counts) CHECK_NEAR(count, 800, 100);
}
