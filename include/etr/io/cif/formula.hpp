// Checks a cell's atoms against the formula that its CIF states.
#pragma once

#include "etr/io/cif/blocks.hpp"
#include "etr/io/text/formatting.hpp"
#include "etr/io/text/text_file.hpp"
#include "etr/molecule/molecule.hpp"

namespace etr::detail {

/// How many atoms there are of each atomic number.
using AtomCounts = std::map<int, double>;

/// Empty if it is no list of elements and counts, such as C6 H12.5 Cl.
inline AtomCounts parse_formula(std::string_view rest) {
  AtomCounts counts;
  while (!(rest = trimmed(rest)).empty()) {
    const std::size_t letters = rest.size() > 1 && rest[1] >= 'a' && rest[1] <= 'z' ? 2 : 1;
    const std::optional<int> number = atomic_number(rest.substr(0, letters));
    rest.remove_prefix(letters);
    const std::size_t digits = std::min(rest.find_first_not_of("0123456789."), rest.size());
    const double count = digits == 0 ? 1 : parse_number(rest.substr(0, digits)).value_or(NAN);
    if (!number || !(count < 1e6)) return {};
    counts[*number] += count;
    rest.remove_prefix(digits);
  }
  return counts;
}

struct FormulaCheck {
  bool stated = false;
  bool heavy_atoms_agree = true;
  bool hydrogens_agree = true;
  std::string warning{};
};

/// Without Z, only the proportions can be checked.
inline FormulaCheck check_formula(const CifBlock& block, AtomCounts cell) {
  const std::string words = block.first({"_chemical_formula_sum"});
  AtomCounts formula = parse_formula(without(words, "\r\n"));
  const auto heavy = [](AtomCounts counts) {
    counts.erase(hydrogen);
    double sum = 0;
    for (const auto& [number, count] : counts) sum += count;
    return sum;
  };
  if (!(heavy(formula) > 0 && heavy(cell) > 0)) return {};
  double units = parse_number(block.first({"_cell_formula_units_z"})).value_or(0);
  if (!(units > 0 && units < 1e6)) units = heavy(cell) / heavy(formula);
  for (const auto& [number, count] : formula) cell.try_emplace(number, 0);
  FormulaCheck check{true};
  std::string found;
  for (const auto& [number, count] : cell) {
    if (count > 0) found += text(' ', element(number).symbol, significant(count / units, 4));
    if (std::abs(count / units - formula[number]) > 0.02)
      (number == hydrogen ? check.hydrogens_agree : check.heavy_atoms_agree) = false;
  }
  if (!check.heavy_atoms_agree || !check.hydrogens_agree)
    check.warning = text("its atoms are not its formula times Z: they make", found, ", not ",
                         TextFile::quoted(words), ", so a solvent or other atoms may be missing");
  return check;
}

}  // namespace etr::detail
