// No packing is lost: not a fit with no play, nor a group, nor the time.
#include <set>

#include "shapes.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

/// Columns of cells, each of which shares a row with the one before.
Shape<2> random_polyomino(int seed) {
  RandomDraws random((RandomStream(seed)));
  Cloud<2> bottom;
  Cloud<2> top;
  double low = 0;
  double high = 1 + random.below(3);
  for (int x = 0, columns = 3 + random.below(2); x < columns; ++x) {
    bottom.insert(bottom.end(), {{1.0 * x, low}, {x + 1.0, low}});
    top.insert(top.begin(), {{x + 1.0, high}, {1.0 * x, high}});
    const double shared = low + random.below(static_cast<int>(high - low));
    low = shared - random.below(2);
    high = shared + 1 + random.below(3);
  }
  bottom.insert(bottom.end(), top.begin(), top.end());
  return outline(bottom);
}

/// A rectangle with a slot in one side, and a tab of exactly that size on another.
Shape<2> random_notched(int seed) {
  RandomDraws random((RandomStream(seed)));
  const double width = 0.2 + 0.4 * random.uniform();
  const double depth = 0.1 + 0.5 * random.uniform();
  const double slot = 0.2 + random.uniform();
  const double tab = 0.2 + random.uniform();
  return outline({{0, 0},
                  {slot, 0},
                  {slot, depth},
                  {slot + width, depth},
                  {slot + width, 0},
                  {2, 0},
                  {2, 1},
                  {tab + width, 1},
                  {tab + width, 1 + depth},
                  {tab, 1 + depth},
                  {tab, 1},
                  {0, 1}});
}

Shape<2> letter_u() {
  return outline({{0, 0}, {3, 0}, {3, 2}, {2, 2}, {2, 1}, {1, 1}, {1, 2}, {0, 2}});
}

}  // namespace

TEST_CASE("Random polyominoes and notched outlines get a valid row in all 17 groups") {
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    const Shape<2> shape = seed % 2 == 0 ? random_polyomino(seed) : random_notched(seed);
    const PackResult<2> result = pack(shape, "all", {.runs = 8});
    std::set<int> numbers;
    for (const auto& [packing, times_found, also_in] : result.found) {
      numbers.insert(packing.group.number());
      CHECK_FALSE(overlaps(shape, packing, 5e-12));
      CHECK(packing.density <= 1);
      CHECK(packing.density >
            result.groups[packing.group.number() - 1].records.back().density - 1e-9);
    }
    CHECK(numbers.size() == 17);
  }
}

TEST_CASE("Fits with no play are reported") {
  CHECK_NEAR(density_towards(1, letter_u(), "p2"), 1, 1e-11);
  CHECK_NEAR(density_towards(1, random_notched(1), "p1"), 1, 1e-11);
}

TEST_CASE("A packing that fails the exact check gives way, and the result says so") {
  const Mixture<2> mixture{{letter_u()}};
  const auto jobs = make_jobs(mixture, groups<2>("p2"), PackingObjective::contact);
  Placement<2> crushed = placement_of(pack(letter_u(), "p2", {.target = 1}).best());
  crushed.sites[0].position += Point<2>{0.03, 0.02};
  const Shapes<2> shapes{letter_u()};
  REQUIRE_FALSE(certified(shapes, jobs[0].group, crushed));
  CHECK_FALSE(overlaps(shapes, jobs[0].group, loosened(shapes, jobs[0].group, crushed), 0));

  // No packing has this density, so no polish can make up for it.
  Shortlist<2> list{{}, {"p2", 1}};
  ListedPacking<2>& entry = list.entries.emplace_back();
  entry.placement = crushed;
  entry.density = 1.001;
  const PackResult<2> result = collect<2>({mixture, groups<2>("p2"), {}}, {}, {list});
  CHECK_FALSE(overlaps(letter_u(), result.best()));
  REQUIRE(result.warnings.size() == 1);
  CHECK(result.warnings[0].starts_with("in p2, a packing of density 1.001 failed"));
}

TEST_CASE("Groups that the time did not reach are named") {
  const PackResult<2> result = pack(disc(), "p1,p3,p4", {.seconds = 1e-9});
  CHECK(result.warnings == std::vector<std::string>{"the search ended before it came to p3 p4"});
}

TEST_CASE("A polish ends soon after it is cancelled, with a sound packing") {
  const Mixture<3> mixture{{built_in<3>("tetrahedron"), 12}};
  int polls = 0;
  const PackResult<3> result =
      pack(mixture, "P1", {.threads = 1, .interrupted = [&] { return ++polls > 3; }});
  CHECK(result.stop == PackStop::interrupted);
  CHECK(result.best().density < 0.5);
  CHECK_FALSE(overlaps(mixture, result.best(), 0));
}

TEST_CASE("An outline that rounding has dented is searched as its hull, and reported as itself") {
  Cloud<2> points =
      transformed(hulls_of(regular_polygon(200))[0].vertices, Linear<2>{2, 0, 0, 1}, {0.3, 5});
  for (Point<2>& point : points)
    point = 2e-3 * Point<2>{std::round(500 * point[0]), std::round(500 * point[1])};
  const Shape<2> dented = outline(points);
  REQUIRE(without_dents(dented));
  CHECK_FALSE(without_dents(letter_u()));
  const PackResult<2> result = pack(dented, "p1,pg", {.runs = 4});
  for (const Found<2>& found : result.found) {
    CHECK_FALSE(overlaps(dented, found.packing));
    CHECK_NEAR(found.packing.density, pi / std::sqrt(12.0), 1e-3);
  }
  CHECK(result.warnings.empty());
}

TEST_CASE("The slabs of slender bodies spare neighbours, but none that is near") {
  const auto check = []<int Dim>(const Shape<Dim>& needle, const char* group) {
    const Problem<Dim> problem(prepared<Dim>({{needle}}), Group<Dim>(group));
    Scene<Dim> scene = problem.scene();
    REQUIRE(scene.kinds[0].slender);
    scene.margin = problem.bodies().skin();
    RandomDraws random(RandomStream(1));
    std::array<int, 2> visited{};
    std::array<int, 2> touching{};
    for (int trial = 0; trial < 20; ++trial) {
      const Placement<Dim> placement =
          problem.scaled_to_contact(random.placement(problem), 0).mapped(identity<Dim>(), 0.6);
      const auto counter = [&](int k) {
        return [&, k](const Meeting<Dim>& meeting, const auto& turn, const Point<Dim>&,
                      const Point<Dim>& offset, bool) {
          ++visited[k];
          touching[k] +=
              PartsContact::gap(meeting.pair, Relation::turned, turn(), offset, true) < 0 ? 1 : 0;
        };
      };
      for_each_near(scene, as_candidate(placement), 4.0, counter(0));
      for_each_near<true>(scene, as_candidate(placement), 4.0, counter(1));
    }
    CHECK((touching[0] > 20 && touching[1] == touching[0] && visited[1] < visited[0]));
  };
  check(outline({{0, 0}, {1, 0}, {31, 1}, {30, 1}}), "p2gg");
  check(hull(transformed(hulls_of(built_in<3>("cube"))[0].vertices,
                         Linear<3>{20, 0, 0, 0, 1, 0, 0, 0, 2})),
        "P21/c");
}
