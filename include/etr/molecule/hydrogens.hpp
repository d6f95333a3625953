// X-rays see a hydrogen's electrons, which lie nearer to its neighbour than its nucleus does.
#pragma once

#include "etr/molecule/bonds.hpp"

namespace etr {

namespace detail {

/// The atoms, with each bond of hydrogen to carbon, nitrogen or oxygen at its mean length by
/// neutron diffraction, and by how much the shortest fell short.
inline std::pair<Cloud<3>, double> at_neutron_lengths(const Molecule& molecule) {
  constexpr std::array<double, 3> lengths{1.083, 1.009, 0.983};
  const Neighbours bonded = bonded_atoms(molecule);
  const Cloud<3> given = positions_of(molecule);
  Cloud<3> mended = given;
  double shortfall = 0;
  for (std::size_t k = 0; k < given.size(); ++k) {
    if (molecule.atoms[k].number != hydrogen || bonded[k].size() != 1) continue;
    const int host = bonded[k][0];
    const int row = molecule.atoms[host].number - carbon;
    if (row < 0 || row >= std::ssize(lengths)) continue;
    shortfall = std::max(shortfall, lengths.at(row) - norm(given[k] - given[host]));
    mended[k] = given[host] + lengths.at(row) * unit(given[k] - given[host]);
  }
  return {mended, shortfall};
}

}  // namespace detail

/// If a bond of hydrogen to carbon, nitrogen or oxygen is as short as X-rays find it, sets all of
/// them to their mean lengths by neutron diffraction. Returns whether it did.
inline bool set_neutron_lengths(Molecule& molecule) {
  const auto [mended, shortfall] = detail::at_neutron_lengths(molecule);
  const bool any_short = shortfall > 0.06;
  if (any_short) molecule = detail::with_positions(molecule, mended);
  return any_short;
}

}  // namespace etr
