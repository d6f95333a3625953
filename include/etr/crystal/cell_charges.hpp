// The net charges of a crystal's molecules, from their valences and the cell's neutrality.
#pragma once

#include <map>

#include "etr/molecule/formal_charge.hpp"

namespace etr::detail {

/// Empty where nothing decides.
using FormulaCharges = std::map<std::string, std::optional<int>>;

/// Such as "C4H12N +1, Br -1".
inline std::string listed_charges(const FormulaCharges& charges) {
  std::string words;
  for (const auto& [formula, charge] : charges)
    words += text(words.empty() ? "" : ", ", formula, charge > 0 ? " +" : " ",
                  charge ? text(*charge) : "unknown");
  return words;
}

struct CellCharges {
  FormulaCharges by_formula;
  bool settled = false;  // all are known, and the cell is neutral
  int sum = 0;           // of those that are known

  /// The molecules are in the cell's proportions. Any that has a charge keeps it.
  explicit CellCharges(const std::vector<Molecule>& molecules) {
    std::map<std::string, int> unknown;
    for (const Molecule& molecule : molecules) {
      const bool stated = molecule.charge || !molecule.partial_charges.empty();
      const std::optional<int> charge =
          stated ? static_cast<int>(std::clamp(net_charge(molecule), -1e3, 1e3))
                 : formal_charge(molecule);
      // Isomers may differ, and then a formula cannot stand for both.
      if (!charge || by_formula.try_emplace(molecule.formula(), charge).first->second != charge)
        unknown.try_emplace(molecule.formula());
    }
    for (const Molecule& molecule : molecules) {
      const std::string formula = molecule.formula();
      if (unknown.contains(formula)) {
        ++unknown[formula];
        by_formula[formula].reset();
      }
      sum += by_formula[formula].value_or(0);
    }
    if (unknown.size() == 1 && sum % unknown.begin()->second == 0) {
      by_formula[unknown.begin()->first] = -std::exchange(sum, 0) / unknown.begin()->second;
      unknown.clear();
    }
    settled = unknown.empty() && sum == 0;
  }

  [[nodiscard]] std::string listed() const { return listed_charges(by_formula); }
};

}  // namespace etr::detail
