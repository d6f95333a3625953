#include <etr/io/text/formatting.hpp>
#include <etr/molecule/formal_charge.hpp>

#include "requests/charges.hpp"

namespace etr_pack {
namespace {

std::vector<int> named_charges(const Request& request,
                               const std::vector<etr::Molecule>& molecules) {
  const std::vector<std::string>& names = request.charged_formulas;
  require(names.size() == request.charges.size(), request.spelt("--charge", "charge"),
          " needs a formula with every number, or with none");
  std::vector<int> charges;
  std::vector<std::string> formulas;
  for (const etr::Molecule& molecule : molecules) {
    const auto named = std::ranges::find(names, formulas.emplace_back(molecule.formula()));
    charges.push_back(named != names.end() ? request.charges[named - names.begin()]
                                           : molecule.charge.value_or(
                                                 etr::detail::formal_charge(molecule).value_or(0)));
  }
  for (const std::string& name : names)
    require(std::ranges::count(formulas, name) > 0, request.spelt("--charge", "charge"), " names '",
            name, "', but the molecules are ", etr::detail::joined_by(formulas, ", "));
  return charges;
}

}  // namespace

std::vector<int> charges_for(const Request& request, const std::vector<etr::Molecule>& molecules) {
  if (!request.charged_formulas.empty()) return named_charges(request, molecules);
  const bool each = request.charges.size() == molecules.size();
  std::vector<std::string> formulas;
  std::vector<std::size_t> places;
  std::vector<std::optional<int>> chosen;
  std::vector<int> left = request.charges;
  for (const etr::Molecule& molecule : molecules) {
    places.push_back(each ? formulas.size()
                          : std::ranges::find(formulas, molecule.formula()) - formulas.begin());
    if (places.back() < formulas.size()) continue;
    formulas.push_back(molecule.formula());
    const int formal = request.as_released ? 0 : etr::detail::formal_charge(molecule).value_or(0);
    const auto own = formal == 0 ? left.end() : std::ranges::find(left, formal);
    chosen.push_back(own == left.end() ? std::nullopt : std::optional(formal));
    if (own != left.end()) left.erase(own);
  }
  require(request.charges.size() == formulas.size(), request.spelt("--charge", "charge"),
          " needs one number for each of ", etr::detail::joined_by(formulas, ", "), ", but has ",
          request.charges.size());
  for (std::size_t next = 0; std::optional<int> & own : chosen) {
    if (!own) own = left[next++];
  }
  std::vector<int> charges;
  charges.reserve(places.size());
  for (const std::size_t place : places) charges.push_back(chosen[place].value_or(0));
  return charges;
}

}  // namespace etr_pack
