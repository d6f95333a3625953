// All the symmetry that a crystal has, by any finder of space groups.
#pragma once

#include "etr/backend/threads.hpp"
#include "etr/io/crystals/entry.hpp"
#include "etr/io/crystals/standard_cell.hpp"
#include "etr/prediction/handedness.hpp"

namespace etr {

/// Atoms may be this far, in angstrom, from where the symmetry puts them. That allows for a
/// molecule that was measured, and so is not quite symmetric.
inline constexpr double symmetry_tolerance = 0.15;

namespace detail {

using GroupFinder = StandardCell (*)(AtomsInCell cell, double tolerance);

inline FullSymmetry full_symmetry_by(GroupFinder find, const Report<3>& report, std::size_t rank,
                                     double tolerance) {
  const CrystalEntry crystal(report, rank);
  const Packing<3>& packing = crystal.packing;
  AtomsInCell cell{};
  for (int i = 0; i < 3; ++i)
    cell.lattice.at(i) = {packing.lattice(i, 0), packing.lattice(i, 1), packing.lattice(i, 2)};
  for (const Molecule& molecule : crystal.molecules(true)) {
    for (const auto& [number, position] : molecule.atoms) {
      cell.positions.push_back({position[0], position[1], position[2]});
      cell.elements.push_back(number);
    }
  }
  const auto units = static_cast<double>(formula_units(report, packing));
  const FullSymmetry own{packing.group.number(), units};
  const StandardCell found = find(std::move(cell), tolerance);
  if (found.group == 0) return own;
  const auto order = static_cast<double>(SpaceGroup(found.group).order());
  const double share = found.atoms / (order * static_cast<double>(crystal.contents.atoms.size()));
  Packing<3> standard = packing;
  for (int k = 0; k < 9; ++k) standard.lattice(k / 3, k % 3) = found.lattice.at(k / 3).at(k % 3);
  if (share >= 1 && found.group != own.number) return own;
  return {found.group, share * units, standard.cell_parameters()};
}

inline void add_full_symmetry_by(GroupFinder find, Report<3>& report, std::optional<int> threads) {
  parallel_for(std::ssize(report.result.found), threads.value_or(available_threads()),
               [&](Index k) {
                 Found<3>& found = report.result.found[k];
                 found.symmetry = full_symmetry_by(find, report, k, symmetry_tolerance);
                 std::vector<Molecule> bodies;
                 for (const auto& [shape, position, rotation] : found.packing.bodies())
                   bodies.push_back(moved(molecule_of(report, shape), to_linear(rotation), {}));
                 if (found.energy) found.handedness = handedness_of(bodies, found.packing.group);
               });
}

}  // namespace detail
}  // namespace etr
