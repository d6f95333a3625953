// X-rays see a hydrogen's electrons, which lie nearer to its neighbour than its nucleus does.
#pragma once

#include "etr/molecule/bonds.hpp"

namespace etr {

/// If a bond of hydrogen to carbon, nitrogen or oxygen is as short as X-rays find it, sets all of
/// them to their mean lengths by neutron diffraction. Returns whether it did.
inline bool set_neutron_lengths(Molecule& molecule) {
  constexpr std::array<double, 3> lengths{1.083, 1.009, 0.983};
  constexpr double shortfall = 0.06;
  const std::vector<std::vector<int>> bonded = detail::bonded_atoms(molecule);
  const detail::Cloud<3> given = detail::positions_of(molecule);
  detail::Cloud<3> mended = given;
  bool any_short = false;
  for (std::size_t k = 0; k < given.size(); ++k) {
    if (molecule.atoms[k].number != detail::hydrogen || bonded[k].size() != 1) continue;
    const int host = bonded[k][0];
    const int row = molecule.atoms[host].number - detail::carbon;
    if (row < 0 || row >= std::ssize(lengths)) continue;
    any_short = any_short || norm(given[k] - given[host]) < lengths.at(row) - shortfall;
    mended[k] = given[host] + lengths.at(row) * unit(given[k] - given[host]);
  }
  if (any_short) molecule = with_positions(molecule, mended);
  return any_short;
}

}  // namespace etr
