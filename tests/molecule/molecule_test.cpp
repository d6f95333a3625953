#include <etr/molecule/hydrogens.hpp>

#include "molecules.hpp"
#include "shapes.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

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
      // The margins round water's hydrogens are no part of its volume.
      const double share = molecule.formula() == "H2O" && kind == Outline::balls ? 0.75 : 1;
      CHECK(pack(in_space(molecule, {kind}).shape, "P21", {.runs = 3}).best().density >
            0.65 * share);
      CHECK(pack(as_monolayer(molecule, {kind}).shape, "pg", {.runs = 3}).best().density >
            0.85 * share);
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

TEST_CASE("A polar hydrogen is small only towards an acceptor") {
  const Subject<3> subject = in_space(water());
  double hydrogens = HUGE_VAL;
  double bond = HUGE_VAL;
  const Cloud<3> atoms = positions_of(subject.molecule.value_or(Molecule{}));
  for (const Found<3>& found : pack(subject.shape, "P21/c", {.runs = 6, .keep = 6}).found) {
    const Copy<3> first = found.packing.copies()[0];
    const Point<3> own = to_linear(first.rotation) * atoms[1] + to_point(first.translation);
    for (const Copy<3>& copy : neighbours(found.packing, 5)) {
      const Cloud<3> other =
          transformed(atoms, to_linear(copy.rotation), to_point(copy.translation));
      bond = std::min(bond, norm(other[0] - own));
      hydrogens = std::min({hydrogens, norm(other[1] - own), norm(other[2] - own)});
    }
  }
  CHECK(hydrogens > 2 * 1.09 - 1e-9);
  CHECK(bond < 2);
}

TEST_CASE("Hydrogens are moved only where X-rays placed them") {
  Molecule molecule = water();
  CHECK_FALSE(set_neutron_lengths(molecule));
  molecule.atoms[1].position *= 0.85;
  CHECK(set_neutron_lengths(molecule));
  CHECK_NEAR(norm(to_point(molecule.atoms[1].position)), 0.983, 1e-12);
  CHECK_NEAR(molecule.atoms[1].position[0] / molecule.atoms[1].position[1], 0.76 / 0.59, 1e-12);
}
