// What needs gemmi or spglib: CIF as input, and full symmetry.
#pragma once

#include <etr/io/components.hpp>
#include <etr/io/report.hpp>

#include "requests/known_forms.hpp"

namespace etr_pack {

/// The molecules of a CIF's first crystal.
etr::ComponentInput molecules_of_cif(const std::string& path, const Request& request);

struct GivenCrystals {
  std::vector<etr::Molecule> molecules;
  std::vector<std::string> names;  // of the molecules
  std::vector<etr::Found<3>> crystals;
  std::vector<std::string> warnings{};
};

/// The crystals of the results, or else those of every CIF.
GivenCrystals given_crystals(const Request& request);

/// Ranks by the pattern and adds the RMSD15, if those are asked for, and adds the full symmetry of
/// relaxed crystals. Throws std::runtime_error if there is no crystal.
std::vector<FormMatch> annotate(const Request& request, etr::Report<3>& report);
void annotate(const Request& request, etr::Report<2>& report);

}  // namespace etr_pack
