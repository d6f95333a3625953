#include <etr/molecule/bonds.hpp>

#include "io/reading.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

/// Hydrogen fluoride, whose hydrogen is 1.05 angstrom from a second fluorine: near enough for a
/// bond, by distance alone.
std::string dimer(std::string_view bonds, int count) {
  return text("\n\n\n  4  ", count, "  0  0  0  0  0  0  0  0999 V2000\n",
              "0 0 0 F\n0.95 0 0 H\n2.0 0 0.1 F\n2.3 0.88 0.3 H\n", bonds, "M  END\n");
}

}  // namespace

TEST_CASE("A molecule stores its file's bonds with their orders, or else those of its distances") {
  const Molecule listed = molecule_in("a.sdf", sample("chloromethanol.sdf"));
  const Molecule judged = molecule_in("a.xyz", sample("chloromethanol.xyz"));
  REQUIRE(listed.bonds.size() == 5);
  REQUIRE(judged.bonds.size() == 5);
  CHECK(std::ranges::count(listed.bonds, 1.0, &Bond::order) == 5);
  CHECK(judged.bonds == bonds_by_distance(judged.atoms));
}

TEST_CASE("The file decides a doubtful contact, but not a plain bond that it left out") {
  const Molecule molecule = molecule_in("a.sdf", dimer("  1  2  1\n  3  4  1\n", 2));
  CHECK(bonds_by_distance(molecule.atoms).size() == 3);
  CHECK(bonds_of(molecule) == std::vector<Bond>{{0, 1, 1}, {2, 3, 1}});
  CHECK(molecule_in("a.sdf", dimer("  1  2  1\n", 1)).bonds.size() == 3);

  const auto pieces = parse_components("a.sdf", sample("chloromethanol.sdf"), {.split = true});
  CHECK(pieces.components[0].conformers[0].bonds[0].order == 1);
}

TEST_CASE("Bonds that no longer fit the atoms give way to distances") {
  const Molecule read = molecule_in("a.sdf", sample("chloromethanol.sdf"));
  Molecule fewer = read;
  std::erase_if(fewer.atoms, [](const Atom& atom) { return atom.number == hydrogen; });
  CHECK(bonds_of(fewer).size() == 2);
  Molecule reversed = read;
  std::ranges::reverse(reversed.atoms);
  CHECK(bonds_of(reversed) == bonds_by_distance(reversed.atoms));
  Molecule more = read;
  more.atoms.push_back({7, {9, 0, 0}});
  more.atoms.push_back({7, {9, 0, 1.1}});
  CHECK(bonds_of(more).size() == 6);
}
