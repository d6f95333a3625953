// The molecules round one molecule of a crystal, without their hydrogens.
#pragma once

#include "etr/crystal/neighbours.hpp"
#include "etr/crystal/packing.hpp"
#include "etr/molecule/atom_matcher.hpp"
#include "etr/molecule/matching.hpp"

namespace etr::detail {

/// A kind of connected molecule.
struct Species {
  Molecule molecule;
  AtomMatcher matcher;
};

/// One molecule, with its atoms in the order of its species.
struct Member {
  int species;
  Cloud<3> atoms;
  Point<3> centre = mean(atoms);
};

inline std::vector<Molecule> heavy_fragments(const Molecule& molecule) {
  std::vector<int> heavy = counting(molecule.atoms.size());
  std::erase_if(heavy, [&](int k) { return molecule.atoms[k].number == hydrogen; });
  const Molecule skeleton = heavy.empty() ? molecule : part_of(molecule, heavy);
  std::vector<Molecule> fragments;
  for (const std::vector<int>& places : fragments_of(bonded_atoms(skeleton)))
    fragments.push_back(part_of(skeleton, places));
  return fragments;
}

inline std::optional<Member> as_member(const std::vector<Species>& species,
                                       const Molecule& fragment) {
  for (int k = 0; k < std::ssize(species); ++k) {
    const std::vector<int> order = species[k].matcher.match(fragment);
    if (!order.empty()) return Member{k, picked(positions_of(fragment), order)};
  }
  return std::nullopt;
}

/// The different skeletons among the molecules, the largest first.
inline std::vector<Species> species_of(const std::vector<Molecule>& molecules) {
  std::vector<Species> species;
  for (const Molecule& molecule : molecules) {
    for (const Molecule& fragment : heavy_fragments(molecule)) {
      if (!as_member(species, fragment)) species.push_back({fragment, AtomMatcher(fragment)});
    }
  }
  const auto size = [](const Species& own) { return own.molecule.atoms.size(); };
  std::ranges::iter_swap(species.begin(), std::ranges::max_element(species, {}, size));
  return species;
}

/// The central molecule first, with its centre at the origin, and then the others by their closest
/// atoms.
using Cluster = std::vector<Member>;

inline Cluster nearest_members(const Member& central, const std::vector<Member>& around,
                               std::size_t count) {
  std::vector<double> distances;
  for (const Member& member : around) {
    double least = std::numeric_limits<double>::infinity();
    for (const Point<3>& a : member.atoms) {
      for (const Point<3>& b : central.atoms) least = std::min(least, dot(a - b, a - b));
    }
    distances.push_back(least);
  }
  std::vector<int> places = sorted_places(distances);
  places.resize(std::min(count, places.size()));
  Cluster cluster;
  for (const int k : places)
    cluster.push_back({around[k].species, measured_from(around[k].atoms, central.centre)});
  return cluster;
}

/// One round each independent molecule of the first species. `members` are those of each shape.
inline std::vector<Cluster> clusters_of(const std::vector<std::vector<Member>>& members,
                                        const Packing<3>& crystal, std::size_t count) {
  constexpr double depth = 8;  // in angstrom, beyond the molecules' own size
  const Placement<3> placement = placement_of(crystal);
  const std::vector<Pose<3>> poses = placement.poses(crystal.group);
  double size = 0;
  for (const int kind : kinds_of(crystal)) {
    for (const Member& member : members.at(kind)) size = std::max(size, extent(member.atoms));
  }
  std::vector<Cluster> clusters;
  for (std::size_t first = 0; first < poses.size(); first += crystal.group.order()) {
    std::vector<Pose<3>> near = neighbours(placement.lattice, poses, first, 2 * size + depth);
    near.insert(near.begin(), {poses[first].rotation, {}, poses[first].body});
    std::vector<Member> around;
    for (const auto& [rotation, centre, body] : near) {
      for (const Member& member : members[crystal.shape_of(body)])
        around.push_back({member.species, transformed(member.atoms, rotation, centre)});
    }
    for (std::size_t k = 0; k < members[crystal.shape_of(poses[first].body)].size(); ++k) {
      if (around[k].species == 0) clusters.push_back(nearest_members(around[k], around, count));
    }
  }
  return clusters;
}

}  // namespace etr::detail
