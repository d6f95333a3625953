// Families of elements, and how near two atoms can come.
#pragma once

#include "etr/molecule/bonds.hpp"

namespace etr::detail {

inline bool is_among(int number, std::initializer_list<int> numbers) {
  return std::find(numbers.begin(), numbers.end(), number) != numbers.end();
}

inline bool is_halogen(int number) { return is_among(number, {9, 17, 35, 53, 85}); }
inline bool is_noble_gas(int number) { return is_among(number, {2, 10, 18, 36, 54, 86}); }

inline bool is_metal(int number) {
  return !is_among(number, {1, 5, 6, 7, 8, 14, 15, 16, 33, 34, 52}) && !is_halogen(number) &&
         !is_noble_gas(number);
}

/// The alkali metals, and the alkaline earths from calcium on, belong to no molecule.
inline bool is_bare_ion(int number) { return is_among(number, {3, 11, 19, 20, 37, 38, 55, 56}); }

inline double single_bond(int a, int b) {
  return element(a).covalent_radius + element(b).covalent_radius;
}

/// Well under the shortest bonds that are known: N2, uranyl, Cr2, and hydrogen as X-rays see it.
inline double least_distance(int a, int b) {
  const int metals = (is_metal(a) ? 1 : 0) + (is_metal(b) ? 1 : 0);
  const double share =
      a == hydrogen || b == hydrogen ? 0.6 : std::array{0.68, 0.62, 0.55}.at(metals);
  return std::max(0.5, share * single_bond(a, b));
}

}  // namespace etr::detail
