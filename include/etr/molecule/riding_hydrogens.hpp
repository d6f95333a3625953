// Adds the hydrogens whose places follow from the other atoms.
#pragma once

#include <numbers>

#include "etr/molecule/checks.hpp"
#include "etr/molecule/element_kinds.hpp"

namespace etr::detail {

class RidingHydrogens {
 public:
  Molecule molecule;         // with them
  std::vector<int> unfixed;  // atoms that lack hydrogens which could lie anywhere

  explicit RidingHydrogens(const Molecule& given)
      : molecule(given), bonded_(bonded_atoms(given)), at_(positions_of(given)) {
    const int count = static_cast<int>(at_.size());
    if (count == 1 && is_among(number(0), {carbon, nitrogen, oxygen}) && !given.charge)
      unfixed.push_back(0);
    for (int k = 0; k < count; ++k) {
      const bool at_metal =
          std::ranges::any_of(bonded_[k], [&](int j) { return is_metal(number(j)); });
      if (number(k) == carbon && !at_metal && is_bare(given, k, bonded_[k])) complete_carbon(k);
    }
    // Only where carbons had none is a bare amide or alkyne surely no anion.
    for (int k = 0; k < count && std::ssize(molecule.atoms) > count; ++k) complete_other(k);
    if (std::ssize(molecule.atoms) > count) molecule.bonds = bonds_by_distance(molecule.atoms);
  }

 private:
  [[nodiscard]] int number(int k) const { return molecule.atoms[k].number; }
  [[nodiscard]] Point<3> arm(int k, int bond) const { return unit(at_[bonded_[k][bond]] - at_[k]); }

  /// Of its shortest bond to an atom other than hydrogen.
  [[nodiscard]] double least_stretch(int k) const {
    double least = 1;
    for (const int other : bonded_[k]) {
      if (number(other) != hydrogen)
        least = std::min(least, stretch(molecule.atoms[k], molecule.atoms[other]));
    }
    return least;
  }

  void add(int k, const Point<3>& direction) {
    const double length = number(k) == carbon ? 1.083 : 1.009;
    if (norm(direction) > 0.05) {
      molecule.atoms.push_back({hydrogen, to_eigen(at_[k] + length * unit(direction))});
    } else {
      unfixed.push_back(k);
    }
  }

  /// So many at the end of a bond, evenly round it, and the first opposite to a neighbour's bond.
  void add_at_end(int k, int count) {
    const int host = bonded_[k][0];
    const Point<3> axis = -1.0 * arm(k, 0);
    Point<3> across = cross(axis, Point<3>{0.36, 0.48, 0.8});
    for (const int other : bonded_[host]) {
      const Point<3> bond = at_[host] - at_[other];
      if (other != k && norm(cross(bond, axis)) > 0.3) across = bond - dot(bond, axis) * axis;
    }
    const double cosine = count == 3 ? 1.0 / 3 : 0.5;
    for (int j = 0; j < count; ++j) {
      const Linear<3> turn = rotation_by((2 * std::numbers::pi * j / count) * axis);
      add(k, cosine * axis + std::sqrt(1 - cosine * cosine) * (turn * unit(across)));
    }
  }

  void complete_carbon(int k) {
    const bool unsaturated = least_stretch(k) < 0.945;
    if (bonded_[k].size() == 3) return add(k, -1.0 * (arm(k, 0) + arm(k, 1) + arm(k, 2)));
    if (bonded_[k].size() == 2) {
      const Point<3> outward = -1.0 * unit(arm(k, 0) + arm(k, 1));
      if (unsaturated) return add(k, outward);
      for (const double side : {-1.38, 1.38})
        add(k, outward + side * unit(cross(arm(k, 0), arm(k, 1))));
    } else if (bonded_[k].empty()) {
      unfixed.push_back(k);
    } else if (least_stretch(k) > 0.83) {
      add_at_end(k, least_stretch(k) < 0.915 ? 2 : 3);
    }
  }

  void complete_other(int k) {
    const std::vector<int>& arms = bonded_[k];
    if (number(k) == carbon && arms.size() == 1 && number(arms[0]) == carbon &&
        least_stretch(k) <= 0.83)
      add(k, -1.0 * arm(k, 0));
    const auto is_carbonyl = [&](int own) {
      return number(own) == carbon && std::ranges::any_of(bonded_[own], [&](int end) {
               return number(end) == oxygen && bonded_[end].size() == 1 && least_stretch(end) < 0.9;
             });
    };
    if (number(k) != nitrogen || least_stretch(k) < 0.89 || std::ranges::none_of(arms, is_carbonyl))
      return;
    if (arms.size() == 1) add_at_end(k, 2);
    if (arms.size() == 2) add(k, -1.0 * (arm(k, 0) + arm(k, 1)));
  }

  Neighbours bonded_;
  Cloud<3> at_;
};

/// The atoms of nitrogen, oxygen and sulfur that have room for a hydrogen.
inline std::vector<int> may_lack_hydrogen(const Molecule& molecule) {
  const Neighbours bonded = bonded_atoms(molecule);
  std::vector<int> atoms;
  for (int k = 0; k < std::ssize(bonded); ++k) {
    const Atom& atom = molecule.atoms[k];
    const bool single = bonded[k].size() == 1 && stretch(atom, molecule.atoms[bonded[k][0]]) > 0.87;
    if ((single && is_among(atom.number, {nitrogen, oxygen, 16})) ||
        (atom.number == nitrogen && bonded[k].size() == 2))
      atoms.push_back(k);
  }
  return atoms;
}

}  // namespace etr::detail
