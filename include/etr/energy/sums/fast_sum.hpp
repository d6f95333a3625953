// The lattice energy in single precision, to about 0.02 kJ/mol. PlainSum is its reference.
#pragma once

#include "etr/energy/sums/pair_sum.hpp"
#include "etr/energy/sums/wave_sum.hpp"

namespace etr::detail {

class FastSum {
 public:
  /// There is a table for each independent body, and they must outlive the sum.
  FastSum(std::vector<const SiteTable*> tables, const SpaceGroup& group)
      : scenery_{{}, {}, std::move(tables), {}, {}},
        order_(group.order()),
        pairs_(group),
        waves_(group) {}

  double operator()(const Placement<3>& placement, Slope& slope) {
    slope.clear(placement.sites.size());
    if (!is_roomy(placement.lattice, order_)) return collapsed;
    scenery_.lattice = (1 / pair_cutoff) * placement.lattice;
    scenery_.to_fractional = inverse(scenery_.lattice);
    scenery_.centres.clear();
    scenery_.frames.clear();
    for (const auto& [position, rotation] : placement.sites) {
      scenery_.frames.push_back(rotation * scenery_.tables[scenery_.centres.size()]->axes);
      scenery_.centres.push_back(position);
    }
    double energy = pairs_(scenery_, slope);
    if (energy != collapsed) energy += waves_(scenery_, slope);
    for (Point<3>& by_move : slope.by_move) by_move = (1 / pair_cutoff) * by_move;
    return energy;
  }

 private:
  Scenery scenery_;
  Index order_;
  PairSum pairs_;
  WaveSum waves_;
};

}  // namespace etr::detail
