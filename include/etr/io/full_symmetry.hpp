// Finds all the symmetry that a crystal or a packing has. Needs spglib: link with -lsymspg.
#pragma once

#include "etr/io/crystal.hpp"
#include "etr/io/crystals/packing_symmetry.hpp"
#include "etr/io/crystals/spglib.hpp"

namespace etr {

/// Of the crystal of that rank, counted from 0. It is never less than that of its own group.
inline FullSymmetry full_symmetry(const Report<3>& report, std::size_t rank,
                                  double tolerance = symmetry_tolerance) {
  return detail::full_symmetry_by(detail::standard_cell_by_spglib, report, rank, tolerance);
}

/// Gives each crystal or packing its full symmetry, and each relaxed crystal its handedness.
inline void add_full_symmetry(Report<3>& report, std::optional<int> threads = {}) {
  detail::add_packing_symmetry_by(detail::standard_cell_by_spglib, report, threads);
}

inline void add_full_symmetry(Report<2>& report, std::optional<int> threads = {}) {
  detail::add_packing_symmetry_by(detail::standard_cell_by_spglib, report, threads);
}

}  // namespace etr
