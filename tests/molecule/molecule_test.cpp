#include "shapes.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

Molecule molecule_of(const std::vector<int>& numbers, const Cloud<3>& positions) {
  Molecule molecule;
  for (std::size_t k = 0; k < numbers.size(); ++k)
    molecule.atoms.push_back({numbers[k], to_eigen(positions[k])});
  return molecule;
}

Molecule water() { return molecule_of({8, 1, 1}, {{0, 0, 0}, {0.76, 0.59, 0}, {-0.76, 0.59, 0}}); }

Molecule halomethane(int first) {
  return molecule_of({6, 1, first, 17, 35}, {{0, 0, 0},
                                             {0.63, 0.63, 0.63},
                                             (first == 9 ? 1.0 : 1.25) * Point<3>{0.8, -0.8, -0.8},
                                             {-1, 1, -1},
                                             {-1.1, -1.1, 1.1}});
}

}  // namespace

TEST_CASE("Ideal pentacene reaches its known monolayer densities, however it is turned") {
  CHECK(pentacene().formula() == "C22H14");
  CHECK_NEAR(pentacene().mass(), 278.35, 0.01);
  const Subject<2> layer = as_monolayer(with_positions(
      pentacene(),
      transformed(positions_of(pentacene()), rotation_by(Point<3>{1, 2, 0.5}), {9, 0, 3})));
  CHECK(layer.shape.parts()[0].points.cols() == 8);
  CHECK_NEAR(density_towards(0.954560067, layer.shape, "p2"), 0.954560067, 1e-9);
  CHECK_NEAR(density_towards(0.913070217, layer.shape, "p2mm"), 0.913070217, 1e-9);
}

TEST_CASE("Radii follow the element and the options, and leave room for hydrogen bonds") {
  const auto radius = [](const Molecule& molecule, int atom, const MoleculeOptions& options = {}) {
    return in_space(molecule, options).shape.parts()[atom].radius;
  };
  CHECK(radius(water(), 0) == 1.52 - 0.25);
  CHECK(radius(water(), 1) == 0.3);
  CHECK(radius(halomethane(9), 1) == 1.09);
  CHECK(radius(water(), 1, {.polar_hydrogen_radius = 1}) == 1);
  CHECK(radius(water(), 0, {.radius_scale = 0.5, .radii = {{8, 3}}}) == 1.5);
  CHECK_REFUSED(in_space(molecule_of({61}, {{}})), "Pm needs a positive van der Waals radius");
  CHECK_REFUSED(in_space(molecule_of({0}, {{}})), "atomic number 0");
}

TEST_CASE("The atoms lie in the frame of the shape") {
  const Subject<3> subject = in_space(halomethane(9));
  const Cloud<3> atoms = positions_of(subject.molecule.value_or(Molecule{}));
  REQUIRE(atoms.size() == 5);
  for (int k = 0; k < 5; ++k)
    CHECK(norm(atoms[k] - to_cloud(subject.shape.parts()[k].points)[0]) < 1e-14);
}

TEST_CASE("One-atom, linear and flat molecules pack, with either outline") {
  const Molecule dioxide = molecule_of({8, 6, 8}, {{0, 0, -1.16}, {1e-4, 0, 0}, {0, 0, 1.16}});
  for (const Molecule& molecule : {molecule_of({18}, {{1, 2, 3}}), dioxide, water()}) {
    for (const Outline kind : {Outline::balls, Outline::hull}) {
      CAPTURE(molecule.formula(), kind);
      CHECK(pack(in_space(molecule, {kind}).shape, "P21", {.runs = 3}).best().density > 0.65);
      CHECK(pack(as_monolayer(molecule, {kind}).shape, "pg", {.runs = 3}).best().density > 0.85);
    }
  }
  CHECK(as_monolayer(dioxide).shape.circumradius() < 2.7);
  CHECK(in_space(halomethane(9), {Outline::hull}).shape.volume() >
        in_space(halomethane(9)).shape.volume());
}

TEST_CASE("Chirality is seen") {
  CHECK(is_chiral(halomethane(9)));
  CHECK_FALSE(is_chiral(halomethane(17)));
  CHECK_FALSE(is_chiral(pentacene()));
  CHECK_FALSE(is_chiral(water()));
}
