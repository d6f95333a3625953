// The conformers of a request's molecules: read from its file, or else found and saved there.
#pragma once

#include <etr/conformers/flexible_molecule.hpp>

#include "requests/search.hpp"

namespace etr_pack {

/// Only the first rank calculates.
std::vector<etr::Component> flexible_components(const Request& request,
                                                const std::vector<etr::Component>& components,
                                                const Team& team, const Watch& watch);

/// One for each compound among the molecules.
std::vector<etr::FlexibleMolecule> flexible_compounds(const Request& request,
                                                      const std::vector<etr::Molecule>& molecules,
                                                      const Watch& watch);

/// What a caller should hear if any of these is to stay rigid although it has torsions.
std::vector<std::string> rigidity_warnings(const Request& request,
                                           const std::vector<etr::Molecule>& molecules);

}  // namespace etr_pack
