// A molecule as rigid fragments that turn about the bonds between them.
#pragma once

#include <span>

#include "etr/molecule/matching.hpp"
#include "etr/molecule/torsions.hpp"

namespace etr::detail {

/// Points that move with a molecule's atoms.
struct RidingPoints {
  Cloud<3> at;
  std::vector<int> fragments;  // of each
};

/// Fragment 0 is the middle one. Torsion k turns fragment k + 1, with all beyond it.
class TorsionTree {
 public:
  TorsionTree() = default;

  TorsionTree(const Molecule& molecule, const std::vector<Torsion>& torsions)
      : fragments_(molecule.atoms.size()), joints_(torsions.size()) {
    const Neighbours bonded = bonded_atoms(molecule);
    std::vector<std::vector<int>> branches;
    std::vector<double> keys;
    for (std::size_t k = 0; k < torsions.size(); ++k) {
      const auto& [near, far] = torsions[k].ends;
      std::vector<int> own = branch_of(bonded, far.inward, far.atom);
      std::vector<int> other = branch_of(bonded, near.inward, near.atom);
      joints_[k].axis = {near.atom, far.atom};
      if (other.size() < own.size()) {
        own = std::move(other);
        joints_[k].axis = {far.atom, near.atom};
      }
      keys.push_back(-static_cast<double>(own.size()));
      branches.push_back(std::move(own));
    }
    outwards_ = sorted_places(keys);
    for (const int k : outwards_) {
      joints_[k].parent = fragments_[joints_[k].axis[0]];
      for (const int atom : branches[k]) fragments_[atom] = k + 1;
    }
  }

  [[nodiscard]] std::size_t size() const { return joints_.size(); }

  /// Each rides on the nearest atom.
  [[nodiscard]] RidingPoints riding(const Cloud<3>& atoms, const Cloud<3>& points) const {
    RidingPoints result{points, {}};
    const std::vector<int> places = counting(atoms.size());
    for (const Point<3>& point : points) {
      const auto distance = [&](int atom) { return norm(atoms[atom] - point); };
      result.fragments.push_back(fragments_[std::ranges::min(places, {}, distance)]);
    }
    return result;
  }

  /// The turning bonds on the way from one atom to another.
  [[nodiscard]] int torsions_between(int first, int second) const {
    int count = 0;
    for (std::size_t k = 0; k < size(); ++k) count += turns(k, first) != turns(k, second) ? 1 : 0;
    return count;
  }

  /// Adds to each torsion, and then measures the atoms and the points from the atoms' mean.
  void turn(const Cloud<3>& atoms, std::span<const double> by, Cloud<3>& turned_atoms,
            const RidingPoints& points, Cloud<3>& turned_points) const {
    std::array<Isometry, most_torsions + 1> moves;  // NOLINT(*-member-init): set before use
    moves[0] = {identity<3>(), {}};
    for (const int k : outwards_) {
      const auto& [axis, parent] = joints_[k];
      const Point<3>& pivot = atoms[axis[1]];
      const Linear<3> own = rotation_by(by[k] * unit(pivot - atoms[axis[0]]));
      const auto& [turn, shift] = moves[parent];
      moves[k + 1] = {turn * own, turn * (pivot - own * pivot) + shift};
    }
    const auto place = [&](const Cloud<3>& from, const std::vector<int>& fragments, Cloud<3>& to) {
      to.resize(from.size());
      for (std::size_t k = 0; k < from.size(); ++k)
        to[k] = moves[fragments[k]].turn * from[k] + moves[fragments[k]].shift;
    };
    place(atoms, fragments_, turned_atoms);
    place(points.at, points.fragments, turned_points);
    const Point<3> middle = mean(turned_atoms);
    for (Point<3>& atom : turned_atoms) atom -= middle;
    for (Point<3>& point : turned_points) point -= middle;
  }

  [[nodiscard]] Cloud<3> turned(const Cloud<3>& atoms, std::span<const double> by) const {
    Cloud<3> result;
    Cloud<3> none;
    turn(atoms, by, result, {}, none);
    return result;
  }

  /// The derivatives of a cost by the torsions, as turn() changes them. Each fragment's are summed
  /// in it, and then taken about the axes.
  class Torques {
   public:
    /// `pull` is the derivative by the position of a point.
    void add(int fragment, const Point<3>& at, const Point<3>& pull) {
      pulls_[fragment] += pull;
      moments_[fragment] += cross(at, pull);
    }

   private:
    friend TorsionTree;
    std::array<Point<3>, most_torsions + 1> pulls_{};
    std::array<Point<3>, most_torsions + 1> moments_{};
  };

  [[nodiscard]] int fragment_of(int atom) const { return fragments_[atom]; }

  /// `atoms` are as they have been turned.
  void add_torques(const Cloud<3>& atoms, Torques sums, std::span<double> by_torsion) const {
    Point<3> net{};
    for (const Point<3>& pull : std::span(sums.pulls_).first(size() + 1)) net += pull;
    // The mean of the atoms is held, so each takes its share of the net pull back.
    const Point<3> share = (-1 / static_cast<double>(atoms.size())) * net;
    for (std::size_t k = 0; k < atoms.size(); ++k) sums.add(fragments_[k], atoms[k], share);
    for (std::size_t place = size(); place-- > 0;) {
      const int k = outwards_[place];
      const auto& [axis, parent] = joints_[k];
      const Point<3>& pull = sums.pulls_.at(k + 1);
      const Point<3>& moment = sums.moments_.at(k + 1);
      by_torsion[k] +=
          dot(unit(atoms[axis[1]] - atoms[axis[0]]), moment - cross(atoms[axis[1]], pull));
      sums.pulls_.at(parent) += pull;
      sums.moments_.at(parent) += moment;
    }
  }

  /// How fast each atom moves as one torsion turns.
  [[nodiscard]] Cloud<3> velocities(const Cloud<3>& atoms, std::size_t torsion) const {
    const AtomPair& axis = joints_[torsion].axis;
    const Point<3> along = unit(atoms[axis[1]] - atoms[axis[0]]);
    Cloud<3> all(atoms.size());
    for (int k = 0; k < std::ssize(atoms); ++k) {
      if (turns(torsion, k)) all[k] = cross(along, atoms[k] - atoms[axis[1]]);
    }
    return measured_from(all, mean(all));
  }

 private:
  struct Joint {
    AtomPair axis;  // the second is in the fragment that turns
    int parent;     // fragment
  };

  [[nodiscard]] bool turns(std::size_t torsion, int atom) const {
    int fragment = fragments_[atom];
    while (fragment > 0 && fragment != static_cast<int>(torsion) + 1)
      fragment = joints_[fragment - 1].parent;
    return fragment > 0;
  }

  std::vector<int> fragments_;  // of each atom
  std::vector<Joint> joints_;
  std::vector<int> outwards_;  // each torsion after its parent's
};

}  // namespace etr::detail
