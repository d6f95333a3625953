// Where an atom has charge off its nucleus: its lone pairs, and a halogen's sigma hole.
#pragma once

#include "etr/molecule/atom_types.hpp"

namespace etr::detail {

/// A charge beside an atom. Its arm is measured from the nucleus.
struct OffAtomSite {
  Point<3> arm;
  double weight;  // times the charge that the atom's type has there
};

/// A pair either side of the atom's axis, `lean` angstrom ahead of it.
inline std::vector<OffAtomSite> pair_across(const Point<3>& ahead, const Point<3>& across,
                                            double lean, double spread) {
  return {{lean * ahead + spread * across, 1}, {lean * ahead - spread * across, 1}};
}

inline std::vector<OffAtomSite> off_atom_sites(const BondGraph& graph, int atom) {
  using enum AtomType;
  const AtomType type = graph.type(atom);
  const Point<3> outward = graph.outward(atom);
  if (type == other || norm(outward) < 0.2) return {};
  const Point<3> ahead = unit(outward);
  const std::vector<int>& bonded = graph.bonded(atom);
  switch (type) {
    case n1:
      return {{0.4 * ahead, 1}};
    case n2:
    case n2_in_five_ring:
      return {{0.35 * ahead, 1}};
    case n3_amine:
    case n3_aniline:
      return {{0.4 * ahead, norm(outward)}};
    case AtomType::fluorine:
      return {{0.4 * ahead, 1}};
    case AtomType::chlorine:
    case AtomType::bromine:
    case AtomType::iodine:
      return {{element(graph.number(atom)).covalent_radius * ahead, 1}};
    case o2:
    case o2_conjugated:
    case s2: {
      const Point<3> normal = cross(graph.at(bonded[0]) - graph.at(atom), ahead);
      if (norm(normal) < 0.1) return {};
      return type == s2 ? pair_across(ahead, unit(normal), 0.4, 0.7)
                        : pair_across(ahead, unit(normal), 0.25, 0.35);
    }
    case o1:
    case o1_oxide:
    case o1_anion:
    case s1: {
      const int host = bonded[0];
      if (graph.degree(host) != 3) return {};
      const auto& b = graph.bonded(host);
      const Point<3> normal =
          cross(graph.at(b[1]) - graph.at(b[0]), graph.at(b[2]) - graph.at(b[0]));
      const double size = type == s1 ? 2 : 1;
      return pair_across(ahead, unit(cross(normal, ahead)), size * 0.1, size * 0.35);
    }
    default:
      return {};
  }
}

}  // namespace etr::detail
