// Leaves of a search's crystals those within some kJ/mol of the lowest, for a formula unit.
#pragma once

#include "etr/prediction/ranking.hpp"

namespace etr::detail {

/// With a margin for their last relaxation. Names the groups that have `keep` within the window.
inline std::string narrow_to(double window, Index keep, std::vector<Unfinished>& crystals) {
  constexpr double margin = 1;
  const auto energy = [](const Unfinished& own) { return own.energy / own.relaxer->units(); };
  if (crystals.empty()) return "";
  const double level = energy(std::ranges::min(crystals, {}, energy)) + window;
  std::erase_if(crystals, [&](const Unfinished& own) { return energy(own) > level + margin; });
  std::map<std::string, Index> counts;
  std::string full;
  for (const Unfinished& own : crystals) {
    const std::string group = own.relaxer->group().name();
    if (energy(own) <= level && ++counts[group] == keep) full += " " + group;
  }
  return full;
}

inline void narrow_to(double window, Ranked& ranked) {
  std::vector<Found<3>>& all = ranked.prediction.found;
  const std::vector<Molecule> molecules = ranked.prediction.molecules();
  const auto energy = [&](const Found<3>& own) {
    std::vector<const Molecule*> bodies;
    for (const int kind : kinds_of(own.packing)) bodies.push_back(&molecules[kind]);
    return own.energy.value_or(0) / static_cast<double>(formula_units(bodies));
  };
  while (!all.empty() && energy(all.back()) > energy(all[0]) + window) all.pop_back();
  ranked.conformations.resize(all.size());
}

}  // namespace etr::detail
