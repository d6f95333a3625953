#include <etr/crystal/given_crystal.hpp>
#include <etr/predict.hpp>

#include "molecules.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

TEST_CASE("A packing of molecules becomes atoms, and those become the same crystal again") {
  const std::vector molecules{molecule_of({8, 1, 1}, {{0, 0, 0}, {0.96, 0, 0}, {-0.24, 0.93, 0}})};
  const Placement<3> placement{{{{{5, 0, 0}, {0, 6, 0}, {-1, 0, 7}}}},
                               {{{0.2, 0.1, 0.3}, rotation_by(Point<3>{1, 2, 3})}}};
  const Packing<3> packing = packing_of(SpaceGroup("P21/c"), {0}, placement, 0);
  CrystalStructure structure = structure_of(molecules, packing);
  REQUIRE(structure.sites.size() == 3);
  CHECK(structure.operations.size() == 4);
  CHECK(structure.sites[2].label == "H2");
  CHECK_NEAR(norm(to_point(structure.sites[0].position) - Point<3>{0.2, 0.1, 0.3}), 0, 1e-12);
  CHECK(molecules_of(structure).size() == 4);
  CHECK(molecules_of(structure)[3].bonds.size() == 2);

  structure.lattice = to_eigen(rotation_by(Point<3>{0.3, 0.2, 1}) * placement.lattice);
  const GivenCrystal again = as_packing(structure);
  CHECK(again.packing.group.number() == 14);
  CHECK_NEAR(lattice_energy(again.molecules, again.packing).value,
             lattice_energy(molecules, packing).value, 1e-4);

  structure.lattice = to_eigen(-1.0 * placement.lattice);
  CHECK_REFUSED(as_packing(structure), "right-handed");
  CHECK_REFUSED(structure_of({}, packing), "0 molecules");
}
