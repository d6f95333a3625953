// Tells a 2D drawing from a molecule that is flat.
#pragma once

#include "etr/io/molecules/atom_records.hpp"
#include "etr/molecule/axes.hpp"
#include "etr/molecule/checks.hpp"
#include "etr/molecule/element_kinds.hpp"

namespace etr::detail {

/// Whether all atoms lie in one plane, to the precision of a file.
inline bool is_flat(const Molecule& molecule) {
  Cloud<3> at = positions_of(molecule);
  at = measured_from(at, mean(at));
  const Point<3> normal = principal_axes(at)[2];
  return std::ranges::all_of(at,
                             [&](const Point<3>& p) { return std::abs(dot(p, normal)) < 2e-3; });
}

/// For a file that lists no bonds: from each atom to the nearest that is no hydrogen.
inline std::vector<Bond> nearest_bonds(const Molecule& molecule) {
  const Cloud<3> at = positions_of(molecule);
  std::vector<Bond> bonds;
  for (int i = 0; i < std::ssize(at); ++i) {
    int nearest = -1;
    for (int j = 0; j < std::ssize(at); ++j) {
      if (j == i || molecule.atoms[j].number == hydrogen) continue;
      if (nearest < 0 || norm(at[j] - at[i]) < norm(at[nearest] - at[i])) nearest = j;
    }
    if (nearest >= 0) bonds.push_back({i, nearest, 0});
  }
  return bonds;
}

/// How the bonds between non-metals depart from real ones.
struct BondSurvey {
  std::vector<double> lengths;
  std::vector<double> expected;
  std::size_t too_short = 0;
  std::size_t too_long = 0;
  std::size_t hydrogens = 0;
  std::size_t drawn_hydrogens = 0;  // as far out as a carbon, but not as far as in bohr

  BondSurvey(const Molecule& molecule, const std::vector<Bond>& bonds) {
    for (const Bond& bond : bonds) {
      const Atom& a = molecule.atoms[bond.first];
      const Atom& b = molecule.atoms[bond.second];
      if (is_metal(a.number) || is_metal(b.number) || is_noble_gas(a.number)) continue;
      const double ratio = stretch(a, b);
      expected.push_back(single_bond(a.number, b.number));
      lengths.push_back(ratio * expected.back());
      too_short += ratio < 0.72 ? 1 : 0;
      too_long += ratio > 1.35 ? 1 : 0;
      if (std::min(a.number, b.number) != hydrogen) continue;
      ++hydrogens;
      drawn_hydrogens += ratio > 1.22 && lengths.back() < 1.65 ? 1 : 0;
    }
  }

  [[nodiscard]] bool is_even() const {
    return lengths.size() > 3 && std::ranges::max(lengths) < 1.01 * std::ranges::min(lengths);
  }
};

/// A drawing's bonds have the wrong lengths, or all the same length, or lie four to a carbon.
inline bool is_drawing(const AtomRecords& records, const Molecule& molecule) {
  if (molecule.atoms.size() < 2 || !is_flat(molecule)) return false;
  const bool listed =
      std::ranges::any_of(records.bonds, [](const Bond& bond) { return bond.order > 0; });
  const bool on_paper = std::ranges::all_of(
      records.atoms, [](const AtomRecord& atom) { return atom.position[2] == 0; });
  const BondSurvey bonds(molecule, listed ? records.bonds : nearest_bonds(molecule));
  if (on_paper && (records.marked_flat || (listed && bonds.too_short + bonds.too_long > 0)))
    return true;
  if (molecule.atoms.size() < 3 || bonds.lengths.empty()) return false;
  if (2 * bonds.drawn_hydrogens > bonds.hydrogens) return true;
  if (2 * bonds.too_short > bonds.lengths.size() && std::ranges::min(bonds.lengths) > 0.35)
    return true;
  const std::vector<std::vector<int>> bonded = bonded_atoms(molecule);
  for (std::size_t i = 0; i < bonded.size(); ++i) {
    const auto covalent = [&](int k) { return !is_metal(molecule.atoms[k].number); };
    if (molecule.atoms[i].number == carbon && std::ranges::count_if(bonded[i], covalent) >= 4)
      return true;
  }
  // The length that RDKit and others draw, which shows even in a molecule of three atoms.
  if (std::ranges::all_of(bonds.lengths, [](double own) { return std::abs(own - 1.5) < 3e-4; }))
    return true;
  if (!bonds.is_even()) return false;
  // C=C and C-F are really equal at 1.32, and so are the bonds of a bare sheet of graphite.
  const double length = bonds.lengths[0];
  const double spread = std::ranges::max(bonds.expected) / std::ranges::min(bonds.expected);
  const bool graphite = !listed && spread == 1 && length > 1.36 && length < 1.44;
  return (spread > 1.08 && length > 1.38) ||
         (!graphite && bonds.expected[0] < 2 && lacks_hydrogens(molecule));
}

}  // namespace etr::detail
