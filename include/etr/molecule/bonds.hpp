// A molecule's bonds: those that it stores, or else those that its distances show.
#pragma once

#include "etr/molecule/molecule.hpp"

namespace etr {

namespace detail {

/// The distance of two atoms over the sum of their covalent radii.
inline double stretch(const Atom& a, const Atom& b) {
  return norm(to_point(a.position) - to_point(b.position)) /
         (element(a.number).covalent_radius + element(b.number).covalent_radius);
}

/// Up to the first stretch, two atoms are taken to be bonded. Past the second they cannot be.
inline constexpr double bonding_stretch = 1.25;
inline constexpr double broken_stretch = 1.6;

/// False if a stored bond is impossible, or an atom that has none lies against another.
inline bool bonds_fit(const Molecule& molecule) {
  const std::vector<Atom>& atoms = molecule.atoms;
  std::vector<int> degrees(atoms.size());
  for (const auto& [a, b, order] : molecule.bonds) {
    if (a == b || std::min(a, b) < 0 || std::max(a, b) >= std::ssize(atoms) ||
        !(stretch(atoms[a], atoms[b]) <= broken_stretch))
      return false;
    ++degrees[a];
    ++degrees[b];
  }
  for (std::size_t i = 0; i < atoms.size(); ++i) {
    for (std::size_t j = 0; j < atoms.size() && degrees[i] == 0; ++j) {
      if (j != i && stretch(atoms[i], atoms[j]) <= bonding_stretch) return false;
    }
  }
  return true;
}

}  // namespace detail

/// Between all atoms that lie within 1.25 times the sum of their covalent radii.
inline std::vector<Bond> bonds_by_distance(const std::vector<Atom>& atoms) {
  std::vector<Bond> bonds;
  for (int second = 0; second < std::ssize(atoms); ++second) {
    for (int first = 0; first < second; ++first) {
      if (detail::stretch(atoms[first], atoms[second]) <= detail::bonding_stretch)
        bonds.push_back({first, second});
    }
  }
  return bonds;
}

/// The bonds that etr takes the molecule to have.
inline std::vector<Bond> bonds_of(const Molecule& molecule) {
  return detail::bonds_fit(molecule) ? molecule.bonds : bonds_by_distance(molecule.atoms);
}

namespace detail {

/// For each atom, those that it is bonded to, in order.
using Neighbours = std::vector<std::vector<int>>;

inline Neighbours bonded_atoms(const Molecule& molecule) {
  Neighbours bonded(molecule.atoms.size());
  const auto add = [](std::vector<int>& list, int atom) {
    const auto place = std::lower_bound(list.begin(), list.end(), atom);
    if (place == list.end() || *place != atom) list.insert(place, atom);
  };
  for (const auto& [a, b, order] : bonds_of(molecule)) {
    add(bonded[a], b);
    add(bonded[b], a);
  }
  return bonded;
}

/// The chosen atoms, in that order, with the bonds among them.
inline Molecule part_of(const Molecule& molecule, const std::vector<int>& chosen) {
  Molecule part;
  std::vector<int> places(molecule.atoms.size(), -1);
  for (const int k : chosen) {
    places[k] = static_cast<int>(part.atoms.size());
    part.atoms.push_back(molecule.atoms[k]);
  }
  for (const auto& [a, b, order] : bonds_of(molecule)) {
    if (places[a] >= 0 && places[b] >= 0) part.bonds.push_back({places[a], places[b], order});
  }
  return part;
}

}  // namespace detail
}  // namespace etr
