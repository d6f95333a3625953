// How many molecules the asymmetric unit holds, by the cell's volume, and which may lie on symmetry
// elements.
#pragma once

#include "etr/crystal/structure.hpp"
#include "etr/prediction/powder/skeleton.hpp"

namespace etr::detail {

using Skeletons = std::vector<Skeleton>;

/// A whole molecule. Its images under so many operations are one molecule, so each has a share.
struct Occupant {
  int kind;
  int site_order = 1;
};

struct Contents {
  std::vector<Occupant> bodies;
  double volume_ratio = 1;  // the cell's over that which they should take
};

/// The most operations that leave one point in place, up to that many. Such points lie at multiples
/// of an eighth or a sixth of the cell.
inline bool has_site_of_order(const SpaceGroup& group, int order) {
  const std::vector<Isometry> operations = isometries_of(group);
  const int steps = group.number() >= 143 && group.number() < 195 ? 12 : 8;
  for (int code = 0; code < steps * steps * steps && group.order() % order == 0; ++code) {
    const std::array places{code % steps, code / steps % steps, code / (steps * steps)};
    const Point<3> at = (1.0 / steps) * Point<3>{1.0 * places[0], 1.0 * places[1], 1.0 * places[2]};
    const auto fixing = std::ranges::count_if(operations, [&](const Isometry& own) {
      return norm(wrapped(own.turn * at + own.shift - at)) < 1e-9;
    });
    if (fixing % order == 0) return true;
  }
  return false;
}

/// Whether a symmetry of its bonds could be a twofold axis or a centre: nearly all its atoms have a
/// like one.
inline bool may_have_symmetry(const Skeleton& skeleton) {
  const AtomMatcher matcher(part_of(skeleton.molecule(), skeleton.heavy));
  const auto unpaired = std::ranges::count_if(
      counting(skeleton.heavy.size()), [&](int k) { return matcher.alike(k).size() % 2 == 1; });
  return skeleton.heavy.size() >= 4 && 5 * unpaired <= std::ssize(skeleton.heavy);
}

/// The likeliest first. The counts are multiplied or divided to fill the cell.
inline std::vector<Contents> possible_contents(const Skeletons& skeletons,
                                               const std::vector<Index>& counts,
                                               const SpaceGroup& group, double cell_volume,
                                               bool exact) {
  double unit = 0;
  for (std::size_t k = 0; k < counts.size(); ++k)
    unit += static_cast<double>(counts[k]) * volume_in_crystal(skeletons[k].molecule());
  const double room = cell_volume / (static_cast<double>(group.order()) * unit);
  const Index total = std::accumulate(counts.begin(), counts.end(), Index{0});
  std::array<Index, 2> share{
      exact ? 1 : std::clamp<Index>(std::lround(room), 1, std::min<Index>(8, most_bodies / total)),
      1};
  const auto ratio = [&](const std::array<Index, 2>& own) {
    return room * static_cast<double>(own[1]) / static_cast<double>(own[0]);
  };
  for (const std::array<Index, 2> own :
       {std::array<Index, 2>{1, 2}, {3, 2}, {1, 3}, {1, 4}, {1, 6}, {1, 8}}) {
    if (!is_plausible_volume(ratio(share)) && is_plausible_volume(ratio(own)) &&
        (own[0] == 1 || !exact) && has_site_of_order(group, static_cast<int>(own[1])))
      share = own;
  }
  std::vector<Contents> all{{{}, ratio(share)}};
  for (int kind = 0; kind < std::ssize(counts); ++kind) {
    const Index parts = counts[kind] * share[0];
    const Index rest = parts % share[1];
    const Index common = std::gcd(rest, share[1]);
    all[0].bodies.insert(all[0].bodies.end(), parts / share[1], {kind});
    all[0].bodies.insert(all[0].bodies.end(), rest / common,
                         {kind, static_cast<int>(share[1] / common)});
  }
  // A symmetric molecule often crystallises as two halves.
  for (std::size_t k = 0; k < all[0].bodies.size() && std::ssize(all[0].bodies) < most_bodies;
       ++k) {
    const Occupant own = all[0].bodies[k];
    if (own.site_order > 1 || (k > 0 && all[0].bodies[k - 1].kind == own.kind) ||
        !may_have_symmetry(skeletons[own.kind]) || !has_site_of_order(group, 2))
      continue;
    Contents halved = all[0];
    halved.bodies[k].site_order = 2;
    halved.bodies.insert(halved.bodies.begin() + static_cast<Index>(k), {own.kind, 2});
    all.push_back(halved);
  }
  return all;
}

inline Index freedoms_of(const Skeletons& skeletons, const std::vector<Occupant>& bodies) {
  Index count = 0;
  for (const Occupant& body : bodies) count += skeletons[body.kind].freedoms();
  return count;
}

}  // namespace etr::detail
