// Whether a compound is chiral, and not only one of its conformations.
#pragma once

#include "etr/molecule/atom_matcher.hpp"
#include "etr/molecule/checks.hpp"

namespace etr::detail {

inline bool is_in_ring(Neighbours bonded, int a, int b) {
  std::erase(bonded[a], b);
  std::erase(bonded[b], a);
  return std::ranges::any_of(fragments_of(bonded), [&](const std::vector<int>& piece) {
    return std::ranges::binary_search(piece, a) && std::ranges::binary_search(piece, b);
  });
}

/// The skeleton's bonds that cannot turn.
inline Neighbours rigid_bonds(const Molecule& molecule, const Molecule& skeleton,
                              const std::vector<int>& heavy) {
  const Neighbours all = bonded_atoms(molecule);
  const Neighbours bonded = bonded_atoms(skeleton);
  const auto is_flat = [&](int k) { return all[heavy[k]].size() < 4; };
  const auto crowding = [&](int a, int b) {
    return std::ranges::count_if(bonded[a], [&](int k) {
      return k != b && bonded[k].size() > 2 && is_flat(k) && is_in_ring(bonded, a, k);
    });
  };
  Neighbours rigid(bonded.size());
  for (int a = 0; a < std::ssize(bonded); ++a) {
    for (const int b : bonded[a]) {
      if (!is_flat(a) || !is_flat(b)) continue;
      const double length = stretch(skeleton.atoms[a], skeleton.atoms[b]);
      const bool carbons = skeleton.atoms[a].number == carbon && skeleton.atoms[b].number == carbon;
      const bool double_bond = carbons && length > 0.83 && length < 0.9;
      if (double_bond ||
          (is_in_ring(bonded, a, b) ? length < 0.97 : crowding(a, b) + crowding(b, a) > 2))
        rigid[a].push_back(b);
    }
  }
  return rigid;
}

/// Whether a part that cannot turn is twisted: an allene, a helicene, or a hindered biaryl.
inline bool has_rigid_twist(const Molecule& molecule, const Molecule& skeleton,
                            const std::vector<int>& heavy) {
  const Neighbours bonded = bonded_atoms(skeleton);
  const Neighbours rigid = rigid_bonds(molecule, skeleton, heavy);
  const auto is_on_axis = [&](int a) {
    return !std::ranges::all_of(rigid[a], [&](int b) { return is_in_ring(bonded, a, b); });
  };
  for (std::vector<int> piece : fragments_of(rigid)) {
    const std::size_t size = piece.size();
    // Substituents give an axis its hand. Crowded ones on a ring bend either way with ease.
    const bool has_axis = size > 2 && std::ranges::any_of(piece, is_on_axis);
    for (std::size_t k = 0; k < size && has_axis; ++k) {
      for (const int arm : bonded[piece[k]]) {
        if (std::ranges::count(piece, arm) == 0) piece.push_back(arm);
      }
    }
    if (size > 2 && is_chiral(part_of(skeleton, piece))) return true;
  }
  return false;
}

/// Whether no symmetry of the bond graph inverts all its tetrahedral centres. An amine inverts by
/// itself.
inline bool has_stereocentres(const Molecule& molecule, const Molecule& skeleton,
                              const std::vector<int>& heavy) {
  const Neighbours all = bonded_atoms(molecule);
  const Neighbours bonded = bonded_atoms(skeleton);
  const Cloud<3> at = positions_of(skeleton);
  const AtomMatcher matcher(skeleton);
  const auto volume = [&](int centre, int a, int b, int c) {
    return dot(unit(at[a] - at[centre]), cross(unit(at[b] - at[centre]), unit(at[c] - at[centre])));
  };
  const auto is_centre = [&](int k) {
    const std::vector<int>& arms = bonded[k];
    const auto carbons =
        std::ranges::count(arms, carbon, [&](int arm) { return skeleton.atoms[arm].number; });
    const bool amine =
        skeleton.atoms[k].number == nitrogen && all[heavy[k]].size() < 4 && carbons > 1;
    if (arms.size() < 3 || amine) return false;
    // Two like end atoms can always be swapped.
    for (const int a : arms) {
      for (const int b : arms) {
        if (a < b && bonded[a].size() == 1 && std::ranges::binary_search(matcher.alike(a), b))
          return false;
      }
    }
    return arms.size() > 4 || std::abs(volume(k, arms[0], arms[1], arms[2])) > 0.4;
  };
  std::vector<int> centres = counting(at.size());
  std::erase_if(centres, [&](int k) { return !is_centre(k); });
  const auto inverts = [&](int k, const std::vector<int>& partners) {
    const std::vector<int>& arms = bonded[k];
    if (partners[k] < 0 || std::ranges::any_of(arms, [&](int arm) { return partners[arm] < 0; }))
      return true;
    for (std::size_t third = 2; third < arms.size(); ++third) {
      if (volume(k, arms[0], arms[1], arms[third]) *
              volume(partners[k], partners[arms[0]], partners[arms[1]], partners[arms[third]]) >
          0.1)
        return false;
    }
    return true;
  };
  const auto cost = [&](int atom, const std::vector<int>& partners) {
    const auto holds = [&](int k) {
      return !std::ranges::binary_search(centres, k) || inverts(k, partners);
    };
    return holds(atom) && std::ranges::all_of(bonded[atom], holds) ? 0 : HUGE_VAL;
  };
  return !centres.empty() && matcher.symmetry(cost).empty();
}

/// Whether turning bonds cannot make the molecule, or each of its pieces, its own mirror image.
inline bool is_chiral_compound(const Molecule& whole) {
  if (!is_chiral(whole)) return false;
  for (const std::vector<int>& piece : fragments_of(bonded_atoms(whole))) {
    const Molecule molecule = part_of(whole, piece);
    std::vector<int> heavy = counting(piece.size());
    std::erase_if(heavy, [&](int k) { return molecule.atoms[k].number == hydrogen; });
    if (heavy.size() < 4) continue;
    const Molecule skeleton = part_of(molecule, heavy);
    if (has_stereocentres(molecule, skeleton, heavy) || has_rigid_twist(molecule, skeleton, heavy))
      return true;
  }
  return false;
}

}  // namespace etr::detail
