// Finds all the symmetry that a crystal has. Needs spglib: link with -lsymspg.
#pragma once

#include <memory>

extern "C" {
#include <spglib.h>
}

#include "etr/backend/threads.hpp"
#include "etr/io/crystal.hpp"

namespace etr {

/// Atoms may be this far, in angstrom, from where the symmetry puts them. That allows for a
/// molecule that was measured, and so is not quite symmetric.
inline constexpr double symmetry_tolerance = 0.15;

/// Of the crystal of that rank, counted from 0. It is never less than that of its own group.
inline FullSymmetry full_symmetry(const Report<3>& report, std::size_t rank,
                                  double tolerance = symmetry_tolerance) {
  using namespace detail;
  const Crystal crystal(report, rank);
  const Packing<3>& packing = crystal.packing;
  Cloud<3> positions;
  std::vector<int> elements;
  for (const Molecule& molecule : crystal.molecules(true)) {
    for (const Atom& atom : molecule.atoms) {
      positions.push_back(to_point(atom.position));
      elements.push_back(atom.number);
    }
  }
  const auto units = static_cast<double>(formula_units(report, packing));
  const FullSymmetry own{packing.group.number(), units};
  Linear<3> rows = transposed(to_linear(packing.lattice));
  using Triples = double(*)[3];  // NOLINT(*-avoid-c-arrays): spglib's
  const std::unique_ptr<SpglibDataset, decltype(&spg_free_dataset)> found(
      // NOLINTNEXTLINE(*-reinterpret-cast): points are plain triples
      spg_get_dataset(reinterpret_cast<Triples>(&rows), reinterpret_cast<Triples>(positions.data()),
                      elements.data(), static_cast<int>(elements.size()), tolerance),
      spg_free_dataset);
  if (!found || found->spacegroup_number == 0) return own;
  const auto order = static_cast<double>(SpaceGroup(found->spacegroup_number).order());
  const double share =
      found->n_std_atoms / (order * static_cast<double>(crystal.contents.atoms.size()));
  return share < 1 ? FullSymmetry{found->spacegroup_number, share * units} : own;
}

/// Gives each crystal its full symmetry.
inline void add_full_symmetry(Report<3>& report, std::optional<int> threads = {}) {
  detail::parallel_for(
      std::ssize(report.result.found), threads.value_or(detail::available_threads()),
      [&](Index k) { report.result.found[k].symmetry = full_symmetry(report, k); });
}

}  // namespace etr
