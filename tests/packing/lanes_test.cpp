// The kernels of the polish and the invariants in lanes, against plain code.
#include <etr/packing/polish/ball_rows.hpp>

#include "shapes.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

template <int Dim>
BodyData<Dim> body_of_balls(int count) {
  const Shape<Dim> shape = balls(to_eigen(random_cloud<Dim>(count, 5)), std::vector(count, 0.2));
  return {shape, shape.circumradius(), 0.1};
}

template <int Dim, int Spins>
void check_ball_systems() {
  const BodyData<Dim> body = body_of_balls<Dim>(11);
  const Cloud<Dim> centres = random_cloud<Dim>(11, 6);
  const Link<Dim> link{{}, rotation_by(slice<0, spin_size<Dim>>(Point<3>{0.3, 1, -2})), {}, {3, 1}};
  LinkSystem<Dim, Spins> plain;
  LinkSystem<Dim, Spins> fast;
  std::vector<PartContact<Dim>> contacts;
  for (int k = 0; k < 11; ++k) {
    const Row<Dim> row{0, 0, 0.01 * k, 0.1 / (k + 1), k % 3 == 0 ? 1e-5 : 0.3 * k};
    contacts.push_back({{}, 0, {&body.parts[k], &body.parts[3 * k % 11]}, {}, 0, {row}});
  }
  std::vector<PartContact<Dim>> in_lanes = contacts;
  BallSystem<double, Dim, Spins>::assemble(plain, contacts, link, centres, 0.02);
  BallSystem<Lanes, Dim, Spins>::assemble(fast, in_lanes, link, centres, 0.02);
  CHECK(norm(fast.hessian - plain.hessian) < 1e-13 * norm(plain.hessian));
  CHECK(norm(fast.force - plain.force) < 1e-13 * norm(plain.force));
  for (int k = 0; k < 11; ++k)
    CHECK(norm(in_lanes[k].rows[0].lever - contacts[k].rows[0].lever) < 1e-14);
}

}  // namespace

TEST_CASE("Pairs of balls give the same Newton system in lanes as one by one") {
  check_ball_systems<2, 1>();
  check_ball_systems<2, 2>();
  check_ball_systems<3, 1>();
  check_ball_systems<3, 2>();
}

TEST_CASE("The parts near a point are those that a plain loop finds") {
  const BodyData<3> body = body_of_balls<3>(21);
  std::size_t total = 0;
  for (const Point<3>& point : random_cloud<3>(40, 7)) {
    std::vector<std::size_t> expected;
    for (std::size_t k = 0; k < body.parts.size(); ++k) {
      if (norm(point - body.parts[k].centre) <= body.parts[k].outer + 0.4) expected.push_back(k);
    }
    std::vector<std::size_t> found;
    for_each_part_near(body.view(), point, 0.4, [&](std::size_t k) { found.push_back(k); });
    CHECK(found == expected);
    total += found.size();
  }
  CHECK(total > 10);
}

TEST_CASE("A neighbour's parts that face the body include all that a plain loop finds near it") {
  const BodyData<3> data = body_of_balls<3>(21);
  const Body<3> body = data.view();
  const Linear<3> turn = rotation_by(Point<3>{1, 2, 0.5});
  const Point<3> offset{1.2, 0.3, 0};
  std::vector<std::size_t> found;
  for_each_part_facing<3>({body, body}, turn, offset, 0.1,
                          [&](std::size_t k) { found.push_back(k); });
  int near = 0;
  for (std::size_t k = 0; k < 21; ++k) {
    for (const BodyPart<3>& own : body.parts) {
      if (norm(turn * body.parts[k].centre + offset - own.centre) > 2 * own.outer + 0.1) continue;
      ++near;
      CHECK(std::ranges::count(found, k) == 1);
    }
  }
  CHECK((near > 0 && found.size() < 21));
}

TEST_CASE("A scan finds the same low vertices as a plain loop") {
  const Cloud<3> vertices = random_cloud<3>(60, 8);
  const Point<3> normal{0.3, -0.5, 0.8};
  VertexScan<3> scan;
  scan.assign(vertices);
  for (const int count : {5, 32, 53}) {
    const BodyPart<3> part{{}, 0, 0, 0, 3, count};
    const Cloud<3> own(vertices.begin() + 3, vertices.begin() + 3 + count);
    CHECK_NEAR(scan.lowest(part, normal), -support(own, -normal), 1e-15);
    std::vector<int> expected;
    for (int v = 3; v < 3 + count; ++v) {
      if (dot(vertices[v], normal) < 0.2) expected.push_back(v);
    }
    std::vector<int> found;
    scan.for_each_below(part, normal, 0.2, [&](int v, double /*height*/) { found.push_back(v); });
    CHECK(found == expected);
  }
}

TEST_CASE("Lanes find the same squared distances as a plain loop") {
  const Cloud<3> points = random_cloud<3>(43, 9);
  const Point<3> centre{0.1, 0.2, -0.1};
  std::vector<float> squares;
  find_squares(in_lanes(points), centre, 0.9, 0.5, squares);
  std::vector<double> expected;
  for (const Point<3>& point : points) {
    if (norm(point - centre) <= 0.9) expected.push_back(std::pow(norm(point - centre) / 0.5, 2));
  }
  REQUIRE(squares.size() == expected.size());
  CHECK((!expected.empty() && expected.size() < points.size()));
  for (std::size_t k = 0; k < squares.size(); ++k) CHECK_NEAR(squares[k], expected[k], 1e-6);
}
