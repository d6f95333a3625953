// Looks for a crystal's like among finished crystals, with no energy model.
#pragma once

#include "etr/crystal/comparison.hpp"
#include "etr/crystal/invariants.hpp"
#include "etr/prediction/options.hpp"

#ifdef ETR_DEFINE_SEARCHES
#include "etr/prediction/ranking.hpp"
#endif

namespace etr::detail {

/// The lists outlive it.
class Catalogue {
 public:
  ETR_API Catalogue(const std::vector<Molecule>& molecules, const std::vector<Found<3>>& crystals,
                    int threads);

  /// For each crystal, the place of an earlier one that it repeats, or else its own. Those of one
  /// source are known to be distinct.
  [[nodiscard]] ETR_API std::vector<int> originals(const std::vector<int>& sources,
                                                   double tolerance) const;

  /// The place of the crystal that is most like this one, and their RMSD15.
  [[nodiscard]] ETR_API std::pair<int, double> nearest(const std::vector<Molecule>& molecules,
                                                       const Packing<3>& crystal) const;

 private:
  struct Invariants {
    DistanceRow amd;
    Point<8> centres;
    Point<3> edges;
  };

  static ETR_API Invariants invariants_of(const std::vector<Molecule>& molecules,
                                          const Packing<3>& crystal);
  [[nodiscard]] ETR_API int original_of(int place, const std::vector<int>& sources,
                                        double tolerance) const;

  const std::vector<Molecule>* molecules_;
  const std::vector<Found<3>>* crystals_;
  int threads_;
  std::vector<Invariants> invariants_;
};

#ifdef ETR_DEFINE_SEARCHES

/// With a molecule for each body.
inline std::pair<std::vector<Molecule>, Packing<3>> on_its_own(
    const std::vector<Molecule>& molecules, const Packing<3>& crystal) {
  std::vector<Molecule> own;
  for (const int kind : kinds_of(crystal)) own.push_back(molecules.at(kind));
  return {own, packing_of(crystal.group, counting(own.size()), placement_of(crystal), 0)};
}

ETR_API Catalogue::Catalogue(const std::vector<Molecule>& molecules,
                             const std::vector<Found<3>>& crystals, int threads)
    : molecules_(&molecules),
      crystals_(&crystals),
      threads_(threads),
      invariants_(crystals.size()) {
  parallel_for(std::ssize(crystals), threads,
               [&](Index k) { invariants_[k] = invariants_of(molecules, crystals[k].packing); });
}

/// Hydrogens on carbon are left out, since a methyl group may lie anyhow.
ETR_API Catalogue::Invariants Catalogue::invariants_of(const std::vector<Molecule>& molecules,
                                                       const Packing<3>& crystal) {
  constexpr double carbon_radius = 1.7;
  std::vector<Cloud<3>> landmarks;
  for (const int kind : kinds_of(crystal)) {
    const Molecule& molecule = molecules.at(kind);
    const Neighbours bonded = bonded_atoms(molecule);
    std::vector<int> kept = counting(molecule.atoms.size());
    std::erase_if(kept, [&](int k) {
      return molecule.atoms[k].number == hydrogen && !bonded[k].empty() &&
             molecule.atoms[bonded[k][0]].number == carbon;
    });
    landmarks.push_back(picked(positions_of(molecule), kept));
  }
  const Placement<3> placement = placement_of(crystal);
  return {
      average_distances(distance_distribution(landmarks, crystal.group, placement, carbon_radius)),
      centre_distances(crystal.group, placement), shortest_edges(placement.lattice)};
}

ETR_API int Catalogue::original_of(int place, const std::vector<int>& sources,
                                   double tolerance) const {
  const Found<3>& own = (*crystals_)[place];
  const Invariants& here = invariants_[place];
  const double rmsd = duplicate_rmsd(tolerance);
  const auto gap_to = [&](int k) {
    const auto energy = [](const Found<3>& found) {
      return found.fit
                 ? 0
                 : found.energy.value_or(0) / static_cast<double>(1 + found.packing.others.size());
    };
    return std::abs(energy(own) - energy((*crystals_)[k]));
  };
  const auto apart = [&](int k) { return row_distance(here.amd, invariants_[k].amd); };
  std::vector<int> near = counting(place);
  std::erase_if(near, [&](int k) {
    const double limit =
        duplicate_distance(gap_to(k), own.strain || own.reranked || own.fit, tolerance);
    return limit < 0 || sources[k] == sources[place] ||
           row_distance(here.amd, invariants_[k].amd, limit) > limit ||
           norm(here.centres - invariants_[k].centres) > 2.5 * rmsd;
  });
  sort_by(near, [&](int k) { return apart(k) + gap_to(k) / duplicate_energy * tolerance; });
  if (near.empty()) return place;
  if (gap_to(near[0]) < same_energy / 2 && apart(near[0]) < same_distances &&
      norm(here.centres - invariants_[near[0]].centres) < 0.03 &&
      norm(here.edges - invariants_[near[0]].edges) < 0.03)
    return near[0];
  const auto [molecules, crystal] = on_its_own(*molecules_, own.packing);
  const Overlay overlay(molecules);
  const std::vector<Cluster> clusters =
      clusters_of(overlay.members_of(molecules), crystal, cluster_size);
  for (const int k : near) {
    const auto [others, other] = on_its_own(*molecules_, (*crystals_)[k].packing);
    if (overlay.rmsd(clusters, clusters_of(overlay.members_of(others), other, surroundings_size),
                     rmsd) <= rmsd)
      return k;
  }
  return place;
}

ETR_API std::vector<int> Catalogue::originals(const std::vector<int>& sources,
                                              double tolerance) const {
  std::vector<int> places(crystals_->size());
  parallel_for(std::ssize(places), threads_,
               [&](Index k) { places[k] = original_of(static_cast<int>(k), sources, tolerance); });
  std::vector<std::vector<int>> taken(places.size());  // the sources that each original stands for
  for (int k = 0; k < std::ssize(places); ++k) {
    const int first = places[places[k]];
    places[k] = std::ranges::count(taken[first], sources[k]) > 0 ? k : first;
    taken[places[k]].push_back(sources[k]);
  }
  return places;
}

ETR_API std::pair<int, double> Catalogue::nearest(const std::vector<Molecule>& molecules,
                                                  const Packing<3>& crystal) const {
  constexpr std::size_t tried = 24;
  constexpr double unmoved = 0.02;
  const Invariants here = invariants_of(molecules, crystal);
  std::vector<int> near = counting(invariants_.size());
  sort_by(near, [&](int k) {
    return row_distance(here.amd, invariants_[k].amd) +
           0.1 * norm(here.centres - invariants_[k].centres);
  });
  const Comparison comparison(molecules, crystal);
  std::pair best(near.at(0), HUGE_VAL);
  for (std::size_t k = 0; k < std::min(tried, near.size()) && best.second > unmoved; ++k) {
    const double rmsd = comparison.rmsd(*molecules_, (*crystals_)[near[k]].packing);
    if (rmsd < best.second) best = {near[k], rmsd};
  }
  return best;
}

#endif

}  // namespace etr::detail
