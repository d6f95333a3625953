#include <etr/io/state.hpp>

#include "problems.hpp"
#include "testing.hpp"

using namespace etr;

namespace {

template <SearchMethod M>
Result finish(Optimizer<M>& optimizer) {
  Function objective = rastrigin();
  while (!optimizer.done()) optimizer.tell(detail::evaluate(objective, optimizer.ask(), 1));
  return optimizer.result();
}

template <SearchMethod M>
void check_resumption(const M& method, Index total) {
  Optimizer unbroken(cube(3), {.seed = 5, .max_evaluations = total}, method);
  const Result expected = finish(unbroken);
  for (const Index pause : {Index{3}, total / 20, total / 2 + 1}) {
    Optimizer first(cube(3), {.seed = 5, .max_evaluations = total}, method);
    Function objective = rastrigin();
    for (Index left = pause; left > 0; left = pause - first.result().evaluations)
      first.tell(detail::evaluate(objective, first.ask(left), 1));
    Optimizer second(cube(3), {.max_evaluations = total}, method);
    restore(second, state_of(first));
    CHECK(identical(finish(second), expected));
  }
}

}  // namespace

TEST_CASE("Stop, save, load and go on gives the same bits as an unbroken run") {
  check_resumption(Method{}, 6000);
  check_resumption(
      paper_method({.iterations = 4, .boxes = 3, .iterations_per_box = 1, .passes = 9}), 1500);
}

TEST_CASE("A raised budget goes on from a spent one") {
  Optimizer first(cube(3), {.max_evaluations = 100});
  const Result spent = finish(first);
  Optimizer second(cube(3), {.max_evaluations = 20'000, .target = 1e-9});
  restore(second, state_of(first));
  CHECK(identical(second.result(), spent));
  CHECK(finish(second).stop == Stop::target);
}

TEST_CASE("A state saved in any kind of run, asks for the same points") {
  const Options options{.max_evaluations = 4000};
  Optimizer unbroken(cube(3), options);
  Function objective = rastrigin();
  while (!unbroken.done()) {
    Optimizer resumed(cube(3), options);
    restore(resumed, state_of(unbroken));
    for (int k = 0; k < 7 && !unbroken.done(); ++k) {
      REQUIRE(std::ranges::equal(detail::entries(resumed.ask()), detail::entries(unbroken.ask())));
      const Eigen::VectorXd values = detail::evaluate(objective, unbroken.ask(), 1);
      unbroken.tell(values);
      resumed.tell(values);
    }
  }
}

TEST_CASE("A state saved between ask and tell takes the answer") {
  Optimizer first(cube(2));
  const Index count = first.ask().rows();
  Optimizer second(cube(2));
  restore(second, state_of(first));
  second.tell(Eigen::VectorXd::Constant(count, 1));
  CHECK(second.result().evaluations == count);
}

TEST_CASE("Misuse of ask and tell is refused") {
  Optimizer optimizer(cube(2), {.max_evaluations = 6, .population = 6});
  CHECK_THROWS_AS(optimizer.tell(vector({1})), std::logic_error);
  const double first = optimizer.ask()(0, 0);
  CHECK(optimizer.ask()(0, 0) == first);
  CHECK_REFUSED(optimizer.tell(vector({1})), "1 values for 6 points");
  optimizer.tell(Eigen::VectorXd::Constant(6, 1));
  CHECK_THROWS_AS(optimizer.ask(), std::logic_error);
}

TEST_CASE("A state that does not fit is refused, and changes nothing") {
  Optimizer source(cube(3), {.max_evaluations = 100});
  finish(source);
  const std::string state = state_of(source);
  Optimizer target(cube(3));
  CHECK_REFUSED(restore(target, "hello"), "not a saved state");
  CHECK_REFUSED(restore(target, state.substr(0, 200)), "cut short");
  CHECK_REFUSED(restore(target, std::string(state).replace(10, 1, "7")), "version 7");
  CHECK_REFUSED(restore(target, std::string(state).insert(60, "1")), "damaged");
  CHECK(target.result().evaluations == 0);
  Optimizer elsewhere(cube(2));
  CHECK_REFUSED(restore(elsewhere, state), "another domain");
  Optimizer upward(cube(3), {}, Method{}, Goal::maximize);
  CHECK_REFUSED(restore(upward, state), "opposite goal");
  Optimizer published(cube(3), {}, paper_method());
  CHECK_REFUSED(restore(published, state), "another kind of search");
}

TEST_CASE("An optimiser's state of version 1 opens and goes on") {
  Optimizer optimizer(cube(3), {.max_evaluations = 20'000, .target = 1e-9});
  load(optimizer, ETR_SAMPLES "/optimizer-v1.state");
  CHECK(optimizer.result().evaluations == 300);
  CHECK_NEAR(optimizer.result().value, rastrigin()(optimizer.result().x), 1e-12);
  CHECK(finish(optimizer).stop == Stop::target);
}

TEST_CASE("An optimiser's state of version 2 or 3 opens and goes on") {
  Optimizer optimizer(cube(3), {.max_evaluations = 50'000, .target = 1e-9});
  const int version = GENERATE(2, 3);
  load(optimizer, detail::text(ETR_SAMPLES "/optimizer-v", version, ".state"));
  CHECK(optimizer.result().evaluations >= 300);
  CHECK_NEAR(optimizer.result().value, rastrigin()(optimizer.result().x), 1e-12);
  CHECK(finish(optimizer).stop == Stop::target);
}

TEST_CASE("A state of version 1 from the paper's refinement opens and goes on") {
  Optimizer optimizer(cube(2), {}, paper_method({5, 60, 1, 3}));
  load(optimizer, ETR_SAMPLES "/paper-v1.state");
  const Result saved = optimizer.result();
  CHECK(saved.iterations == 70);
  CHECK_NEAR(saved.value, rastrigin()(saved.x), 1e-12);
  const Result result = finish(optimizer);
  CHECK(result.iterations > saved.iterations);
  CHECK(result.value <= saved.value);
}
