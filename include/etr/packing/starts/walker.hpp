// With several bodies, runs belong to walkers. Each keeps the densest of a few fresh starts, hops
// from it for as long as that pays, and then begins again.
#pragma once

#include <optional>

#include "etr/crystal/placement.hpp"

namespace etr::detail {
namespace walking {

/// Before the first hop. More hop from better packings, and later.
inline constexpr Index fresh_starts = 16;
/// The share of fresh starts that come from a supergroup. More neglects packings with no symmetry.
inline constexpr double symmetric_share = 0.7;
/// Every so many runs, a fresh start is searched for on the torus. That favours even packings.
inline constexpr Index search_period = 9;
/// Hops with no gain before a walker gives up, for each of its bodies. More digs deeper into one
/// funnel, and visits fewer.
inline constexpr Index patience = 3;
/// A smaller gain is the same packing again.
inline constexpr double least_gain = 1e-8;

}  // namespace walking

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Walker {
  Placement<Dim> placement{};  // in the problem's units
  double density = 0;
  Index runs = 0;
  Index failures = 0;

  [[nodiscard]] bool hops() const {
    return runs >= walking::fresh_starts && !placement.sites.empty();
  }

  /// Takes in a run. Returns false if that was a hop which came back to the same packing.
  bool follow(double reached, const std::optional<Placement<Dim>>& denser) {
    const bool returned = hops() && std::abs(reached - density) <= walking::least_gain;
    const bool gained = reached > density + walking::least_gain && denser;
    failures = hops() && !gained ? failures + 1 : 0;
    ++runs;
    if (gained) std::tie(placement, density) = std::pair(*denser, reached);
    if (failures > walking::patience * std::ssize(placement.sites)) *this = {};
    return !returned;
  }

  void serialize(Archive auto& archive) { archive(placement, density, runs, failures); }
};

}  // namespace etr::detail
