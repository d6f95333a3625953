#include <etr/io/state.hpp>

#include "shapes.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

template <int Dim>
std::vector<double> numbers_of(const PackResult<Dim>& result) {
  std::vector<double> numbers;
  for (const Found<Dim>& found : result.found) {
    numbers.insert(numbers.end(), {found.packing.density, found.packing.lattice(0, 1),
                                   found.packing.rotation(0, 1), found.packing.position[0],
                                   static_cast<double>(found.times_found)});
  }
  return numbers;
}

template <int Dim>
std::vector<DistanceRow> pdd_of(const Shape<Dim>& shape, const Group<Dim>& group,
                                const Placement<Dim>& placement) {
  return distance_distribution(landmarks_of(Shapes<Dim>{shape}), group, placement, 1);
}

}  // namespace

TEST_CASE("A seed gives the same bits on any number of threads") {
  const auto run = [](std::uint64_t seed, int threads, std::optional<double> target) {
    return numbers_of(
        pack(tromino(), "pg,p4,p6",
             {.seed = seed, .threads = threads, .runs = 12, .target = target, .keep = 3}));
  };
  CHECK(run(0, 1, {}) == run(0, 3, {}));
  CHECK(run(0, 1, 0.99) == run(0, 3, 0.99));
  CHECK(run(0, 1, {}) != run(1, 1, {}));
}

TEST_CASE("A group's packing does not depend on the other groups") {
  const PackResult<2> alone = pack(regular_polygon(7), "p3", {.runs = 10});
  const PackResult<2> together = pack(regular_polygon(7), "p6mm,p3", {.runs = 10});
  CHECK(alone.best().density == together.best().density);
}

TEST_CASE("Runs, targets, time and interruptions end a sweep") {
  const Shape<2> shape = regular_polygon(5);
  const PackResult<2> counted = pack(shape, "pg", {.runs = 13});
  CHECK(counted.groups[0].runs == 13);
  CHECK(counted.found[0].times_found > 6);
  CHECK(counted.stop == PackStop::finished);
  CHECK(pack(shape, "pg", {.target = 0.5}).groups[0].runs == 1);
  CHECK(pack(shape, "pg", {.runs = 5, .target = 0.99}).stop == PackStop::finished);
  const PackResult<2> timed = pack(shape, "all", {.seconds = 1e-9});
  CHECK(timed.stop == PackStop::time);
  CHECK(timed.found.size() == 1);
  CHECK(pack(shape, "pg", {.interrupted = [] { return true; }}).stop == PackStop::interrupted);
  CHECK_REFUSED(pack(shape, "pg", {.keep = 0}), "keep is 0");
  CHECK_REFUSED(pack(shape, "pg", {.target = 90}), "the target is 90");
  CHECK_REFUSED(pack(outline({{0, 0}, {1e6, 0}, {0, 1}}), "pg"), "too slender");
}

TEST_CASE("The default budget goes where the best packing is rarely found") {
  const Budget budget({}, 2, false);
  Shortlist<2> list{{}, {"p2", budget.least}, 3};
  list.entries.emplace_back().times_found = 100;
  CHECK(budget.share(list, 5) == 0);
  list.entries[0].times_found = 12;
  CHECK(budget.share(list, 5) > 0);
  list.report.runs = budget.most;
  CHECK(budget.share(list, 5) == 0);
}

TEST_CASE("A sweep resumes to the same result, also from within a round") {
  const auto shape = regular_polygon(7);
  const auto chosen = groups<2>("p4,p2gg");
  const PackOptions options{.threads = 1, .runs = 50, .keep = 4};
  int polls = 0;
  PackOptions impatient = options;
  impatient.interrupted = [&] { return ++polls > 100; };
  Sweep<2> first(shape, chosen, impatient);
  while (!first.done()) first.advance();
  REQUIRE(first.result().stop == PackStop::interrupted);
  Sweep<2> second(shape, chosen, options);
  restore(second, state_of(first));
  CHECK(second.best_density() > 0);
  while (!second.done()) second.advance();
  CHECK(numbers_of(second.result()) == numbers_of(pack(shape, chosen, options)));

  Sweep<2> other_seed(shape, chosen, {.seed = 1, .runs = 50, .keep = 4});
  CHECK_REFUSED(restore(other_seed, state_of(first)), "another search: seed 0");
  Sweep<2> other_shape(regular_polygon(8), chosen, options);
  CHECK_REFUSED(restore(other_shape, state_of(first)), "another shape");
}

TEST_CASE("The invariants ignore the cell, the origin, the setting and isometries") {
  const Shape<3> shape = cluster<3>();
  const Placement<3> placement = placement_of(pack(shape, "P21/c", {.runs = 1}).best());
  const auto original = pdd_of(shape, SpaceGroup("P21/c"), placement);
  Placement<3> other = placement;
  change_coordinates(other, Operation<3>{{{{1, 0, -1}, {0, 1, 0}, {0, 0, 1}}}, {12, 0, 12}});
  const Linear<3> turn = -1.0 * rotation_by(Point<3>{1, 2, 3});
  other = other.mapped(turn, 1);
  CHECK(distribution_distance(original, pdd_of(shape, SpaceGroup("P21/n"), other)) < 1e-5);
  const auto different = pdd_of(shape, SpaceGroup("P21/c"), other);
  CHECK(distribution_distance(original, different) > 0.05);
  CHECK(distribution_distance(original, different) >=
        row_distance(average_distances(original), average_distances(different)));
}

TEST_CASE("The square lattice has its known distances") {
  const DistanceRow row =
      pdd_of(disc(), PlaneGroup(1), {Linear<2>{2, 0, 14, 2}, {{{}, identity<2>()}}})[0];
  CHECK(row[3] == 2);
  CHECK_NEAR(row[4], std::sqrt(8.0), 1e-6);
  CHECK_NEAR(row[99], 2 * std::sqrt(32.0), 1e-5);
}

TEST_CASE("The assignment is the best of all permutations") {
  for (int seed = 0; seed < 20; ++seed) {
    Eigen::MatrixXd cost(5, 5);
    for (int k = 0; k < 25; ++k) cost(k) = RandomStream(seed).uniform(k);
    std::vector<int> order = counting(5);
    double best = 9;
    for (bool more = true; more; more = std::next_permutation(order.begin(), order.end())) {
      best = std::min(best, cost(0, order[0]) + cost(1, order[1]) + cost(2, order[2]) +
                                cost(3, order[3]) + cost(4, order[4]));
    }
    CHECK_NEAR(least_assignment(cost), best, 1e-13);
  }
}

TEST_CASE("Duplicates are dropped within and across groups, and their groups are named") {
  const PackResult<2> discs = pack(disc(), "p1,p2,p3,p4mm", {.runs = 16, .keep = 5});
  CHECK(discs.best().group.name() == "p1");
  CHECK(discs.found[0].also_in == std::vector<std::string>{"p2", "p3"});
  CHECK(discs.found[1].packing.density < 0.9);
  CHECK(pack(disc(), "p1,p2,p3", {.runs = 16}).found.size() == 3);

  const Shape<3> shape = cluster<3>();
  const PackResult<3> many = pack(shape, "P21/c", {.runs = 30, .keep = 8});
  REQUIRE(many.found.size() == 8);
  for (std::size_t k = 1; k < 8; ++k)
    CHECK(many.found[k].packing.density < many.found[k - 1].packing.density - 1e-9);
  CHECK(pack(shape, "P21/c", {.runs = 30, .keep = 8, .duplicate_tolerance = 100}).found.size() ==
        1);
}

TEST_CASE("Reported cells are compact and conventional") {
  for (const Found<3>& found :
       pack(hull(random_cloud<3>(7, 2)), "P-1,P21/c,C2/c,P21/n", {.runs = 5, .keep = 5}).found) {
    const auto [a, b, c, alpha, beta, gamma] = found.packing.cell_parameters();
    CAPTURE(found.packing.group.name(), a, b, c, alpha, beta, gamma);
    CHECK(determinant(to_linear(found.packing.lattice)) > 0);
    if (found.packing.group.number() == 2) {
      CHECK((a <= b && b <= c && std::max({alpha, beta, gamma}) <= 120 &&
             std::min({alpha, beta, gamma}) >= 60));
    } else {
      CHECK(beta >= 90 - 1e-6);
      CHECK(-std::cos(beta * pi / 180) <= std::min(a / c, c / a) + 1e-9);
    }
  }
}

TEST_CASE("A user's own packing is polished, in its own frame") {
  const Shape<3> shape = built_in<3>("tetrahedron");
  const Packing<3> best = pack(shape, "C2/c", {.target = 100.0 / 117}).best();
  const Linear<3> turn = rotation_by(Point<3>{0.3, -1, 2});
  for (const double scale : {0.9, 1.2}) {
    const Packing<3> rough{
        best.group, to_eigen(scale * (turn * to_linear(best.lattice))),
        to_eigen(to_point(best.position) + Point<3>{0.004, 0, -0.003}),
        to_eigen(rotation_by(Point<3>{0.02, 0, 0.01}) * turn * to_linear(best.rotation))};
    const Packing<3> polished = polish(shape, rough);
    CHECK_NEAR(polished.density, 100.0 / 117, 1e-12);
    CHECK(dot(unit(to_linear(polished.lattice)[1]), turn[1]) > 0.999);
    CHECK_FALSE(overlaps(shape, polished, 0));
  }
  Packing<3> special = best;
  special.position = to_eigen(Point<3>{});
  CHECK_REFUSED(polish(shape, special), "one site");
}
