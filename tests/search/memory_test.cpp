#include <set>

#include <etr/io/state.hpp>

#include "problems.hpp"
#include "testing.hpp"

using namespace etr;
using Eigen::VectorXd;

namespace {

/// An objective that notes its points.
struct Watched {
  Function function;
  std::set<std::vector<double>> points{};
  Index calls = 0;

  Function objective() {
    return [this](const VectorXd& x) {
      ++calls;
      points.emplace(x.data(), x.data() + x.size());
      return function(x);
    };
  }
};

}  // namespace

TEST_CASE("No point is evaluated twice") {
  const Domain mixed{integer(-3, 3), categorical(4), bounded(2, 5)};
  const Domain whole = std::vector(5, integer(-3, 3));
  for (const Domain& domain : {mixed, whole, cube(2)}) {
    for (const std::optional<Index> population :
         {std::optional<Index>(), std::optional<Index>(8)}) {
      Watched watched{bowl()};
      const Result result = minimize(watched.objective(), domain,
                                     {.max_evaluations = 1500, .population = population});
      CHECK(result.evaluations == 1500);
      CHECK(watched.calls == 1500);
      CHECK(watched.points.size() == 1500);
    }
  }
}

TEST_CASE("A small space is exhausted, and that ends the search") {
  const Domain small{integer(0, 3), fixed(2), categorical(5), integer(-2, 3)};
  Watched asked{rastrigin()};
  const Result result = minimize(asked.objective(), small, {.max_evaluations = 10'000});
  CHECK(result.stop == Stop::converged);
  CHECK(asked.calls == 120);
  CHECK(asked.points.size() == 120);

  Watched proposed{rastrigin()};
  const Function objective = proposed.objective();
  Optimizer optimizer(small, {.max_evaluations = 10'000});
  while (!optimizer.done()) {
    for (int k = 0; k < 7; ++k) optimizer.propose();
    REQUIRE_FALSE(optimizer.pending().empty());
    for (const auto& [id, x] : optimizer.pending()) optimizer.report(id, objective(x));
  }
  CHECK(proposed.calls == 120);
  CHECK(proposed.points.size() == 120);
  CHECK(minimize(bowl(), {integer(0, 3)}, {.max_evaluations = 50, .noisy = true}).evaluations ==
        50);
}

TEST_CASE("A saved state remembers its points") {
  Watched watched{bowl()};
  Function objective = watched.objective();
  std::string state;
  for (const Index budget : {30, 60, 1000}) {
    Optimizer optimizer(std::vector(2, integer(0, 9)), {.max_evaluations = budget});
    if (!state.empty()) restore(optimizer, state);
    while (!optimizer.done()) optimizer.tell(detail::evaluate(objective, optimizer.ask(3), 1));
    state = state_of(optimizer);
  }
  CHECK(watched.calls == 100);
  CHECK(watched.points.size() == 100);
}

TEST_CASE("A search goes on from earlier evaluations, and does not repeat or count them") {
  Evaluations earlier{Eigen::MatrixXd(40, 6), VectorXd(40)};
  for (Index k = 0; double& x : detail::entries(earlier.points))
    x = 0.2 * RandomStream(0).uniform(k++) - 0.1;
  Watched watched{rastrigin()};
  Function objective = watched.objective();
  earlier.values = detail::evaluate(objective, earlier.points, 1);
  const Result warm = minimize(objective, cube(6), {.max_evaluations = 100, .earlier = earlier});
  CHECK(warm.evaluations == 100);
  CHECK(watched.points.size() == 140);
  CHECK(warm.value < earlier.values.minCoeff() / 10);
  CHECK(minimize(objective, cube(6), {.max_evaluations = 100}).value > 1);

  const Options reached{.target = 0.0, .earlier = earlier};
  CHECK(maximize(objective, cube(6), reached).value == earlier.values.maxCoeff());
  CHECK(maximize(objective, cube(6), reached).evaluations == 0);
  CHECK(
      minimize(objective, cube(6), {.max_evaluations = 300, .earlier = earlier}, ByRanks{}).value <=
      earlier.values.minCoeff());
}

TEST_CASE("Earlier evaluations that do not fit are refused") {
  const auto begun = [](const Domain& domain, const Evaluations& earlier) {
    return minimize(bowl(), domain, {.earlier = earlier});
  };
  const Eigen::MatrixXd points = vector({0.5, 7});
  CHECK_REFUSED(begun(cube(1), {points, vector({1})}), "2 earlier points, but 1 values");
  CHECK_REFUSED(begun(cube(1), {points, vector({1, 2})}), "earlier point 1[0] is 7");
  CHECK_REFUSED(begun(cube(2), {points, vector({1, 2})}), "has 1 entries");
  CHECK_REFUSED(begun({integer(0, 9)}, {points, vector({1, 2})}), "which is an integer");
  CHECK_REFUSED(begun({bounded(0, 9)}, {points, vector({1, 2}), points}),
                "constraints changed from 1 to 0");
}
