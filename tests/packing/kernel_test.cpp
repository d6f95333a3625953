#include <etr/search/optimizer.hpp>

#include "shapes.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

template <int Dim>
Placement<Dim> dilated(Placement<Dim> placement, double factor) {
  placement.lattice = factor * placement.lattice;
  return placement;
}

/// Lanes must agree with plain doubles, and both with the exact check, which shares no code.
template <int Dim>
void check_kernels(const Mixture<Dim>& mixture, const Group<Dim>& group,
                   PackingObjective objective) {
  const Shapes<Dim> shapes = shapes_of_bodies(mixture);
  CAPTURE(group.name(), objective, shapes.size(), shapes[0].parts().size(),
          shapes[0].parts()[0].radius);
  const Problem<Dim> problem(prepared(mixture), group, objective);
  const Eigen::MatrixXd points = Optimizer(problem.variables(), {.population = 27}).ask();
  std::array<Eigen::VectorXd, 3> densities;
  std::array<Eigen::MatrixXd, 3> depths;
  problem.evaluate(points, densities[0], depths[0]);
  densities[1].resizeLike(densities[0]);
  depths[1].resizeLike(depths[0]);
  evaluate_batch_in<double>(problem.scene(), problem.contact_kind(),
                            {points.data(), points.rows(), densities[1].data(), depths[1].data()});
  problem.evaluate(points, densities[2], depths[2], 4);
  const double precision = shapes[0].parts()[0].radius > 0 || is_curved(shapes[0]) ? 1e-5 : 1e-8;
  const std::vector<int> order =
      sorted_places({densities[0].data(), densities[0].data() + points.rows()});
  for (Index i = 0; i < points.rows(); ++i) {
    REQUIRE(std::abs(densities[0][i] / densities[1][i] - 1) < precision);
    const double fourth = densities[0][order.end()[-4]];
    REQUIRE((densities[0][i] >= fourth ? std::abs(densities[2][i] / densities[0][i] - 1) < precision
                                       : densities[2][i] < fourth));
    const Eigen::VectorXd point = points.row(i);
    const Placement<Dim> placement = dilated(problem.place(point), largest_circumradius(shapes));
    if (objective == PackingObjective::cell_volume) {
      REQUIRE((depths[0](i) > 0) == (depths[1](i) > 0));
      REQUIRE((depths[0](i) > 0) == overlaps(shapes, group, placement, 0));
    } else {
      REQUIRE_FALSE(overlaps(shapes, group, placement, 1e-8));
      REQUIRE(overlaps(shapes, group, dilated(placement, 1 - 100 * precision), 0));
    }
  }
}

template <int Dim>
void check_kernels(const std::vector<Shape<Dim>>& shapes, std::string_view list) {
  for (const Shape<Dim>& shape : shapes) {
    for (const Group<Dim>& group : groups<Dim>(list)) {
      check_kernels<Dim>({{shape}}, group, PackingObjective::contact);
      check_kernels<Dim>({{shape}}, group, PackingObjective::cell_volume);
    }
  }
}

/// Enough for a ball in each lane, and some lanes to spare.
template <int Dim>
Shape<Dim> many_balls() {
  Linear<Dim> stretch = identity<Dim>();
  stretch[0] = 2.0 * stretch[0] + stretch[1];
  return balls(to_eigen(transformed(random_cloud<Dim>(9, 3), stretch)),
               {0.6, 0.5, 0.7, 0.6, 0.8, 0.5, 0.6, 0.7, 0.4});
}

Packing<3> cubes(double side, const char* group = "P1") {
  const Polytope<3> cube = hulls_of(built_in<3>("cube"))[0];
  const Cloud<3> edges =
      measured_from(picked(cube.vertices, cube.faces[0]), cube.vertices[cube.faces[0][0]]);
  const Linear<3> frame{edges[1], edges[3], cross(edges[1], edges[3])};
  return {SpaceGroup(group), to_eigen(side * identity<3>()), to_eigen(Point<3>{0.25, 0.25, 0.25}),
          to_eigen(transposed(frame))};
}

}  // namespace

TEST_CASE("The plane kernels agree with the exact check") {
  const Cloud<2> points = random_cloud<2>(9, 1);
  // Its pieces have too many corners to be parted by their edges.
  Cloud<2> notched = hulls_of(regular_polygon(40))[0].vertices;
  notched[0] = 0.2 * notched[0];
  check_kernels<2>({outline(notched)}, "p2,pg");
  check_kernels<2>({hull(points), hull(points, 0.3), disc(), cluster<2>(), tromino(),
                    many_balls<2>(), hull(transformed(points, Linear<2>{50, 0, 0, 1}))},
                   "p1,p2,pg,c2mm,p4gm,p6");
}

TEST_CASE("The kernels of curved shapes agree with the exact check") {
  check_kernels<2>({ellipse(3, 1), superdisc(1.3), superdisc(6)}, "p1,p2,p2gg,p6");
  check_kernels<3>({ellipsoid(3, 2, 1), superball(4), cylinder(1, 3)}, "P1,P21/c");
  check_kernels<3>({{cylinder(1, 0.5)}, {built_in<3>("tetrahedron")}, {sphere(0.4)}},
                   SpaceGroup("P-1"), PackingObjective::contact);
}

TEST_CASE("The space kernels agree with the exact check") {
  const Cloud<3> points = random_cloud<3>(9, 1);
  const Shape<3> pair({{to_eigen(points)}, {to_eigen(measured_from(points, {3, 0, 0}))}},
                      2 * hull(points).volume());
  check_kernels<3>(
      {hull(points), hull(points, 0.3), built_in<3>("cube"), cluster<3>(), many_balls<3>(), pair,
       hull(transformed(points, Linear<3>{8, 0, 0, 0, 1, 0, 0, 0, 0.5}))},
      "P-1,C2/c,R3:R,Pa-3");
}

TEST_CASE("The kernels agree with the exact check for several bodies") {
  const auto check = []<int Dim>(const Mixture<Dim>& mixture, std::string_view list) {
    for (const Group<Dim>& group : groups<Dim>(list)) {
      check_kernels(mixture, group, PackingObjective::contact);
      check_kernels(mixture, group, PackingObjective::cell_volume);
    }
  };
  const Shape<2> needle = hull(transformed(random_cloud<2>(9, 1), Linear<2>{3, 0, 0, 0.05}));
  check(Mixture<2>{{regular_polygon(5), 2}, {needle}, {regular_polygon(3)}}, "p1,pg,p3");
  check(Mixture<2>{{disc(0.4), 2}, {regular_polygon(5)}, {tromino()}}, "p2,p4");
  check(Mixture<2>{{many_balls<2>()}, {disc(0.3), 2}}, "p1,p6");
  check(Mixture<3>{{sphere(0.3)}, {built_in<3>("cube"), 2}}, "P1,P31");
  check(Mixture<3>{{many_balls<3>()}, {cluster<3>()}, {sphere()}}, "P21/c");
  check(Mixture<3>{{cluster<3>()}, {built_in<3>("tetrahedron")}}, "P-1");
}

TEST_CASE("The exact check allows touching and sees the least overlap") {
  const Shape<3> cube = built_in<3>("cube");
  CHECK_FALSE(overlaps(cube, cubes(1)));
  CHECK(overlaps(cube, cubes(1 - 1e-11)));
  CHECK_FALSE(overlaps(cube, cubes(2, "Pmmm")));
  CHECK(overlaps(cube, cubes(2 - 1e-10, "Pmmm")));
}

TEST_CASE("The exact check sees an overlap that is many cells away") {
  // The short vector is b - 40 a.
  const auto sheared = [](double height) {
    return Packing<2>{PlaneGroup(1), to_eigen(Linear<2>{9, 0, 360, height}), to_eigen(Point<2>{}),
                      to_eigen(identity<2>())};
  };
  CHECK(overlaps(disc(), sheared(1.999)));
  CHECK_FALSE(overlaps(disc(), sheared(2.001)));
}

TEST_CASE("A packing without its group's symmetry is refused") {
  Packing<3> packing = cubes(3, "P4");
  packing.lattice(0, 0) = 4;
  CHECK_REFUSED(overlaps(built_in<3>("cube"), packing), "does not have the symmetry of P4");
}
