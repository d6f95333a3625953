// The point charges of a molecule: its own, or the built-in ones.
#pragma once
#include "etr/molecule/molecule.hpp"

#ifdef ETR_DEFINE_SEARCHES
#include "etr/energy/charges/terms.hpp"
#include "etr/energy/parameters/charge_table.hpp"
#endif

namespace etr {

/// One on each atom, in their order, and then those off the atoms. They imitate the potential of
/// the free molecule by density functional theory. With an element that they were not fitted to,
/// they are those of electronegativity equilibration.
ETR_API std::vector<PointCharge> built_in_charges(const Molecule& molecule);

#ifdef ETR_DEFINE_SEARCHES
ETR_API std::vector<PointCharge> built_in_charges(const Molecule& molecule) {
  static_assert(detail::charge_table.size() == detail::charge_parameter::count);
  const detail::ChargeTerms model(molecule, detail::net_charge(molecule));
  std::vector<PointCharge> charges;
  for (const detail::Point<3>& position : model.positions)
    charges.push_back({to_eigen(position), model.start[charges.size()]});
  for (const auto& [parameter, site, weight] : model.terms)
    charges[site].charge += weight * detail::charge_table.at(parameter) / 1000;
  return charges;
}
#endif

/// The molecule's own, in the same order. Their rounding errors are spread over the atoms.
inline std::vector<PointCharge> given_charges(const Molecule& molecule) {
  const std::size_t count = molecule.atoms.size();
  detail::require(molecule.partial_charges.size() == count, molecule.formula(), " has ", count,
                  " atoms, but ", molecule.partial_charges.size(), " partial charges");
  const double sum = detail::sum_of_partial_charges(molecule);
  const double lacking = detail::net_charge(molecule) - sum;
  detail::require(std::abs(lacking) <= 0.05 + 0.002 * static_cast<double>(count),
                  "the partial charges of ", molecule.formula(), " add up to ",
                  std::round(1000 * sum) / 1000, ", not to ", detail::net_charge(molecule) + 0.0);
  std::vector<PointCharge> charges;
  charges.reserve(count + molecule.off_atom_charges.size());
  for (const Atom& atom : molecule.atoms) {
    charges.push_back({atom.position, molecule.partial_charges[charges.size()] +
                                          lacking / static_cast<double>(count)});
  }
  charges.insert(charges.end(), molecule.off_atom_charges.begin(), molecule.off_atom_charges.end());
  return charges;
}

}  // namespace etr
