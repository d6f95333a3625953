// The built-in molecule.
#pragma once

#include <numbers>

#include "etr/molecule/bonds.hpp"

namespace etr {

/// Ideal pentacene: C-C 1.40 angstrom, C-H 1.09 angstrom, and all angles 120 degrees.
inline Molecule pentacene() {
  constexpr double ring_bond = 1.40;
  constexpr double hydrogen_bond = 1.09;
  constexpr double half_root = std::numbers::sqrt3 / 2;
  Molecule molecule;
  std::vector<Atom> hydrogens;
  for (const double side : {1.0, -1.0}) {
    // Along each zigzag edge, the even columns are the rings' tips.
    for (int column = -5; column <= 5; ++column) {
      const bool tip = column % 2 == 0;
      const detail::Point<3> carbon{column * half_root * ring_bond,
                                    side * ring_bond * (tip ? 1 : 0.5), 0};
      molecule.atoms.push_back({detail::carbon, to_eigen(carbon)});
      const detail::Point<3> outward{tip ? 0 : half_root * column / 5, side * (tip ? 1 : 0.5), 0};
      if (tip || std::abs(column) == 5) {
        hydrogens.push_back({detail::hydrogen, to_eigen(carbon + hydrogen_bond * outward)});
      }
    }
  }
  molecule.atoms.insert(molecule.atoms.end(), hydrogens.begin(), hydrogens.end());
  molecule.bonds = bonds_by_distance(molecule.atoms);
  return molecule;
}

}  // namespace etr
