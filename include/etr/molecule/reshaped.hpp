// Gives a molecule another conformation.
#pragma once

#include "etr/molecule/bonds.hpp"
#include "etr/molecule/matching.hpp"

namespace etr::detail {

/// The molecule with its atoms elsewhere. Each charge off the atoms goes with the nearest.
inline Molecule reshaped(const Molecule& molecule, const Cloud<3>& atoms) {
  Molecule result = with_positions(molecule, atoms);
  const Cloud<3> before = positions_of(molecule);
  const Neighbours bonded = bonded_atoms(molecule);
  for (PointCharge& site : result.off_atom_charges) {
    const Point<3> at = to_point(site.position);
    const int host =
        std::ranges::min(counting(atoms.size()), {}, [&](int k) { return norm(before[k] - at); });
    std::vector<int> near = bonded[host];
    if (near.size() == 1) near.insert(near.end(), bonded[near[0]].begin(), bonded[near[0]].end());
    near.push_back(host);
    const auto turns = best_turns(covariance_of(picked(before, near), picked(atoms, near)));
    const Linear<3>& turn = turns[determinant(turns[0]) > 0 ? 0 : 1];
    site.position = to_eigen(atoms[host] + turn * (at - before[host]));
  }
  return result;
}

}  // namespace etr::detail
