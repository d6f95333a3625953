// A minimum within a group may be a saddle point without it.
#pragma once

#include <atomic>

#include "etr/backend/threads.hpp"
#include "etr/energy/descent.hpp"
#include "etr/packing/starts/random_draws.hpp"
#include "etr/prediction/molecule_set.hpp"
#include "etr/prediction/options.hpp"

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

inline Placement<3> in_frame_of(const Freedom<3>& freedom, const Placement<3>& placement) {
  return placement.mapped(
      transposed(orthogonal_factor(placement.lattice * inverse(freedom.reference))), 1);
}

/// How far an asymmetric unit's energy falls when each molecule of the cell is free. Empty if that
/// descent fails.
inline std::optional<double> fall_in_p1(const MoleculeSet& set, const Packing<3>& crystal) {
  constexpr double least_fall = 0.05;  // in kJ/mol for each body: the fast sums can tell no less
  const SpaceGroup p1(1);
  const Freedom<3> freedom(p1);
  Placement<3> cell{to_linear(crystal.lattice), {}};
  std::vector<int> kinds;
  std::vector<Linear<3>> spin_scales;
  for (const auto& [rotation, centre, body] : placement_of(crystal).poses(crystal.group)) {
    cell.sites.push_back({inverse(cell.lattice) * centre, rotation});
    spin_scales.push_back(
        spin_scale(positions_of(set.molecules[kinds.emplace_back(crystal.shape_of(body))])));
  }
  cell = in_frame_of(freedom, cell);
  Gradient gradient;
  EnergySum sum = set.surface.fast(p1, kinds);
  const double before = sum(cell, gradient);
  cell = nudged(cell, 0.02);
  const double fall = before - Descent(p1, freedom, spin_scales, std::move(sum)).run(cell);
  if (!std::isfinite(fall)) return std::nullopt;
  return fall < least_fall * static_cast<double>(kinds.size())
             ? 0
             : fall / static_cast<double>(crystal.group.order());
}

/// Tests the crystals from the lowest up, until it is late.
inline void mark_saddles(const MoleculeSet& set, Prediction& prediction, int threads,
                         const std::function<bool()>& late) {
  constexpr Index most_copies = 36;  // a descent's cost grows as their square
  if (!set.surface.has_sites()) return;
  std::vector<Found<3>>& all = prediction.found;
  std::atomic<std::size_t> next = 0;
  parallel_for(std::ssize(all), threads, [&](Index) {
    Found<3>& found = all[next++];
    const Index order = found.packing.group.order();
    if (order == 1) {
      found.fall_in_p1 = 0;
    } else if (order * (1 + std::ssize(found.packing.others)) <= most_copies && !late()) {
      found.fall_in_p1 = fall_in_p1(set, found.packing);
    }
  });
  const auto untested =
      std::ranges::count_if(all, [](const Found<3>& found) { return !found.fall_in_p1; });
  if (untested > 0)
    prediction.warnings.push_back(
        text(untested, " crystals could not be tested without their symmetry, and may be saddles"));
}

}  // namespace etr::detail
