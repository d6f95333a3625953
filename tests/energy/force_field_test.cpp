#include <etr/energy/force_field.hpp>
#include <etr/molecule/pentacene.hpp>

#include "molecules.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

double total_charge(const std::vector<InteractionSite>& sites) {
  double sum = 0;
  for (const InteractionSite& site : sites) sum += site.charge;
  return sum;
}

double debye(const Molecule& molecule) {
  Point<3> dipole{};
  for (const auto& [position, charge] : built_in_charges(molecule))
    dipole += charge * to_point(position);
  return 4.8032 * norm(dipole);
}

Molecule ammonium() {
  Molecule molecule = molecule_of({7, 1, 1, 1, 1}, {{0, 0, 0},
                                                    {0.59, 0.59, 0.59},
                                                    {0.59, -0.59, -0.59},
                                                    {-0.59, 0.59, -0.59},
                                                    {-0.59, -0.59, 0.59}});
  molecule.charge = 1;
  return molecule;
}

}  // namespace

TEST_CASE("The built-in charges have the net charge, and about the measured dipoles") {
  CHECK_NEAR(total_charge(ForceField{}.sites(chloromethanol())), 0, 1e-12);
  CHECK_NEAR(total_charge(ForceField{}.sites(ammonium())), 1, 1e-12);
  CHECK_NEAR(debye(water()), 1.85, 0.35);
  CHECK_NEAR(debye(formaldehyde()), 2.33, 0.35);
  CHECK_NEAR(debye(pentacene()), 0, 1e-6);
}

TEST_CASE("Lone pairs are negative, and a sigma hole is positive") {
  const std::vector<PointCharge> charges = built_in_charges(chloromethanol());
  REQUIRE(charges.size() == 9);
  CHECK(charges[6].charge < 0);
  CHECK(charges[7].charge == charges[6].charge);
  CHECK(charges[8].charge > 0);
  const Point<3> chlorine = to_point(charges[2].position);
  CHECK_NEAR(dot(unit(chlorine), unit(to_point(charges[8].position) - chlorine)), 1, 1e-12);
}

TEST_CASE("A molecule's own charges are used as they are, on and off its atoms") {
  Molecule molecule = water();
  molecule.partial_charges = {0, 0.52, 0.52};
  molecule.off_atom_charges = {{{0, 0.15, 0}, -1.04}};
  const std::vector<InteractionSite> sites = ForceField{}.sites(molecule);
  CHECK_NEAR(sites[1].charge, 0.52, 1e-12);
  CHECK(sites[3].charge == -1.04);
  CHECK(sites[3].exp6.a == 0);
  CHECK(ForceField{.use_given_charges = false}.sites(molecule)[1].charge ==
        ForceField{}.sites(water())[1].charge);
  molecule.partial_charges[0] = 0.3;
  CHECK_REFUSED(ForceField{}.sites(molecule), "add up to 0.3");
}

TEST_CASE("Generic parameters and odd electrons are warned of") {
  CHECK(ForceField{}.warnings(chloromethanol()).empty());
  CHECK(ForceField{}.warnings(ion(30, 2)).at(0).starts_with("Zn has only the generic parameters"));
  CHECK(ForceField{}.warnings(ion(11, 1)).empty());
  CHECK(ForceField{.elements = {{30, {1e4, 3, 100}}}}.warnings(ion(30, 2)).empty());
  CHECK(ForceField{}.warnings(Molecule{ammonium().atoms}).back().find("odd number") !=
        std::string::npos);
}
