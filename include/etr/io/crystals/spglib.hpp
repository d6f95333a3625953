// The space group of a cell's atoms, by spglib: link with -lsymspg.
#pragma once

#include <memory>

extern "C" {
#include <spglib.h>
}

#include "etr/io/crystals/standard_cell.hpp"

namespace etr::detail {

inline StandardCell standard_cell_by_spglib(AtomsInCell cell, double tolerance) {
  using Triples = double(*)[3];  // NOLINT(*-avoid-c-arrays): spglib's
  // NOLINTBEGIN(*-reinterpret-cast): these are plain triples
  const std::unique_ptr<SpglibDataset, decltype(&spg_free_dataset)> found(
      spg_get_dataset(reinterpret_cast<Triples>(cell.lattice.data()),
                      reinterpret_cast<Triples>(cell.positions.data()), cell.elements.data(),
                      static_cast<int>(cell.elements.size()), tolerance),
      spg_free_dataset);
  // NOLINTEND(*-reinterpret-cast)
  if (!found) return {};
  StandardCell standard{found->spacegroup_number, found->n_std_atoms};
  for (std::size_t k = 0; k < 3; ++k) standard.lattice.at(k) = std::to_array(found->std_lattice[k]);
  return standard;
}

}  // namespace etr::detail
