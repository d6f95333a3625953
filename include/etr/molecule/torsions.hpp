// The bonds of a molecule that can turn, and their angles.
#pragma once

#include "etr/core/elementary.hpp"
#include "etr/molecule/atom_types.hpp"
#include "etr/molecule/chirality.hpp"
#include "etr/molecule/conformation.hpp"

namespace etr {

/// The places of a bond's two atoms, counted from 0.
using AtomPair = std::array<int, 2>;

/// Exceptions to the rule for which bonds turn.
struct TorsionChoice {
  std::vector<AtomPair> fixed{};
  std::vector<AtomPair> freed{};
};

namespace detail {

/// Into the range from -pi to pi.
inline double centred_angle(double angle) { return two_pi * centred_turns(angle / two_pi); }

/// In radians, with IUPAC's sign.
inline double dihedral(const Point<3>& a, const Point<3>& b, const Point<3>& c, const Point<3>& d) {
  const Point<3> near = cross(b - a, c - b);
  const Point<3> far = cross(c - b, d - c);
  return std::atan2(dot(cross(near, far), unit(c - b)), dot(near, far));
}

inline bool is_straight(const Point<3>& a, const Point<3>& centre, const Point<3>& b) {
  return dot(unit(a - centre), unit(b - centre)) < -0.94;
}

/// A bond, or a straight chain of them, with the atoms that stand off it at each end.
struct Torsion {
  struct End {
    int atom = 0;
    int inward = 0;           // its neighbour on the axis
    std::vector<int> arms{};  // one that is like no other comes first, and a heavy before a light
    bool bisected = false;    // two like arms of a pyramid, as in an amino group

    void serialize(Archive auto& archive) { archive(atom, inward, arms, bisected); }
  };

  std::array<End, 2> ends;

  /// The dihedral angle of the first arms, evened out over the others. So a swap of like arms
  /// shifts it by just a half or a third of a turn, and a mirror negates it.
  [[nodiscard]] double angle(const Cloud<3>& at) const {
    const auto between = [&](int near, int far) {
      return dihedral(at[near], at[ends[0].atom], at[ends[1].atom], at[far]);
    };
    const double first = between(ends[0].arms[0], ends[1].arms[0]);
    double sum = first;
    for (const int side : {0, 1}) {
      const auto count = static_cast<double>(ends[side].arms.size());
      const double fold = ends[side].bisected ? 1 : count;
      for (const int arm : ends[side].arms) {
        const double own =
            side == 0 ? between(arm, ends[1].arms[0]) : between(ends[0].arms[0], arm);
        sum += centred_angle(fold * (own - first)) / (fold * count);
      }
    }
    return centred_angle(sum);
  }

  /// The four atoms by which a chemist names it.
  [[nodiscard]] std::array<int, 4> atoms() const {
    return {ends[0].arms[0], ends[0].atom, ends[1].atom, ends[1].arms[0]};
  }

  [[nodiscard]] bool is_about(const AtomPair& bond) const {
    return std::ranges::any_of(ends, [&](const End& end) {
      return std::ranges::is_permutation(bond, AtomPair{end.atom, end.inward});
    });
  }

  void serialize(Archive auto& archive) { archive(ends); }
};

inline std::vector<double> angles_of(const std::vector<Torsion>& torsions, const Cloud<3>& at) {
  std::vector<double> angles;
  angles.reserve(torsions.size());
  for (const Torsion& torsion : torsions) angles.push_back(torsion.angle(at));
  return angles;
}

/// The atoms that are reached from `first` without passing `stop`.
inline std::vector<int> branch_of(const Neighbours& bonded, int stop, int first) {
  std::vector<int> branch{first};
  for (std::size_t k = 0; k < branch.size(); ++k) {
    for (const int next : bonded[branch[k]]) {
      if (next != stop && std::ranges::count(branch, next) == 0) branch.push_back(next);
    }
  }
  return branch;
}

/// A nitrogen that is a pyramid, and so can invert.
inline bool is_amine(const BondGraph& graph, int atom) {
  return graph.type(atom) == AtomType::n3_amine;
}

inline Torsion::End end_beyond(const BondGraph& graph, const std::vector<std::uint64_t>& colours,
                               int inward, int atom) {
  Torsion::End end{atom, inward};
  for (int steps = 0; steps < graph.size(); ++steps) {
    end.arms = graph.bonded(end.atom);
    std::erase(end.arms, end.inward);
    const auto lies_on_axis = [&](int arm) {
      return is_straight(graph.at(end.inward), graph.at(end.atom), graph.at(arm));
    };
    if (end.arms.size() != 1 || !lies_on_axis(end.arms[0])) {
      std::erase_if(end.arms, lies_on_axis);
      break;
    }
    end = {end.arms[0], end.atom};
  }
  const auto likes = [&](int arm) {
    return std::ranges::count(end.arms, colours[arm], [&](int k) { return colours[k]; });
  };
  std::vector<int> arms = end.arms;
  std::ranges::sort(arms, {},
                    [&](int arm) { return std::tuple(likes(arm), -graph.number(arm), arm); });
  end.bisected = arms.size() == 2 && likes(arms[0]) == 2 &&
                 (is_amine(graph, end.atom) || graph.number(end.atom) > fluorine);
  end.arms = std::move(arms);
  return end;
}

/// All that have a dihedral angle, whether or not they can turn.
inline std::vector<Torsion> all_torsions(const Molecule& molecule) {
  const BondGraph graph(molecule);
  const std::vector<std::uint64_t> colours = atom_colours(molecule, bonded_atoms(molecule));
  std::vector<Torsion> all;
  for (int a = 0; a < graph.size(); ++a) {
    for (const int b : graph.bonded(a)) {
      const Torsion torsion{{end_beyond(graph, colours, b, a), end_beyond(graph, colours, a, b)}};
      const auto& [near, far] = torsion.ends;
      if (near.atom == a && a < far.atom && !near.arms.empty() && !far.arms.empty())
        all.push_back(torsion);
    }
  }
  return all;
}

/// By the order of the bond at the first end, or if that is not known by its length.
inline bool is_double(const Molecule& molecule, const Torsion& torsion) {
  const auto& [near, far] = torsion.ends;
  if (near.arms.size() > 2 || far.arms.size() > 2) return false;
  for (const auto& [a, b, order] : bonds_of(molecule)) {
    if (order > 0 && std::ranges::is_permutation(AtomPair{a, b}, AtomPair{near.atom, near.inward}))
      return order > 1.75;
  }
  const auto can_double = [&](const Torsion::End& end) {
    const int number = molecule.atoms[end.atom].number;
    return number == carbon || (number == nitrogen && end.arms.size() == 1);
  };
  return can_double(near) && can_double(far) &&
         stretch(molecule.atoms[near.atom], molecule.atoms[near.inward]) < 0.91;
}

inline bool is_in_ring(const Neighbours& bonded, const Torsion& torsion) {
  return is_in_ring(bonded, torsion.ends[0].atom, torsion.ends[0].inward);
}

/// Every single bond outside a ring turns, but for that of a methyl group.
inline std::vector<Torsion> torsions_of(const Molecule& molecule, const TorsionChoice& choice) {
  const BondGraph graph(molecule);
  const Neighbours bonded = bonded_atoms(molecule);
  std::vector<Torsion> all = all_torsions(molecule);
  const auto check = [&](const AtomPair& bond, bool frees) {
    const std::string which = text("atoms ", bond[0] + 1, " and ", bond[1] + 1, " of ",
                                   molecule.formula(), ", counted from 1, ");
    require(bond[0] >= 0 && bond[0] < graph.size() &&
                std::ranges::binary_search(bonded[bond[0]], bond[1]),
            which, "are not bonded");
    const auto own = std::ranges::find_if(all, [&](const Torsion& t) { return t.is_about(bond); });
    if (!frees) return;
    require(own != all.end(), which, "have nothing to turn");
    require(!is_in_ring(bonded, *own), which, "are in a ring, so their bond cannot turn");
    require(!is_double(molecule, *own), which, "have a double bond, which cannot turn");
  };
  for (const AtomPair& bond : choice.fixed) check(bond, false);
  for (const AtomPair& bond : choice.freed) check(bond, true);
  const auto is_methyl = [&](const Torsion::End& end) {
    return graph.number(end.atom) == carbon && graph.ends(end.atom, hydrogen) == 3;
  };
  std::erase_if(all, [&](const Torsion& torsion) {
    const auto names = [&](const AtomPair& bond) { return torsion.is_about(bond); };
    if (std::ranges::any_of(choice.fixed, names)) return true;
    return std::ranges::none_of(choice.freed, names) &&
           (std::ranges::any_of(torsion.ends, is_methyl) || is_double(molecule, torsion) ||
            is_in_ring(bonded, torsion));
  });
  return all;
}

inline std::vector<Torsion> fixed_torsions(const Molecule& molecule, const TorsionChoice& choice) {
  std::vector<Torsion> all = all_torsions(molecule);
  std::erase_if(all, [&](const Torsion& own) {
    return std::ranges::none_of(choice.fixed, [&](AtomPair bond) { return own.is_about(bond); });
  });
  return all;
}

}  // namespace detail

/// The single bonds outside rings, but for those of methyl groups. A straight chain, as through a
/// triple bond, counts once.
inline std::vector<AtomPair> rotatable_bonds(const Molecule& molecule,
                                             const TorsionChoice& choice = {}) {
  std::vector<AtomPair> bonds;
  for (const detail::Torsion& torsion : detail::torsions_of(molecule, choice))
    bonds.push_back({torsion.ends[0].atom, torsion.ends[0].inward});
  return bonds;
}

}  // namespace etr
