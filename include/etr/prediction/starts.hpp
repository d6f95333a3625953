// Where relaxations start: from random cells, from dense packings, and near the lowest crystals so
// far.
#pragma once

#include "etr/packing/runs/job.hpp"
#include "etr/packing/starts/hops.hpp"
#include "etr/prediction/minima.hpp"

namespace etr::detail {
namespace starting {

/// A dense start costs as much as several relaxations.
inline constexpr double dense_share = 0.025;
/// Its polish ends once this density is out of reach.
inline constexpr double least_density = 0.6;
inline constexpr double hop_share = 0.3;
inline constexpr double symmetric_share = 0.1;
/// A random start is the tightest of so many cells.
inline constexpr int draws = 24;
/// Its lattice is then this share of that at which the balls touch.
inline constexpr double squeeze = 0.88;
/// The mean rank of the crystal that a hop starts from.
inline constexpr double parent_rank = 30;
/// A hop is dilated to this share of the lattice at which its balls touch.
inline constexpr double hop_cap = 0.85;

}  // namespace starting

/// The tightest of a few random cells, in the problem's units, with the balls touching. The bodies
/// that are listed may be in either hand.
inline Placement<3> random_cell(const Problem<3>& problem, const std::vector<int>& either_hand,
                                RandomDraws& random) {
  std::vector<int> mirrored;
  for (const int body : either_hand) {
    if (random.chance(0.5)) mirrored.push_back(body);
  }
  Placement<3> best{};
  double least = std::numeric_limits<double>::infinity();
  for (int draw = 0; draw < starting::draws; ++draw) {
    Placement<3> cell = random.placement(problem);
    for (const int body : mirrored) cell.sites[body].rotation = -1.0 * cell.sites[body].rotation;
    const double dilation = problem.dilation_for(cell, std::cbrt(problem.density(cell)), {},
                                                 std::min(least, hopeless_dilation));
    if (dilation < least) std::tie(best, least) = std::pair(std::move(cell), dilation);
  }
  best.lattice = least * best.lattice;
  return best;
}

struct Start {
  Placement<3> placement;           // in angstrom
  const Minimum* parent = nullptr;  // of a hop
};

inline const Minimum& draw_parent(const Minima& known, RandomDraws& random) {
  const auto rank = static_cast<std::size_t>(-starting::parent_rank * std::log(random.uniform()));
  return known.entries[rank % known.entries.size()];
}

inline Start draw_start(const Job<3>& job, const Minima& known, RandomDraws& random,
                        const std::vector<int>& either_hand = {}) {
  const Problem<3>& problem = job.problem;
  const double size = problem.bodies().size;
  const auto in_angstrom = [&](const Placement<3>& placement, double share) {
    return placement.mapped(identity<3>(), share * size);
  };
  if (!known.entries.empty() && random.chance(starting::hop_share)) {
    const Minimum& parent = draw_parent(known, random);
    const Placement<3> hop =
        hopped(problem, parent.placement.mapped(identity<3>(), 1 / size), random);
    return {in_angstrom(hop, std::max(1.0, starting::hop_cap * problem.dilation_for(hop, 1))),
            &parent};
  }
  if (job.symmetric && random.chance(starting::symmetric_share)) {
    if (std::optional<Placement<3>> cell = job.symmetric->draw(problem, random)) {
      // Exact symmetry would hold the descent on a saddle.
      for (auto& site : cell->sites)
        site.rotation = rotation_by(0.05 * random.noise<3>()) * site.rotation;
      return {in_angstrom(problem.scaled_to_contact(*cell, 0), starting::squeeze)};
    }
  }
  const Placement<3> cell = random_cell(problem, either_hand, random);
  if (random.chance(starting::dense_share))
    return {in_angstrom(polished(problem, cell, {.least_density = starting::least_density}), 1)};
  return {in_angstrom(cell, starting::squeeze)};
}

}  // namespace etr::detail
