// What the geometry says about a molecule: its pieces, its missing hydrogens, its handedness.
#pragma once

#include "etr/molecule/bonds.hpp"

namespace etr {
namespace detail {

/// The atoms of each separate piece, in their order.
inline std::vector<std::vector<int>> fragments_of(const std::vector<std::vector<int>>& bonded) {
  std::vector<int> seen(bonded.size());
  std::vector<std::vector<int>> fragments;
  for (int first = 0; first < std::ssize(bonded); ++first) {
    if (std::exchange(seen[first], 1) == 1) continue;
    std::vector<int>& members = fragments.emplace_back(1, first);
    for (std::size_t k = 0; k < members.size(); ++k) {
      for (const int other : bonded[members[k]]) {
        if (std::exchange(seen[other], 1) == 0) members.push_back(other);
      }
    }
    std::ranges::sort(members);
  }
  return fragments;
}

inline int count_fragments(const Molecule& molecule) {
  return static_cast<int>(fragments_of(bonded_atoms(molecule)).size());
}

/// Whether it is a carbon with fewer neighbours than its bond lengths and angles call for, or an
/// oxygen with none.
inline bool is_bare(const Molecule& molecule, std::size_t atom, const std::vector<int>& bonded) {
  const int number = molecule.atoms[atom].number;
  if (molecule.atoms.size() == 1 || (number != carbon && number != oxygen)) return false;
  if (number == oxygen || bonded.empty()) return bonded.empty();
  Cloud<3> arms;
  for (const int k : bonded) {
    const Atom& other = molecule.atoms[k];
    arms.push_back(to_point(other.position) - to_point(molecule.atoms[atom].position));
    // A ring may bend a triple bond.
    if (bonded.size() == 2 && other.number == carbon && norm(arms.back()) < 1.26) return false;
  }
  return (arms.size() == 1 && norm(arms[0]) > 1.2) ||
         (arms.size() == 2 && dot(unit(arms[0]), unit(arms[1])) > -0.9) ||
         (arms.size() == 3 &&
          std::abs(dot(unit(arms[0]), cross(unit(arms[1]), unit(arms[2])))) > 0.65);
}

inline bool lacks_hydrogens(const Molecule& molecule) {
  const std::vector<std::vector<int>> bonded = bonded_atoms(molecule);
  for (std::size_t i = 0; i < bonded.size(); ++i) {
    if (is_bare(molecule, i, bonded[i])) return true;
  }
  return false;
}

/// Whether the map takes each atom to within `tolerance` of one of the same element.
inline bool maps_onto_itself(const Cloud<3>& at, const std::vector<int>& numbers,
                             const Linear<3>& map, double tolerance) {
  for (std::size_t i = 0; i < at.size(); ++i) {
    const Point<3> image = map * at[i];
    bool met = false;
    for (std::size_t j = 0; j < at.size() && !met; ++j) {
      met = numbers[i] == numbers[j] && norm(image - at[j]) < tolerance;
    }
    if (!met) return false;
  }
  return true;
}

}  // namespace detail

/// Whether this rigid conformation differs from its mirror image by more than 0.3 angstrom.
/// Hydrogens are left out, because methyl groups turn freely.
inline bool is_chiral(const Molecule& molecule) {
  constexpr double tolerance = 0.3;
  detail::Cloud<3> at;
  std::vector<int> numbers;
  for (const Atom& atom : molecule.atoms) {
    if (atom.number == detail::hydrogen) continue;
    at.push_back(detail::to_point(atom.position));
    numbers.push_back(atom.number);
  }
  if (at.size() < 4) return false;
  at = measured_from(at, mean(at));
  // Any mirror symmetry takes these two atoms to two others at the same distances.
  const detail::Point<3> first = at[outermost(at)];
  detail::Cloud<3> aside = at;
  for (detail::Point<3>& point : aside) point = cross(point, unit(first));
  if (extent(aside) < tolerance) return false;
  const detail::Point<3> second = at[outermost(aside)];
  const detail::Linear<3> frame =
      orthonormalised(detail::Linear<3>{first, second, cross(first, second)});
  for (const detail::Point<3>& a : at) {
    if (std::abs(norm(a) - norm(first)) > tolerance) continue;
    for (const detail::Point<3>& b : at) {
      if (std::abs(norm(a - b) - norm(first - second)) > tolerance) continue;
      const detail::Linear<3> mirrored = orthonormalised(detail::Linear<3>{a, b, cross(b, a)});
      if (maps_onto_itself(at, numbers, mirrored * transposed(frame), tolerance)) return false;
    }
  }
  return true;
}

}  // namespace etr
