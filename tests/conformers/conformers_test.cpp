#include <etr/conformers/same_compound.hpp>
#include <etr/conformers/strain_model.hpp>
#include <etr/core/random.hpp>
#include <etr/io/conformers.hpp>

#include "flexible_molecules.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

TEST_CASE("A caller may fix or free a bond, and a wrong one is refused") {
  CHECK(rotatable_bonds(chloroethanol()) == std::vector<AtomPair>{{1, 2}, {2, 3}});
  CHECK(rotatable_bonds(chloroethanol(), {.fixed = {{2, 1}}}) == std::vector<AtomPair>{{2, 3}});
  CHECK(rotatable_bonds(formaldehyde()).empty());
  CHECK_REFUSED(rotatable_bonds(chloroethanol(), {.fixed = {{0, 4}}}), "are not bonded");
  CHECK_REFUSED(rotatable_bonds(chloroethanol(), {.fixed = {{40, 4}}}), "are not bonded");
  CHECK_REFUSED(rotatable_bonds(chloroethanol(), {.freed = {{3, 4}}}), "nothing to turn");
}

TEST_CASE("A turn changes its own torsion by just that much, and no bond or angle") {
  const Molecule molecule = chloroethanol();
  const std::vector<Torsion> torsions = torsions_of(molecule, {});
  const Cloud<3> before = positions_of(molecule);
  const std::vector turns{0.7, -2.1};
  const Cloud<3> after = TorsionTree(molecule, torsions).turned(before, turns);
  for (std::size_t k = 0; k < torsions.size(); ++k)
    CHECK_NEAR(centred_angle(torsions[k].angle(after) - torsions[k].angle(before)), turns[k],
               1e-12);
  for (const InternalCoordinate& own : valence_coordinates(molecule)) {
    if (own.kind != InternalCoordinate::twist)
      CHECK_NEAR(own.at(after).value, own.at(before).value, 1e-12);
  }
  CHECK(norm(mean(after)) < 1e-12);
}

TEST_CASE("Each valence coordinate has the derivatives of its value") {
  const Cloud<3> at{{0.1, 1, 0.3}, {0, 0, 0}, {1.4, -0.2, 0.1}, {1.9, 0.5, -0.8}};
  using enum InternalCoordinate::Kind;
  for (const InternalCoordinate& own : std::vector<InternalCoordinate>{{length, {0, 1}, 1},
                                                                       {angle, {0, 1, 2}, 1},
                                                                       {twist, {0, 1, 2, 3}, 1},
                                                                       {bend_y, {0, 1, 2}, 1}}) {
    for (std::size_t k = 0; k < 3 * own.atoms.size(); ++k) {
      Cloud<3> moved = at;
      moved[k / 3].entries.at(k % 3) += 1e-7;
      CHECK_NEAR((own.at(moved).value - own.at(at).value) / 1e-7,
                 own.at(at).by_atom.at(k / 3).entries.at(k % 3), 1e-5);
    }
  }
}

TEST_CASE("The conformers and the strain are those of the calculator") {
  const FlexibleMolecule& flexible = flexible_chloroethanol();
  // Of the nine minima, eight are in pairs of mirror images.
  const std::vector<Molecule> conformers = flexible.conformers();
  REQUIRE(conformers.size() == 5);
  constexpr double gauche = 1.49;
  for (std::size_t k = 0; const double steps : {0, 1, 1, 2, 2})
    CHECK_NEAR(conformers[k++].energy.value_or(-1), steps * gauche, 0.05);
  CHECK(flexible.warnings().empty());

  const std::vector<Torsion> torsions = torsions_of(chloroethanol(), {});
  const TorsionTree tree(chloroethanol(), torsions);
  const RandomStream random(3);
  for (int k = 0; k < 20; k += 2) {
    const std::vector turns{two_pi * random.uniform(k), two_pi * random.uniform(k + 1)};
    const Cloud<3> at = tree.turned(positions_of(chloroethanol()), turns);
    CHECK_NEAR(flexible.strain(with_positions(chloroethanol(), at)),
               SpringsAndCosines::energy_at(torsions[0].angle(at)) +
                   SpringsAndCosines::energy_at(torsions[1].angle(at)),
               0.15);
  }
  CHECK_REFUSED(flexible.strain(chloromethanol()), "not the compound");
}

TEST_CASE("With every torsion fixed, the one conformer is the molecule as given") {
  const FlexibleMolecule flexible =
      find_conformers(chloroethanol(), SpringsAndCosines{chloroethanol()},
                      {.torsions = {.fixed = {{1, 2}, {2, 3}}}});
  CHECK(flexible.torsions().empty());
  CHECK(flexible.conformers().size() == 1);
  CHECK_NEAR(flexible.strain(chloroethanol()), 0, 1e-9);
}

TEST_CASE("A calculation that fails costs one relaxation, and is told") {
  const ConformerOptions options{.torsions = {.fixed = {{1, 2}}}};
  const Torsion chain = torsions_of(chloroethanol(), options.torsions)[0];
  const auto fragile = [&, calculator = SpringsAndCosines{chloroethanol()}](const Molecule& own) {
    if (std::abs(chain.angle(positions_of(own))) < 0.3) throw std::runtime_error("no convergence");
    return calculator(own);
  };
  const FlexibleMolecule flexible = find_conformers(chloroethanol(), fragile, options);
  CHECK(flexible.conformers().size() == 2);
  REQUIRE(flexible.warnings().size() == 1);
  CHECK(flexible.warnings()[0].find("no convergence") != std::string::npos);

  const auto broken = [](const Molecule& own) {
    return MolecularEnergy{NAN, std::vector(own.atoms.size(), Vector<3>(0, 0, 0))};
  };
  CHECK_REFUSED(find_conformers(chloroethanol(), broken), "NaN");
  CHECK_REFUSED(find_conformers(chloroethanol(), broken, {.window = 0}), "must be positive");
  CHECK_THROWS_AS(find_conformers(chloroethanol(), broken, {.interrupted = [] { return true; }}),
                  Interrupted);
}

TEST_CASE("An inverted centre or a broken bond is another compound") {
  Molecule chiral = chloroethanol();
  chiral.atoms[5].number = 9;
  const CompoundTest test(chiral);
  Cloud<3> at = positions_of(chiral);
  CHECK(test.change_at(at).empty());
  CHECK(test.change_at(transformed(at, -1.0 * identity<3>())) == "atom 3 was inverted");
  CHECK(test.renumbered(transformed(at, -1.0 * identity<3>())) ==
        transformed(at, -1.0 * identity<3>()));
  at[4][0] += 2;
  CHECK(test.change_at(at) == "a bond between atoms 4 and 5 broke");
}

TEST_CASE("Saved conformers come back whole, and a damaged file is refused") {
  const std::string saved = conformers_text({{flexible_chloroethanol(), "springs"}});
  const std::vector<SavedConformers> read = parse_conformers(saved);
  REQUIRE(read.size() == 1);
  CHECK(read[0].label == "springs");
  CHECK(conformers_text(read) == saved);
  CHECK_REFUSED(parse_conformers(saved.substr(0, saved.size() / 2)), "cut short");
  CHECK_REFUSED(parse_conformers("etr-conformers 2" + saved.substr(16)), "version 2");
  CHECK_REFUSED(parse_conformers("etr-state 3\n"), "not a file of etr's conformers");
}
