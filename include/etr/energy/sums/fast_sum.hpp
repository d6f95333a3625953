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
ETR_DISPATCHED ETR_API MovedSum fast_moved_sum(const SpaceGroup& group);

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

  /// With tables of its own, which follow the sites.
  double operator()(const Placement<3>& placement, std::vector<MovedSites>& bodies,
                    Gradient& gradient) {
    own_.resize(bodies.size());
    crystal_.tables.resize(bodies.size());
    crystal_.pulls.resize(bodies.size());
    for (std::size_t body = 0; body < bodies.size(); ++body) {
      auto& [sites, table] = own_[body];
      if (!table || sites != bodies[body].sites) table.emplace(*(sites = bodies[body].sites));
      table->move_to(bodies[body], crystal_.pulls[body]);
      crystal_.tables[body] = &*table;
    }
    const double energy = (*this)(placement, gradient);
    for (std::size_t body = 0; body < bodies.size(); ++body) {
      const SiteTable& table = *crystal_.tables[body];
      bodies[body].pulls.resize(table.places.size());
      for (std::size_t row = 0; const Point<3>& pull : crystal_.pulls[body])
        bodies[body].pulls[table.places[row++]] = (1 / pair_cutoff) * (table.axes * pull);
    }
    return energy;
  }

 private:
  std::vector<std::pair<const Sites*, std::optional<SiteTable>>> own_;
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

ETR_API MovedSum fast_moved_sum(const SpaceGroup& group) { return FastSum({}, group); }

#endif

}  // namespace etr::detail
