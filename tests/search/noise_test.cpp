#include <etr/io/state.hpp>

#include "problems.hpp"
#include "testing.hpp"

using namespace etr;
using Eigen::VectorXd;

namespace {

/// The noise is uniform, with a standard deviation of 0.29.
Function noisy_bowl(std::uint64_t seed) {
  return [random = RandomStream(seed), calls = Index{0}](const VectorXd& x) mutable {
    return bowl()(x) + random.uniform(calls++) - 0.5;
  };
}

}  // namespace

TEST_CASE("Under noise the result is near the minimum, and its value is honest") {
  double excess = 0;
  double sum = 0;
  double squares = 0;
  constexpr int seeds = 30;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const Result result =
        minimize(noisy_bowl(seed), cube(3), {.seed = seed, .max_evaluations = 6000, .noisy = true});
    CHECK(result.evaluations == 6000);
    excess += bowl()(result.x);
    const double error = (result.value - bowl()(result.x)) / result.standard_error;
    sum += error;
    squares += error * error;
  }
  CHECK(excess / seeds < 0.29 / 10);
  CHECK(std::abs(sum) < 3 * std::sqrt(seeds));
  CHECK_NEAR(squares / seeds, 1.2, 0.8);
  CHECK(minimize(noisy_bowl(0), cube(3), {.max_evaluations = 6000}).value < -0.4);
}

TEST_CASE("A noisy search keeps to any budget, and is not stopped by a lucky value") {
  for (const Index budget : {1, 5, 40, 333})
    CHECK(
        minimize(noisy_bowl(1), cube(2), {.max_evaluations = budget, .noisy = true}).evaluations ==
        budget);
  CHECK(minimize(noisy_bowl(1), cube(2), {.max_evaluations = 3000, .target = -0.4, .noisy = true})
            .stop == Stop::max_evaluations);
  CHECK(minimize(noisy_bowl(1), cube(2), {.target = 0.5, .noisy = true}).stop == Stop::target);
  const Function hill = [own = noisy_bowl(2)](const VectorXd& x) { return 7 - own(x); };
  const Result top = maximize(hill, cube(2), {.noisy = true});
  CHECK(top.stop == Stop::converged);
  CHECK_NEAR(top.value, 7, 0.2);
}

TEST_CASE("An infinite value now and then leaves the estimate finite") {
  const Function failing = [own = noisy_bowl(0), calls = 0](const VectorXd& x) mutable {
    return ++calls % 7 == 0 ? HUGE_VAL : own(x);
  };
  const Result result = minimize(failing, cube(2), {.max_evaluations = 3000, .noisy = true});
  CHECK_NEAR(result.value, 0, 0.2);
  CHECK(result.standard_error < 0.2);
}

TEST_CASE("A noisy search resumes from any iteration") {
  const Options options{.max_evaluations = 2000, .noisy = true};
  Optimizer unbroken(cube(2), options);
  Optimizer resumed(cube(2), options);
  Function objective = noisy_bowl(0);
  while (!unbroken.done()) {
    const std::string state = state_of(resumed);
    restore(resumed = Optimizer(cube(2), options), state);
    REQUIRE(resumed.ask() == unbroken.ask());
    const VectorXd values = detail::evaluate(objective, unbroken.ask(), 1);
    unbroken.tell(values);
    resumed.tell(values);
  }
  CHECK(identical(resumed.result(), unbroken.result()));
  Optimizer quiet(cube(2));
  CHECK_REFUSED(restore(quiet, state_of(unbroken)), "is noisy");
}
