// A molecule as X-rays see it: without its hydrogens, and with the torsions that move other atoms.
#pragma once

#include "etr/conformers/ring_shapes.hpp"
#include "etr/conformers/same_compound.hpp"
#include "etr/diffraction/structure_factors.hpp"
#include "etr/molecule/component.hpp"
#include "etr/molecule/torsion_tree.hpp"
#include "etr/molecule/volume.hpp"

namespace etr::detail {

/// The angles that a torsion mostly has in crystals.
enum class Preference : std::uint8_t { none, staggered, planar };

inline Preference preference_of(const BondGraph& graph, const Torsion& torsion) {
  const auto is_saturated = [&](const Torsion::End& end) {
    return end.arms.size() == 3 || is_amine(graph, end.atom);
  };
  const auto is_ether = [&](const Torsion::End& end) {
    return end.arms.size() == 1 &&
           (graph.number(end.atom) == oxygen || graph.number(end.atom) == sulfur);
  };
  for (const int side : {0, 1}) {
    const Torsion::End& near = torsion.ends.at(side);
    const Torsion::End& far = torsion.ends.at(1 - side);
    if (is_saturated(near) && (is_saturated(far) || is_ether(far))) return Preference::staggered;
    const bool donates = graph.number(far.atom) == nitrogen || graph.number(far.atom) == oxygen;
    if (graph.number(near.atom) == carbon && near.arms.size() == 2 && donates && !is_saturated(far))
      return Preference::planar;
  }
  return Preference::none;
}

/// The double bond of an amidine or a guanidine turns too, since a drawing only picks a tautomer.
inline std::vector<Torsion> visible_torsions(const Molecule& molecule,
                                             const TorsionChoice& choice) {
  const BondGraph graph(molecule);
  std::vector<Torsion> all = torsions_of(molecule, choice);
  for (const Torsion& torsion : all_torsions(molecule)) {
    const auto is_amidine = [&](int side) {
      const Torsion::End& own = torsion.ends.at(side);
      return graph.number(own.atom) == carbon &&
             graph.number(torsion.ends.at(1 - side).atom) == nitrogen &&
             std::ranges::any_of(own.arms, [&](int arm) { return graph.number(arm) == nitrogen; });
    };
    if ((is_amidine(0) || is_amidine(1)) && is_double(molecule, torsion) &&
        !is_in_ring(bonded_atoms(molecule), torsion) &&
        std::ranges::none_of(choice.fixed, [&](AtomPair bond) { return torsion.is_about(bond); }))
      all.push_back(torsion);
  }
  std::erase_if(all, [&](const Torsion& torsion) {
    return std::ranges::any_of(torsion.ends, [&](const Torsion::End& end) {
      return std::ranges::all_of(end.arms, [&](int arm) { return graph.number(arm) == hydrogen; });
    });
  });
  require(all.size() <= most_torsions, molecule.formula(), " has ", all.size(),
          " torsions that move more than hydrogens, but the limit is ", most_torsions);
  return all;
}

class Skeleton {
 public:
  struct Conformer {
    Molecule molecule;
    Cloud<3> atoms;              // of the skeleton, about their mean
    std::vector<double> angles;  // of the torsions
  };

  std::string name;
  std::vector<Conformer> conformers;  // that differ in more than their torsions
  std::vector<Torsion> torsions;      // by the whole molecule's atoms
  std::vector<Preference> preferences;
  std::vector<int> heavy;  // the skeleton's atoms, among the molecule's
  std::vector<Scatterer> scatterers;
  Neighbours bonded;
  TorsionTree tree;
  bool chiral = false;
  std::size_t given = 0;  // of the conformers. The rest are flaps of the only one.

  Skeleton(const Component& component, const TorsionChoice& choice) {
    require(!component.conformers.empty(), "a component has no molecule");
    const Molecule& first = component.conformers[0];
    const BondGraph graph(first);
    name = component.name.empty() ? first.formula() : component.name;
    torsions = visible_torsions(first, choice);
    chiral = is_chiral_compound(first);
    std::vector<int> places;
    for (int k = 0; k < graph.size(); ++k) {
      places.push_back(static_cast<int>(heavy.size()));
      if (graph.number(k) == hydrogen) continue;
      heavy.push_back(k);
      scatterers.push_back({graph.number(k), graph.ends(k, hydrogen)});
    }
    require(!heavy.empty(), name, " has only hydrogens, which X-rays hardly see");
    std::vector<Torsion> own = torsions;
    for (Torsion& torsion : own) {
      preferences.push_back(preference_of(graph, torsion));
      for (Torsion::End& end : torsion.ends) end = {places[end.atom], places[end.inward]};
    }
    const Molecule bare = part_of(first, heavy);
    bonded = bonded_atoms(bare);
    tree = TorsionTree(bare, own);
    add_conformers(component.conformers);
    given = conformers.size();
    if (given == 1) add_conformers(flapped(first));
  }

  [[nodiscard]] const Molecule& molecule() const { return conformers[0].molecule; }

  /// That are not fixed by the cell's origin.
  [[nodiscard]] Index freedoms() const {
    return std::min<Index>(6, 1 + 2 * std::ssize(heavy)) + std::ssize(torsions);
  }

  [[nodiscard]] Cloud<3> atoms(const Conformation& own) const {
    return tree.turned(conformers[own.conformer].atoms, own.turns);
  }

  /// With the same dihedral angles.
  [[nodiscard]] Conformation in_conformer(Conformation own, int conformer) const {
    for (std::size_t k = 0; k < own.turns.size(); ++k)
      own.turns[k] += conformers[own.conformer].angles[k] - conformers[conformer].angles[k];
    return {conformer, std::move(own.turns)};
  }

  /// With its hydrogens, in the frame of atoms().
  [[nodiscard]] Molecule whole(const Conformation& own) const {
    const Molecule& start = conformers[own.conformer].molecule;
    const Cloud<3> all = TorsionTree(start, torsions).turned(positions_of(start), own.turns);
    const Cloud<3> part = picked(all, heavy);
    const Linear<3> turn = best_rotation(part, atoms(own));
    return with_positions(start, transformed(all, turn, -(turn * mean(part))));
  }

 private:
  /// The molecule, and then with each corner of a ring flapped and each amine inverted.
  static std::vector<Molecule> flapped(Molecule molecule) {
    constexpr std::size_t most = 16;
    molecule.bonds = bonds_of(molecule);
    const CompoundTest test(molecule);
    std::vector<Molecule> all{molecule};
    for (const Cloud<3>& at : RingShapes(molecule).neighbours_of(positions_of(molecule))) {
      if (all.size() < most && test.change_at(at).empty())
        all.push_back(with_positions(molecule, at));
    }
    return all;
  }

  void add_conformers(const std::vector<Molecule>& shapes) {
    constexpr double same_rings = 0.35;  // radians
    const RingShapes rings(shapes[0]);
    const Neighbours bonds = bonded_atoms(shapes[0]);
    for (std::size_t k = 1; Molecule molecule : shapes) {
      if (bonded_atoms(molecule) != bonds ||
          !std::ranges::equal(molecule.atoms, shapes[0].atoms, {}, &Atom::number, &Atom::number)) {
        const std::vector<int> order = AtomMatcher(shapes[0]).match(molecule);
        require(!order.empty(), name, ": conformer ", k, " has other bonds than the first");
        molecule = part_of(molecule, order);
      }
      ++k;
      const Cloud<3> at = positions_of(molecule);
      if (std::ranges::any_of(conformers, [&](const Conformer& known) {
            return rings.distance(positions_of(known.molecule), at) < same_rings;
          }))
        continue;
      molecule = {.atoms = molecule.atoms, .charge = molecule.charge, .bonds = bonds_of(molecule)};
      const Cloud<3> own = picked(at, heavy);
      conformers.push_back({molecule, measured_from(own, mean(own)), {}});
      for (const Torsion& torsion : torsions) {
        const auto [a, b, c, d] = torsion.atoms();
        conformers.back().angles.push_back(dihedral(at[a], at[b], at[c], at[d]));
      }
    }
  }
};

}  // namespace etr::detail
