// The search must reach what is known, and what geometry guarantees.
#include "../../benchmarks/known_densities.hpp"
#include "shapes.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

TEST_CASE("Every known plane density is reached") {
  for (const known::Density& row : known::plane_densities()) {
    CAPTURE(row.shape, row.group);
    CHECK_NEAR(density_towards(row.density, built_in<2>(row.shape), row.group), row.density, 1e-11);
  }
}

TEST_CASE("Every known space density is reached") {
  for (const known::Density& row : known::space_densities()) {
    CAPTURE(row.shape, row.group);
    CHECK_NEAR(density_towards(row.density, built_in<3>(row.shape), row.group), row.density, 1e-11);
  }
}

TEST_CASE("Every triangle and quadrilateral tiles in p2") {
  for (int seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    CHECK_NEAR(density_towards(1, hull(random_cloud<2>(3 + seed % 2, seed, true)), "p2"), 1, 1e-10);
  }
}

TEST_CASE("Shapes that are not convex tile, also where they interlock") {
  CHECK_NEAR(density_towards(1, outline({{0, 0}, {3, 1}, {1, 1.2}, {0.2, 3}}), "p2"), 1, 1e-9);
  CHECK_NEAR(density_towards(1, tromino(), "p2"), 1, 1e-9);
  const Shape<2> plus = outline({{1, 0},
                                 {2, 0},
                                 {2, 1},
                                 {3, 1},
                                 {3, 2},
                                 {2, 2},
                                 {2, 3},
                                 {1, 3},
                                 {1, 2},
                                 {0, 2},
                                 {0, 1},
                                 {1, 1}});
  CHECK_NEAR(density_towards(1, plus, "p1"), 1, 1e-9);
  // Hooked pairs of this cup fill a rectangle but for their play. Dilating them would tear the
  // hooks.
  const Shape<2> cup =
      outline({{0, 0}, {3.1, 0}, {3.1, 4}, {2.1, 4}, {2.1, 1}, {1, 1}, {1, 4}, {0, 4}});
  CHECK(density_towards(0.89, cup, "p2") >= 0.89);
}

TEST_CASE("An affine map, a scale and an offset change no density in p1 and p2") {
  const Cloud<2> heptagon = hulls_of(regular_polygon(7))[0].vertices;
  for (const Linear<2>& map :
       {Linear<2>{50, 3, 0, 1}, Linear<2>{1e-7, 0, 4e-7, -2e-7}, Linear<2>{1e9, 0, 0, 1e5}}) {
    const Shape<2> image = outline(transformed(heptagon, map, 1e3 * map[1]));
    CHECK_NEAR(density_towards(0.860191024345, image, "p1"), 0.860191024345, 1e-9);
    CHECK_NEAR(density_towards(0.892690686127, image, "p2"), 0.892690686127, 1e-9);
  }
}

TEST_CASE("Affine images of solids reach the same densities in P1 and P-1") {
  for (const known::Density& row : known::space_densities()) {
    if (row.shape == "sphere" || SpaceGroup(row.group).number() > 2) continue;
    CAPTURE(row.shape, row.group);
    const Cloud<3> image = transformed(hulls_of(built_in<3>(row.shape))[0].vertices,
                                       Linear<3>{20, 1, 0, 3, 1, 0.5, 0, 0.2, -0.4});
    CHECK_NEAR(density_towards(row.density, hull(image), row.group), row.density, 1e-10);
  }
}

TEST_CASE("A mirror group's fundamental domain gives 1") {
  CHECK_NEAR(density_towards(1, outline({{0, 0}, {50, 0}, {50, 1}, {0, 1}}), "p2mm"), 1, 1e-10);
  CHECK_NEAR(density_towards(1, outline({{0, 0}, {1, 0}, {1, 1}}), "p4mm"), 1, 1e-10);
  CHECK_NEAR(density_towards(1, regular_polygon(3), "p3m1"), 1, 1e-10);
  CHECK_NEAR(density_towards(1, hull<3>({{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {1, 1, 1}}), "Pm-3m"), 1,
             1e-10);
}

TEST_CASE("No group beats p1 for a centrally symmetric shape") {
  Cloud<2> points = random_cloud<2>(5, 4, true);
  for (int k = 0; k < 5; ++k) points.push_back(-points[k]);
  for (const double radius : {0.0, 0.4}) {
    const PackResult<2> result = pack(hull(points, radius), "all", {.runs = 12});
    REQUIRE(result.found.size() == 17);
    CHECK_NEAR(pack(hull(points, radius), "p1", {.runs = 30}).best().density, result.best().density,
               1e-10);
  }
}

TEST_CASE("Shapes of many vertices reach their known density") {
  const double expected = 102 * std::tan(pi / 102) / (2 * std::numbers::sqrt3);
  CHECK_NEAR(density_towards(expected, regular_polygon(102), "p2"), expected, 1e-11);
  CHECK_NEAR(density_towards(expected, frustum(102, 1), "P1"), expected, 1e-11);
}

TEST_CASE("Spherocylinders reach their known density") {
  const double volume = pi * 3 + 4 * pi / 3;
  const double expected = volume / (2 * std::numbers::sqrt3 * (3 + 2 * std::sqrt(2.0 / 3)));
  CHECK_NEAR(density_towards(expected, hull<3>({{0, 0, 0}, {3, 0, 0}}, 1), "P1"), expected, 1e-10);
}

TEST_CASE("The search alone converges, with either objective") {
  const Shape<2> octagon = regular_polygon(8);
  for (const PackingObjective objective :
       {PackingObjective::contact, PackingObjective::cell_volume}) {
    const PackOptions options{
        .runs = 20, .target = 0.90616367, .objective = objective, .polish = false};
    CHECK_NEAR(pack(octagon, "p2", options).best().density, 0.906163678644, 1e-8);
  }
  CHECK_NEAR(
      pack(octagon, "p2", {.runs = 4, .objective = PackingObjective::cell_volume}).best().density,
      0.906163678644, 1e-11);
}

TEST_CASE("The paper's method gives a sound packing, the same on any number of threads") {
  const auto run = [](int threads) {
    return pack(regular_polygon(8), "p2", {.threads = threads, .paper = PaperSettings{3, 10, 1, 1}})
        .best()
        .density;
  };
  const double alone = run(1);
  CHECK(alone > 0.7);
  CHECK(run(2) == alone);
}
