#include "shapes.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

constexpr double of_discs = std::numbers::pi / (2 * std::numbers::sqrt3);
constexpr double of_balls = std::numbers::pi / (3 * std::numbers::sqrt2);

/// An ellipse that is off its centre, as a user would give it.
struct Oval {
  double area = 2 * std::numbers::pi;

  [[nodiscard]] static Vector<2> support(const Vector<2>& along) {
    const double height = std::hypot(2 * along[0], along[1]);
    return {7 + 4 * along[0] / height, along[1] / height};
  }
  [[nodiscard]] double volume() const { return area; }
};

}  // namespace

TEST_CASE("A curve's point in lanes is that of the plain support function") {
  for (const double exponent : {1.1, 2.0, 3.0, 40.0}) {
    const Curve<3> curve{to_eigen(random_cloud<3>(3, 5)), exponent};
    for (const Point<3>& direction : even_directions(20)) {
      Vec<Lanes, 3> point{};
      add_curve_point(BodyCurve<3>{axes_of(curve), exponent}, splat<Lanes>(direction), point);
      for (int k = 0; k < 3; ++k)
        CHECK_NEAR(point[k][0], support_point(curve, direction)[k], 1e-12);
    }
  }
}

TEST_CASE("Curved shapes reach their known densities") {
  CHECK_NEAR(density_towards(of_discs, ellipse(3, 1), "p2"), of_discs, 1e-11);
  CHECK_NEAR(density_towards(of_balls, ellipsoid(5, 2, 1), "P1"), of_balls, 1e-11);
  CHECK_NEAR(density_towards(of_discs, cylinder(1, 3), "P1"), of_discs, 1e-10);
  CHECK_NEAR(density_towards(0.8698891, superball(4), "P1"), 0.869889, 1e-6);
  const Mixture<3> pair{{ellipsoid(std::numbers::sqrt3, 1, 1), 2}};
  CHECK_NEAR(pack(pair, "P1", {.target = 0.77073}).best().density, 0.77073, 1e-5);
}

TEST_CASE("The polish converges where a superball is all but flat") {
  const Found<3> found = pack(superball(20), "P1", {.runs = 12}).found[0];
  CHECK(found.times_found > 1);
  CHECK(found.contacts == std::vector{12});
}

TEST_CASE("A user's support function is packed, and its volume is checked") {
  const Shape<2> oval = convex_body<2>(Oval{});
  CHECK_NEAR(oval.origin()[0], 7, 1e-2);
  CHECK_NEAR(density_towards(of_discs, oval, "p2"), of_discs, 1e-10);
  CHECK_REFUSED(convex_body<2>(Oval{6}), "the stated volume is 6");
  CHECK_REFUSED(superball(1), "above 1");
  CHECK_REFUSED(ellipsoid(1, 0, 1), "positive");
}

TEST_CASE("The exact check sees a slight overlap of curved shapes") {
  Packing<3> packing = pack(superball(1.7), "P-1", {.runs = 2}).best();
  CHECK_FALSE(overlaps(superball(1.7), packing, 0));
  packing.lattice *= 1 - 1e-10;
  CHECK(overlaps(superball(1.7), packing));
}

TEST_CASE("A union's volume is worked out, and a wrong one refused") {
  const Part<3> cube{
      Points<3>{{0, 1, 0, 1, 0, 1, 0, 1}, {0, 0, 1, 1, 0, 0, 1, 1}, {0, 0, 0, 0, 1, 1, 1, 1}}};
  const std::vector parts{cube, mapped(cube, identity<3>(), {0.5, 0.5, 0.5}, 1)};
  CHECK_NEAR(Shape<3>::union_of(parts).volume(), 1.875, 1e-12);
  CHECK_REFUSED(Shape<3>(parts, 2), "the union of the parts has 1.87");
  // Five corners gain a quarter of a disc, and in the sixth two strips overlap.
  CHECK_NEAR(rounded(tromino(), 0.2).volume(), 3 + 8 * 0.2 + (1.25 * std::numbers::pi - 1) * 0.04,
             2e-5);
}

TEST_CASE("A search up to a number of bodies keeps to that number, and to one hand if told") {
  const Shape<2> scalene = outline({{0, 0}, {3, 0}, {3.4, 1}, {2, 2.3}, {0.3, 1.9}});
  const PackResult<2> all = pack(scalene, "all", {.runs = 32, .up_to = 3, .mirror_images = false});
  for (const Found<2>& found : all.found) {
    CHECK(found.packing.copies().size() <= 3);
    CHECK(found.mirrored == false);
  }
  CHECK_NEAR(all.best().density, pack(scalene, "p2", {.runs = 64}).best().density, 1e-10);
  CHECK(pack(scalene, "pg", {.runs = 1}).found[0].mirrored == true);
  CHECK(pack(regular_polygon(5), "pg", {.runs = 1}).found[0].mirrored == false);
  CHECK_REFUSED(pack(scalene, "p6", {.up_to = 3}), "none of the groups has room");
}
