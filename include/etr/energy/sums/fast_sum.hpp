// The lattice energy in single precision, to about 0.02 kJ/mol. PlainSum is its reference.
#pragma once
#include <memory>

#include "etr/energy/sums/energy_sum.hpp"

#ifdef ETR_DEFINE_KERNELS
#include "etr/energy/sums/real_space_sum.hpp"
#include "etr/energy/sums/reciprocal_sum.hpp"
#endif

namespace etr::detail {

ETR_DISPATCHED ETR_API SumMaker fast_sums(const std::vector<Sites>& molecules);

#ifdef ETR_DEFINE_KERNELS

class FastSum {
 public:
  /// There is a table for each independent body, and they must outlive the sum.
  FastSum(std::vector<const SiteTable*> tables, const SpaceGroup& group)
      : crystal_{{}, {}, std::move(tables), {}, {}},
        order_(group.order()),
        real_space_(group),
        reciprocal_(group) {}

  double operator()(const Placement<3>& placement, Gradient& gradient) {
    gradient.clear(placement.sites.size());
    if (!is_roomy(placement.lattice, order_)) return collapsed;
    crystal_.lattice = (1 / pair_cutoff) * placement.lattice;
    crystal_.to_fractional = inverse(crystal_.lattice);
    crystal_.centres.clear();
    crystal_.frames.clear();
    for (const auto& [position, rotation] : placement.sites) {
      crystal_.frames.push_back(rotation * crystal_.tables[crystal_.centres.size()]->axes);
      crystal_.centres.push_back(position);
    }
    double energy = real_space_(crystal_, gradient);
    if (energy != collapsed) energy += reciprocal_(crystal_, gradient);
    for (Point<3>& by_move : gradient.by_move) by_move = (1 / pair_cutoff) * by_move;
    return energy;
  }

 private:
  ScaledCrystal crystal_;
  Index order_;
  RealSpaceSum real_space_;
  ReciprocalSum reciprocal_;
};

ETR_API SumMaker fast_sums(const std::vector<Sites>& molecules) {
  const auto tables =
      std::make_shared<const std::vector<SiteTable>>(molecules.begin(), molecules.end());
  return [tables](const SpaceGroup& group, const std::vector<int>& kinds) {
    std::vector<const SiteTable*> own(kinds.size());
    for (std::size_t body = 0; body < kinds.size(); ++body) own[body] = &tables->at(kinds[body]);
    return FastSum(std::move(own), group);
  };
}

#endif

}  // namespace etr::detail
