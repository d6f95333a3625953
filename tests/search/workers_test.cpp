#include <set>

#include <etr/io/state.hpp>

#include "problems.hpp"
#include "testing.hpp"

using namespace etr;

namespace {

/// Keeps so many points out, and reports a random one of them each time.
template <SearchMethod M>
Result with_workers(Optimizer<M> optimizer, std::size_t workers, const Function& objective) {
  std::vector<Proposal> out;
  for (Index k = 0; !optimizer.done(); ++k) {
    for (std::optional<Proposal> proposal;
         out.size() < workers && (proposal = optimizer.propose());)
      out.push_back(*proposal);
    REQUIRE_FALSE(out.empty());
    std::swap(out.back(), out[RandomStream(0).word(k) % out.size()]);
    optimizer.report(out.back().id, objective(out.back().x));
    out.pop_back();
  }
  return optimizer.result();
}

}  // namespace

TEST_CASE("Each proposal is a new point, however many are out") {
  for (const Options& options : {Options{.max_evaluations = 300},
                                 Options{.max_evaluations = 300, .start = vector({0, 0})}}) {
    Optimizer optimizer(cube(2), options);
    std::set<double> seen;
    while (const std::optional<Proposal> proposal = optimizer.propose())
      seen.insert(proposal->x[0]);
    CHECK(seen.size() == 300);
    CHECK(optimizer.pending().size() == 300);
  }
}

TEST_CASE("Workers that finish out of order have descents, and take fewer turns than one alone") {
  const Optimizer optimizer(cube(6), {.max_evaluations = 100'000, .target = 1e-9});
  const Result alone = with_workers(optimizer, 1, bowl());
  const Result many = with_workers(optimizer, 24, bowl());
  CHECK(alone.evaluations < 60);
  CHECK(many.stop == Stop::target);
  CHECK(many.evaluations < 24 * alone.evaluations);
  CHECK(with_workers(optimizer, 200, bowl()).stop == Stop::target);
}

TEST_CASE("A lost point of a descent, or a lost guess, holds nothing up") {
  for (const Index lost : {0, 1, 4, 9}) {
    Optimizer optimizer(cube(2),
                        {.max_evaluations = 3000, .target = 1e-12, .start = vector({4, 4})});
    while (const std::optional<Proposal> proposal = optimizer.propose()) {
      if (proposal->id != lost) optimizer.report(proposal->id, bowl()(proposal->x));
    }
    CHECK(optimizer.result().evaluations < 1000);
  }
}

TEST_CASE("Workers serve every kind of run, noise, and a stage that needs its own points back") {
  const Result result =
      with_workers(Optimizer(cube(4), {.max_evaluations = 30'000, .start = vector({4, 4, 4, 4})}),
                   10, rastrigin());
  CHECK(result.evaluations == 30'000);
  CHECK(result.value == rastrigin()(result.x));
  CHECK(result.value < 1e-6);
  const Result noisy =
      with_workers(Optimizer(cube(2), {.max_evaluations = 3000, .noisy = true}), 7, bowl());
  CHECK(noisy.value < 1e-3);
  CHECK(noisy.value == bowl()(noisy.x));
  CHECK(with_workers(Optimizer(cube(2), {}, paper_method({10, 60, 1, 1})), 7, bowl()).value < 1e-6);
}

TEST_CASE("A lost worker holds nothing up, and a saved state knows its point") {
  Optimizer first(cube(2), {.target = 1e-6});
  const Proposal lost = first.propose().value_or(Proposal{});
  CHECK(with_workers(first, 3, bowl()).stop == Stop::target);
  Optimizer second(cube(2));
  restore(second, state_of(first));
  CHECK(second.pending().at(0).x == lost.x);
  second.report(lost.id, 4);
  CHECK(second.result().x == lost.x);
  CHECK_REFUSED(second.report(lost.id, 4), "reported before");
  CHECK_REFUSED(second.report(99, 4), "is unknown");
  CHECK_THROWS_AS(second.ask(), std::logic_error);
}
