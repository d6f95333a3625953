// What no torsion can change, and a crystal may: the pucker of rings and the pyramids of amines.
#pragma once

#include "etr/molecule/torsions.hpp"

namespace etr::detail {

class RingShapes {
 public:
  explicit RingShapes(const Molecule& molecule)
      : bonded_(bonded_atoms(molecule)), in_ring_(bonded_.size()) {
    const BondGraph graph(molecule);
    const std::vector<std::uint64_t> colours = atom_colours(molecule, bonded_);
    for (int a = 0; a < graph.size(); ++a) {
      for (const int b : bonded_[a]) {
        if (is_in_ring(bonded_, a, b)) in_ring_[a].push_back(b);
      }
    }
    const auto is_saturated = [&](int k) { return graph.degree(k) == 4 || is_amine(graph, k); };
    for (int k = 0; k < graph.size(); ++k) {
      const std::vector<int>& arms = bonded_[k];
      if (in_ring_[k].size() == 2 && (is_saturated(k) || graph.beside(k, [&](int other) {
            return graph.degree(k) == 2 && is_saturated(other);
          })))
        corners_.push_back(k);
      // With two like arms, a turn does what an inversion would.
      if (is_amine(graph, k) && in_ring_[k].size() < 3 &&
          (!in_ring_[k].empty() ||
           (colours[arms[0]] != colours[arms[1]] && colours[arms[1]] != colours[arms[2]] &&
            colours[arms[0]] != colours[arms[2]]))) {
        amines_.push_back(k);
        dihedrals_.push_back({arms[0], k, arms[1], arms[2]});
      }
    }
    for (const int b : corners_) {
      for (const int c : in_ring_[b]) {
        const std::array atoms{next_in_ring(c, b), b, c, next_in_ring(b, c)};
        if (atoms[0] != atoms[3]) dihedrals_.push_back(atoms);
      }
    }
  }

  /// The largest difference in a dihedral angle that tells shapes apart.
  [[nodiscard]] double distance(const Cloud<3>& first, const Cloud<3>& second) const {
    double largest = 0;
    for (const auto& [a, b, c, d] : dihedrals_) {
      largest = std::max(
          largest, std::abs(centred_angle(dihedral(first[a], first[b], first[c], first[d]) -
                                          dihedral(second[a], second[b], second[c], second[d]))));
    }
    return largest;
  }

  /// The molecule with one corner of a ring flapped, or one amine inverted, in each way.
  [[nodiscard]] std::vector<Cloud<3>> neighbours_of(const Cloud<3>& at) const {
    std::vector<Cloud<3>> all;
    for (const int corner : corners_) add_flaps(at, corner, all);
    for (const int amine : amines_) all.push_back(inverted(at, amine));
    return all;
  }

 private:
  [[nodiscard]] int next_in_ring(int from, int atom) const {
    return in_ring_[atom][in_ring_[atom][0] == from ? 1 : 0];
  }

  /// Axes that follow an atom and two of its neighbours.
  static Linear<3> frame_at(const Cloud<3>& at, int atom, int first, int second) {
    const Point<3> u = unit(at[first] - at[atom]);
    const Point<3> v = unit(at[second] - at[atom]);
    return {unit(u + v), unit(u - v), unit(cross(u, v))};
  }

  /// Turns what hangs on an atom outside its rings as its two neighbours have turned.
  void carry_branches(const Cloud<3>& before, Cloud<3>& after, int atom, int first,
                      int second) const {
    const Linear<3> turn =
        frame_at(after, atom, first, second) * transposed(frame_at(before, atom, first, second));
    for (const int arm : bonded_[atom]) {
      if (std::ranges::count(in_ring_[atom], arm) > 0) continue;
      for (const int k : branch_of(bonded_, atom, arm))
        after[k] = after[atom] + turn * (before[k] - before[atom]);
    }
  }

  /// Swings the corner about the line through its neighbours, after Goto and Osawa.
  void add_flaps(const Cloud<3>& at, int corner, std::vector<Cloud<3>>& all) const {
    constexpr double least_fold = 0.7;  // in radians
    const int left = in_ring_[corner][0];
    const int right = in_ring_[corner][1];
    const int before = next_in_ring(corner, left);
    const int after = next_in_ring(corner, right);
    if (before == right) return;
    const double fold = centred_angle(
        dihedral(0.5 * (at[before] + at[after]), at[left], at[right], at[corner]) - pi);
    for (const double side : {-1, 1}) {
      const double swing = side * std::max(least_fold, std::abs(fold)) - fold;
      if (std::abs(swing) < least_fold / 2) continue;
      Cloud<3>& own = all.emplace_back(at);
      own[corner] =
          at[left] + rotation_by(swing * unit(at[right] - at[left])) * (at[corner] - at[left]);
      carry_branches(at, own, corner, left, right);
      carry_branches(at, own, left, before, corner);
      carry_branches(at, own, right, corner, after);
    }
  }

  /// Swings one arm through the plane of the other two.
  [[nodiscard]] Cloud<3> inverted(Cloud<3> at, int amine) const {
    std::vector<int> arms = bonded_[amine];
    std::ranges::sort(arms, {}, [&](int k) { return std::ranges::count(in_ring_[amine], k); });
    const Linear<3> frame = frame_at(at, amine, arms[1], arms[2]);
    const Point<3> arm = transposed_times(frame, at[arms[0]] - at[amine]);
    const Linear<3> turn = rotation_by(2 * std::atan2(arm[2], -arm[0]) * cross(frame[0], frame[2]));
    for (const int k : branch_of(bonded_, amine, arms[0]))
      at[k] = at[amine] + turn * (at[k] - at[amine]);
    return at;
  }

  Neighbours bonded_;
  Neighbours in_ring_;
  std::vector<int> corners_;
  std::vector<int> amines_;
  std::vector<std::array<int, 4>> dihedrals_;
};

}  // namespace etr::detail
