#include <libqhull_r/libqhull_r.h>

#include "shapes.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

struct Measures {
  double volume;
  double surface;
  int vertices;
  int faces;
};

Measures by_qhull(Cloud<3> points) {
  qhT state{};
  qh_zero(&state, stderr);
  std::string command = "qhull FA";
  REQUIRE(qh_new_qhull(&state, 3, static_cast<int>(points.size()), points[0].entries.data(), 0,
                       command.data(), nullptr, stderr) == 0);
  const Measures measures{state.totvol, state.totarea, state.num_vertices, state.num_facets};
  qh_freeqhull(&state, 0);
  int blocks = 0;
  int bytes = 0;
  qh_memfreeshort(&state, &blocks, &bytes);
  return measures;
}

void check_against_qhull(const Cloud<3>& points) {
  const Polytope<3> ours = hull_of(points);
  const Measures theirs = by_qhull(points);
  CHECK_NEAR(ours.volume / theirs.volume, 1, 1e-11);
  CHECK_NEAR(ours.surface / theirs.surface, 1, 1e-11);
  CHECK(std::ssize(ours.vertices) == theirs.vertices);
  CHECK(std::ssize(ours.faces) == theirs.faces);
}

}  // namespace

TEST_CASE("The hull agrees with Qhull") {
  for (int seed = 0; seed < 10; ++seed)
    check_against_qhull(random_cloud<3>(4 + 30 * seed, seed, seed % 2 == 1));
  check_against_qhull(random_cloud<3>(10'000, 1));
}

TEST_CASE("Coplanar, repeated and interior points leave the hull as it is") {
  Cloud<3> grid;
  for (int k = 0; k < 2 * 125; ++k)
    grid.push_back({k % 5 * 0.1, std::floor(k % 25 / 5.0) * 0.3, std::floor(k % 125 / 25.0) * 0.7});
  check_against_qhull(grid);
  for (int seed = 0; seed < 10; ++seed) {
    const Polytope<3> box =
        hull_of(transformed(grid, rotation_by(random_cloud<3>(1, seed)[0]), {5, 1, -2}));
    CHECK(box.vertices.size() == 8);
    CHECK(box.faces.size() == 6);
    CHECK_NEAR(box.volume, 0.4 * 1.2 * 2.8, 1e-13);
  }
}

TEST_CASE("The built-in solids are uniform, with the right numbers of vertices") {
  const std::array counts{4, 8, 6, 20, 12, 12, 12, 24, 24, 24, 48, 24, 30, 60, 60, 60, 120, 60};
  for (std::size_t k = 0; k < counts.size(); ++k) {
    CAPTURE(uniform_solids[k].name);
    const Polytope<3> body = hulls_of(built_in<3>(uniform_solids[k].name))[0];
    CHECK(std::ssize(body.vertices) == counts[k]);
    CHECK(body.vertices.size() + body.faces.size() == body.ridges.size() + 2);
    for (const auto& ridge : body.ridges)
      REQUIRE(std::abs(norm(body.vertices[ridge.from] - body.vertices[ridge.to]) - 1) < 1e-13);
  }
  CHECK_NEAR(built_in<3>("triangular-bipyramid").volume(), std::sqrt(2.0) / 6, 1e-15);
}

TEST_CASE("The facets of K - K are those of the hull of all differences") {
  for (const Cloud<3>& points :
       {random_cloud<3>(14, 2, true), hulls_of(built_in<3>("snub-cube"))[0].vertices,
        hulls_of(built_in<3>("truncated-tetrahedron"))[0].vertices}) {
    Cloud<3> differences;
    for (const Point<3>& a : points) {
      for (const Point<3>& b : points) differences.push_back(a - b);
    }
    const Cloud<3> normals = difference_normals(hull_of(points));
    const Polytope<3> reference = hull_of(differences);
    for (const Point<3>& normal : reference.normals) {
      REQUIRE(std::max(support(normals, normal), support(normals, -normal)) > 1 - 1e-13);
    }
    CHECK(normals.size() <= reference.normals.size());
  }
}

TEST_CASE("Rounded shapes have Steiner's volume, also with a flat core") {
  CHECK_NEAR(hull<2>({{0, 0}, {3, 0}, {0, 4}}, 0.5).volume(), 6 + 6 + pi / 4, 1e-13);
  CHECK_NEAR(hull<2>({{0, 0}, {1, 0}, {3, 0}}, 1).volume(), 6 + pi, 1e-13);
  CHECK_NEAR(hull(hulls_of(built_in<3>("cube"))[0].vertices, 1).volume(),
             1 + 6 + 3 * pi + 4 * pi / 3, 1e-10);
  CHECK_NEAR(hull<3>({{0, 0, 0}, {0, 0, 2}}, 1).volume(), 2 * pi + 4 * pi / 3, 1e-13);
  CHECK_NEAR(hull<3>({{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}, 1).volume(),
             2 + 2 * pi + 4 * pi / 3, 1e-13);
}

TEST_CASE("Unions of discs and balls have the right volume") {
  CHECK_NEAR(balls(to_eigen(Cloud<2>{{0, 0}, {1, 0}, {0, 0}, {0.2, 0}}), {1, 1, 1, 0.3}).volume(),
             4 * pi / 3 + std::sqrt(0.75), 1e-13);
  for (const Point<3>& other : {Point<3>{0, 0, 1}, Point<3>{0.6, 0.8, 0}}) {
    CHECK_NEAR(balls(to_eigen(Cloud<3>{{}, other}), {1, 1}).volume() / (9 * pi / 4), 1, 5e-5);
  }
}

TEST_CASE("A simple polygon is cut into convex pieces that fill it") {
  for (int seed = 0; seed < 20; ++seed) {
    Cloud<2> star;
    for (int k = 0; k < 15; ++k)
      star.push_back((0.2 + RandomStream(seed).uniform(k)) *
                     rotation_by(Point<1>{-two_pi * k / 15})[0]);
    const Shape<2> shape = outline(star);
    double sum = 0;
    for (const Polytope<2>& piece : hulls_of(shape)) sum += piece.volume;
    CHECK_NEAR(sum, -signed_area(star), 1e-13);
  }
  CHECK(tromino().parts().size() <= 3);
  CHECK(
      outline({{0, 0}, {1, 0}, {2, 0}, {2, 0}, {2, 1}, {0, 1}, {0, 0}}).parts()[0].points.cols() ==
      4);
}

TEST_CASE("Bad shapes are refused") {
  CHECK_REFUSED(outline({{0, 0}, {1, 0}}), "at least 3 points");
  CHECK_REFUSED(outline({{0, 0}, {1, 1}, {3, 3}}), "zero area");
  CHECK_REFUSED(outline({{0, 0}, {1, NAN}, {0, 1}}), "point 2 has the coordinate nan");
  CHECK_REFUSED(outline({{0, 0}, {1, 1}, {1, 0}, {0, 1}}), "crosses itself");
  CHECK_REFUSED(outline({{0, 1}, {0.6, -0.8}, {-1, 0.3}, {1, 0.3}, {-0.6, -0.8}}),
                "crosses itself");
  CHECK_REFUSED(hull<3>({{0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}}), "zero volume");
  CHECK_REFUSED(disc(-1), "must be positive");
  CHECK_REFUSED(plane_shape("polygon:2"), "from 3 to");
}

TEST_CASE("A convex shape is centred on its volume, wherever its vertices crowd") {
  const Shape<3> cone = frustum(100, 0);
  CHECK(norm(to_point(cone.origin()) - Point<3>{0, 0, 0.5}) < 1e-14);
  CHECK_NEAR(thickness_of(cone), 0.5, 1e-14);
  const Shape<2> trapezium = outline({{0, 0}, {2, 0}, {1, 1}, {0, 1}});
  CHECK(norm(to_point(trapezium.origin()) - Point<2>{7.0 / 9, 4.0 / 9}) < 1e-15);
}

TEST_CASE("The spread of a box's volume goes as the squares of its sides") {
  const Shape<2> box = outline({{0, 0}, {3, 0}, {3, 1}, {0, 1}});
  Linear<2> spread{};
  add_spread(spread, hulls_of(box)[0], 2);
  CHECK(norm((1 / spread[1][1]) * spread - Linear<2>{9, 0, 0, 1}) < 1e-13);
}
