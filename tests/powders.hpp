// A small crystal, and its pattern as a diffractometer would measure it.
#pragma once

#include <etr/powder.hpp>

#include "flexible_molecules.hpp"

inline constexpr etr::Cell powder_cell{4.9, 5.6, 7.3, 90, 103, 90};

/// Chloroethanol in P21, with no clash.
inline etr::Packing<3> powder_crystal() {
  using namespace etr::detail;
  const Placement<3> placement{lattice_of(powder_cell),
                               {{{0.1, 0.2, 0.13}, rotation_by(Point<3>{0.2, -1.2, 0.4})}}};
  return packing_of(etr::SpaceGroup("P21"), {0}, placement, 0);
}

/// With a background, a shifted zero and seeded noise.
inline etr::Pattern measured_pattern(double wavelength = 1.5406, double zero = 0.03) {
  etr::Pattern pattern = etr::simulate(etr::structure_of({chloroethanol()}, powder_crystal()),
                                       wavelength, {.two_theta = {{10, 62}}, .peak_width = 0.2})
                             .pattern;
  const etr::RandomStream random(1);
  for (std::size_t k = 0; k < pattern.two_theta.size(); ++k) {
    const double count = 300 * pattern.intensity[k] + 3000 / pattern.two_theta[k];
    pattern.intensity[k] = std::round(count + std::sqrt(12 * count) * (random.uniform(k) - 0.5));
    pattern.two_theta[k] += zero;
  }
  return pattern;
}
