// A minimum within a group may be a saddle point without it.
#pragma once

#include <atomic>

#include "etr/backend/threads.hpp"
#include "etr/energy/descent.hpp"
#include "etr/packing/starts/random_draws.hpp"
#include "etr/prediction/ranking.hpp"

namespace etr::detail {

/// Exact symmetry could hold a descent on a saddle, or not, as rounding fell. The size is in
/// angstrom, and in radians.
inline Placement<3> nudged(Placement<3> placement, double size) {
  RandomDraws random{RandomStream(0)};
  for (auto& [position, rotation] : placement.sites) {
    position += inverse(placement.lattice) * (size * random.noise<3>());
    rotation = rotation_by(size * random.noise<3>()) * rotation;
  }
  return placement;
}

/// How far an asymmetric unit's energy falls when each molecule of the cell is free. Empty if that
/// descent fails.
inline std::optional<double> fall_in_p1(const MoleculeSet& set, const Packing<3>& crystal,
                                        const std::vector<Conformation>& conformations = {}) {
  constexpr double least_fall = 0.05;  // in kJ/mol for each body: the fast sums can tell no less
  const SpaceGroup p1(1);
  const Freedom<3> freedom(p1);
  Placement<3> cell{to_linear(crystal.lattice), {}};
  std::vector<int> kinds;
  for (const auto& [rotation, centre, body] : placement_of(crystal).poses(crystal.group)) {
    cell.sites.push_back({inverse(cell.lattice) * centre, rotation});
    kinds.push_back(crystal.shape_of(body));
    if (!conformations.empty()) cell.conformations.push_back(conformations[body]);
  }
  cell = in_frame_of(freedom, cell);
  Gradient gradient;
  const double before = set.surface.fast(p1, kinds)(cell, gradient);
  cell = nudged(cell, 0.02);
  const double fall = before - set.descent(p1, freedom, kinds, cell.conformations).run(cell);
  if (!std::isfinite(fall)) return std::nullopt;
  return fall < least_fall * static_cast<double>(kinds.size())
             ? 0
             : fall / static_cast<double>(crystal.group.order());
}

/// Tests the crystals from the lowest up, until it is late.
inline void mark_saddles(const MoleculeSet& set, Ranked& ranked, int threads,
                         const std::function<bool()>& late) {
  constexpr Index most_copies = 36;  // a descent's cost grows as their square
  if (!set.surface.has_sites()) return;
  std::vector<Found<3>>& all = ranked.prediction.found;
  std::atomic<std::size_t> next = 0;
  parallel_for(std::ssize(all), threads, [&](Index) {
    const std::size_t k = next++;
    Found<3>& found = all[k];
    const Index order = found.packing.group.order();
    if (order == 1) {
      found.fall_in_p1 = 0;
    } else if (order * (1 + std::ssize(found.packing.others)) <= most_copies && !late()) {
      found.fall_in_p1 = fall_in_p1(set, found.packing, ranked.conformations[k]);
    }
  });
  const auto untested =
      std::ranges::count_if(all, [](const Found<3>& found) { return !found.fall_in_p1; });
  if (untested > 0)
    ranked.prediction.warnings.push_back(
        text(untested, " crystals could not be tested without their symmetry, and may be saddles"));
}

}  // namespace etr::detail
