// Small molecules with ideal geometries.
#pragma once

#include <etr/molecule/molecule.hpp>

inline etr::Molecule molecule_of(const std::vector<int>& numbers,
                                 const etr::detail::Cloud<3>& positions) {
  etr::Molecule molecule;
  for (std::size_t k = 0; k < numbers.size(); ++k)
    molecule.atoms.push_back({numbers[k], to_eigen(positions[k])});
  return molecule;
}

inline etr::Molecule ion(int number, int charge) { return {{{number, {0, 0, 0}}}, charge}; }

inline etr::Molecule water() {
  return molecule_of({8, 1, 1}, {{0, 0, 0}, {0.76, 0.59, 0}, {-0.76, 0.59, 0}});
}

inline etr::Molecule formaldehyde() {
  return molecule_of({6, 8, 1, 1}, {{0, 0, 0}, {0, 1.21, 0}, {0.94, -0.58, 0}, {-0.94, -0.58, 0}});
}

/// It has no symmetry.
inline etr::Molecule chloromethanol() {
  return molecule_of({6, 8, 17, 1, 1, 1}, {{0, 0, 0},
                                           {1.39, 0, 0},
                                           {-0.68, 1.67, 0},
                                           {-0.36, -0.51, 0.89},
                                           {-0.36, -0.51, -0.89},
                                           {1.71, 0.41, 0.81}});
}
