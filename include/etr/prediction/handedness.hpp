// Whether a crystal is racemic, and whether two molecules are one stereoisomer.
#pragma once

#include "etr/prediction/options.hpp"

#ifdef ETR_DEFINE_SEARCHES
#include "etr/conformers/same_compound.hpp"
#include "etr/molecule/chirality.hpp"
#include "etr/molecule/matching.hpp"
#endif

namespace etr::detail {

/// In any conformation, and with the atoms in any order.
ETR_API bool are_one_stereoisomer(const Molecule& a, const Molecule& b);

/// `bodies` are the independent molecules, as they lie.
ETR_API Handedness handedness_of(const std::vector<Molecule>& bodies, const SpaceGroup& group);

inline Molecule inverted(const Molecule& molecule) {
  return moved(molecule, -1.0 * identity<3>(), {});
}

#ifdef ETR_DEFINE_SEARCHES

ETR_API bool are_one_stereoisomer(const Molecule& a, const Molecule& b) {
  const std::vector<int> order = AtomMatcher(a).match(b);
  if (order.empty()) return false;
  const CompoundTest test(a);
  return test.stereo_change_at(test.renumbered(picked(positions_of(b), order))).empty();
}

ETR_API Handedness handedness_of(const std::vector<Molecule>& bodies, const SpaceGroup& group) {
  Handedness handedness = Handedness::achiral;
  for (const Molecule& own : bodies) {
    if (!is_chiral_compound(own)) continue;
    const auto is_opposite = [&](const Molecule& other) {
      return &other != &own && !are_one_stereoisomer(own, other) &&
             are_one_stereoisomer(own, inverted(other));
    };
    if (group.mirrors() || std::ranges::any_of(bodies, is_opposite)) return Handedness::racemic;
    handedness = Handedness::enantiopure;
  }
  return handedness;
}

#endif

}  // namespace etr::detail
