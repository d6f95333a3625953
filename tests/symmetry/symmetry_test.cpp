#include "shapes.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

TEST_CASE("Plane groups go by short symbol, full symbol and number") {
  const std::array orders{1, 2, 2, 2, 4, 4, 4, 4, 8, 4, 8, 8, 3, 6, 6, 6, 12};
  for (int number = 1; const auto symbol :
                       words_of("p1 p2 pm pg cm pmm pmg pgg cmm p4 p4m p4g p3 p3m1 p31m p6 p6m")) {
    CHECK(PlaneGroup(symbol) == PlaneGroup(number));
    CHECK(PlaneGroup(PlaneGroup(number).name()).number() == number);
    CHECK(PlaneGroup(number).order() == orders[number - 1]);
    ++number;
  }
  CHECK(PlaneGroup("p4g").name() == "p4gm");
}

TEST_CASE("Space groups go by their symbols as people type them") {
  for (const char* symbol : {"P21/c", "P2_1/c", "P2(1)/c", "P 1 21/c 1", "p21/c", "14"})
    CHECK(SpaceGroup(symbol).name() == "P21/c");
  CHECK(SpaceGroup("P21/n").symbol() == "P 1 21/n 1");
  CHECK(SpaceGroup("I2/a").number() == 15);
  CHECK(SpaceGroup("R-3").order() == 18);
  CHECK(SpaceGroup("R-3:R").order() == 6);
  CHECK(SpaceGroup("Fddd") == SpaceGroup("F 2/d 2/d 2/d:2"));
  CHECK(SpaceGroup("70:1").name() == "Fddd:1");
  CHECK(SpaceGroup("Cmce") == SpaceGroup("Cmca"));
  CHECK(SpaceGroup("Fm3m").number() == 225);
  CHECK(groups<3>("all").size() == 230);
  CHECK(groups<3>("sohncke").size() == 65);
  CHECK(groups<3>("common, 14").size() == 10);
  CHECK(groups<3>("1-5, 4 – 7, 14").size() == 8);
  CHECK(groups<3>("P2₁/c, P1̄, P2₁2₁2₁, R3̅c, P−4") == groups<3>("14, 2, 19, 167, 81"));
  CHECK_REFUSED(groups<3>("5-1"), "backwards");
  CHECK_REFUSED(groups<2>("10-18"), "from 1 to 17");
}

TEST_CASE("An unknown group is refused with a hint") {
  CHECK_REFUSED(SpaceGroup("P21/x"), "did you mean 'P21/");
  CHECK_REFUSED(SpaceGroup(231), "from 1 to 230");
  CHECK_REFUSED(SpaceGroup("p2gg"), "is a plane group");
  CHECK_REFUSED(PlaneGroup("P21/c"), "is a space group");
  CHECK_REFUSED(groups<3>("comon"), "did you mean 'common'");
  CHECK_REFUSED(groups<2>(","), "empty");
}

TEST_CASE("In every setting, the search's cells have the group's symmetry and all its freedom") {
  const auto body = prepared<3>({{hull(random_cloud<3>(5, 0))}});
  for (const Setting& setting : space_group_table) {
    const SpaceGroup group(setting.symbol);
    CAPTURE(group.name());
    const Problem<3> problem(body, group);
    const int n = group.number();
    const std::size_t free =
        1 + (n <= 194 ? 1 : 0) + (n <= 74 ? 1 : 0) + (n <= 15 ? 1 : 0) + (n <= 2 ? 2 : 0);
    REQUIRE(problem.freedom().strains.size() == free);
    REQUIRE(problem.freedom().stretches.size() + problem.freedom().shears.size() == free);
    const Cloud<3> point = random_cloud<3>(4, n);
    std::vector<double> variables;
    for (const Point<3>& three : point) {
      for (const double x : three.entries) variables.push_back(std::abs(x));
    }
    const Placement<3> placement = problem.read(Eigen::VectorXd::Map(variables.data(), 12));
    REQUIRE(std::abs(determinant(placement.lattice) - 1) < 1e-12);
    REQUIRE_NOTHROW(validate(group, placement));
  }
}

TEST_CASE("Orientations are sampled uniformly") {
  // The trace of a uniform rotation has mean 0 and mean square 1, and each entry mean square 1/3.
  constexpr int count = 20'000;
  Linear<3> sum{};
  double traces = 0;
  double corner = 0;
  for (Point<3> variables : random_cloud<3>(count, 1)) {
    variables = 0.5 * (variables + Point<3>{1, 1, 1});
    VariableReader<double> read{variables.entries.data(), 1, 1};
    const Linear<3> rotation = read_rotation<double, 3>(read);
    sum = sum + rotation;
    traces += std::pow(dot(rotation, identity<3>()), 2);
    corner += rotation[0][2] * rotation[0][2];
  }
  CHECK(norm(sum) / count < 0.025);
  CHECK_NEAR(traces / count, 1, 0.04);
  CHECK_NEAR(corner / count, 1.0 / 3, 0.01);
}
