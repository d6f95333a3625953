// Repulsion and dispersion for the cations of groups 1 and 2. docs/energy.md names the sources.
#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "etr/energy/parameters/exp6_table.hpp"

namespace etr::detail {

/// A 12-6 potential that was fitted for TIP3P water.
struct LennardJones {
  int number;
  double radius;  // half the distance of the minimum, in angstrom
  double depth;   // in kcal/mol
};

inline constexpr std::array<LennardJones, 9> cation_table{{{3, 1.025, 0.0279896},
                                                           {11, 1.369, 0.0874393},
                                                           {19, 1.705, 0.1936829},
                                                           {37, 1.813, 0.3278219},
                                                           {55, 1.976, 0.4065394},
                                                           {12, 1.360, 0.01020237},
                                                           {20, 1.649, 0.10592870},
                                                           {38, 1.810, 0.22132374},
                                                           {56, 2.019, 0.40664608}}};

/// The exp-6 curve that, mixed with FIT's oxygen, has the published pair's dispersion, and its
/// repulsion and force where the two touch in a salt.
inline std::optional<Exp6> cation_parameters(int number) {
  constexpr LennardJones water{8, 1.7683, 0.1521};
  constexpr double contact = 0.75;  // of the distance of the minimum
  for (const LennardJones& ion : cation_table) {
    if (ion.number != number) continue;
    const double distance = ion.radius + water.radius;
    const double depth = kilocalorie * std::sqrt(ion.depth * water.depth);
    const Exp6 pair{depth * std::pow(contact, -12) * std::exp(12), 12 / (contact * distance),
                    2 * depth * std::pow(distance, 6)};
    return Exp6{pair.a * pair.a / fit_oxygen.a, 2 * pair.b - fit_oxygen.b,
                pair.c * pair.c / fit_oxygen.c};
  }
  return std::nullopt;
}

}  // namespace etr::detail
