// The room that a molecule takes in a crystal.
#pragma once

#include "etr/molecule/molecule.hpp"

namespace etr::detail {

/// In cubic angstrom, at room temperature and to about 5%. The common elements' increments are
/// Hofmann's, Acta Cryst. B58, 489. Any other atom counts as an average metal.
inline double volume_in_crystal(const Molecule& molecule) {
  constexpr std::array<std::pair<int, double>, 16> increments{{{1, 5.08},
                                                               {3, 22.6},
                                                               {5, 13.24},
                                                               {6, 13.87},
                                                               {7, 11.8},
                                                               {8, 11.34},
                                                               {9, 11.17},
                                                               {11, 26},
                                                               {14, 37.3},
                                                               {15, 29.59},
                                                               {16, 25.17},
                                                               {17, 25.8},
                                                               {19, 36},
                                                               {34, 30.3},
                                                               {35, 32.67},
                                                               {53, 46.2}}};
  constexpr double of_metal = 35;
  double sum = 0;
  for (const Atom& atom : molecule.atoms) {
    const auto* const own =
        std::ranges::find(increments, atom.number, &std::pair<int, double>::first);
    sum += own != increments.end() ? own->second : of_metal;
  }
  return sum;
}

/// Whether a volume is near enough to the expected one, given their ratio. Salts of small ions are
/// dense, and a crystal may hold some solvent.
inline bool is_plausible_volume(double ratio) { return ratio > 0.75 && ratio < 1.22; }

}  // namespace etr::detail
