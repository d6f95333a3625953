// What needs gemmi or spglib: CIF as input, the comparison with a known crystal, and full symmetry.
#pragma once

#include <etr/io/components.hpp>
#include <etr/io/report.hpp>

#include "request.hpp"

namespace etr_pack {

/// Those of its first crystal.
etr::ComponentInput molecules_of_cif(const std::string& path, const Request& request);

struct GivenCrystals {
  std::vector<etr::Molecule> molecules;
  std::vector<std::string> names;  // of the molecules
  std::vector<etr::Found<3>> crystals;
};

/// Every crystal of every file.
GivenCrystals crystals_of_cifs(const Request& request);

/// Throws std::invalid_argument unless --compare, if given, names a crystal of these molecules.
void check_comparison(const Request& request, int dimension,
                      const std::vector<etr::Molecule>& molecules);

/// Adds the RMSD15 if that is asked for, and the full symmetry of relaxed crystals. Throws
/// std::runtime_error if there is no crystal.
void annotate(const Request& request, etr::Report<3>& report);

/// Says where the crystal of --compare is in the list, if that is asked for.
void report_match(const Request& request, const std::vector<etr::Found<3>>& all);

}  // namespace etr_pack
