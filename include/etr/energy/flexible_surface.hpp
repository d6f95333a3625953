// The energy of a crystal of flexible molecules: the lattice sum of sites that ride on their atoms,
// and each molecule's strain.
#pragma once

#include "etr/conformers/strain_model.hpp"
#include "etr/energy/sums/fast_sum.hpp"
#include "etr/energy/sums/plain_sum.hpp"
#include "etr/energy/surface.hpp"

namespace etr::detail {

using StrainModels = std::vector<std::shared_ptr<const StrainModel>>;

/// A molecule's sites in each conformer, which has charges of its own.
struct FlexibleSites {
  std::shared_ptr<const StrainModel> model;
  std::vector<Sites> sites;
  std::vector<RidingPoints> points;
  /// Charges that are scaled up for a crystal's polarisation would favour a polar conformer, since
  /// nothing pays for them. So each pays back what the scaling gains it in a continuum.
  double field_share = 0;
  double zero = HUGE_VAL;  // the least strain of any conformer, with that payment
};

/// Its placements have a conformation for each body.
class FlexibleSum {
 public:
  /// `kinds` gives each body's molecule.
  FlexibleSum(std::shared_ptr<const std::vector<FlexibleSites>> molecules, std::vector<int> kinds,
              MovedSum sum)
      : molecules_(std::move(molecules)),
        kinds_(std::move(kinds)),
        sum_(std::move(sum)),
        moved_(kinds_.size()),
        atoms_(kinds_.size()) {}

  double operator()(const Placement<3>& placement, Gradient& gradient) {
    for (std::size_t body = 0; body < kinds_.size(); ++body) {
      const auto& [model, sites, points, field_share, zero] = (*molecules_)[kinds_[body]];
      const auto& [conformer, turns] = placement.conformations[body];
      moved_[body].sites = &sites[conformer];
      moved_[body].field_share = field_share;
      model->tree().turn(model->table().conformers[conformer].atoms, turns, atoms_[body],
                         points[conformer], moved_[body].at);
    }
    double energy = sum_(placement, moved_, gradient);
    gradient.by_torsion.resize(kinds_.size());
    for (std::size_t body = 0; body < kinds_.size(); ++body) {
      const auto& [model, sites, points, field_share, zero] = (*molecules_)[kinds_[body]];
      const Conformation& own = placement.conformations[body];
      TorsionTree::Torques torques;
      for (std::size_t k = 0; const int fragment : points[own.conformer].fragments) {
        torques.add(fragment, moved_[body].at[k], moved_[body].pulls[k]);
        ++k;
      }
      std::vector<double>& by_torsion = gradient.by_torsion[body];
      by_torsion.assign(own.turns.size(), 0);
      energy += model->strain(own, atoms_[body], torques, by_torsion) - zero;
      model->tree().add_torques(atoms_[body], torques, by_torsion);
    }
    return energy;
  }

 private:
  std::shared_ptr<const std::vector<FlexibleSites>> molecules_;
  std::vector<int> kinds_;
  MovedSum sum_;
  std::vector<MovedSites> moved_;
  std::vector<Cloud<3>> atoms_;
};

/// Its kinds are places among the models.
inline EnergySurface flexible_surface(const StrainModels& models, const AnyModel& energy) {
  require(
      energy.sites != nullptr,
      "flexible molecules need an energy model that gives sites, not a function of the crystal");
  auto molecules = std::make_shared<std::vector<FlexibleSites>>();
  EnergySurface surface;
  for (const auto& model : models) {
    FlexibleSites& own = molecules->emplace_back(FlexibleSites{model, {}, {}});
    own.field_share = 1 - std::pow(energy.charge_scale(model->molecule()), -2);
    for (const Conformer& conformer : model->table().conformers) {
      const Sites& sites =
          own.sites.emplace_back(energy.sites(reshaped(model->molecule(), conformer.atoms)));
      const std::vector<double> numbers = measurements_of(sites);
      if (own.points.empty())
        surface.measurements.insert(surface.measurements.end(), numbers.begin(), numbers.end());
      surface.measurements.push_back(conformer.energy);
      Cloud<3> at;
      for (const InteractionSite& site : sites) at.push_back(to_point(site.position));
      own.points.push_back(model->tree().riding(conformer.atoms, at));
      own.zero =
          std::min(own.zero, conformer.energy + own.field_share * own_field_energy(sites, 0, at));
    }
  }
  const auto maker = [&](MovedSum (*sum_in)(const SpaceGroup&)) {
    return [molecules, sum_in](const SpaceGroup& group, const std::vector<int>& kinds) {
      return FlexibleSum(molecules, kinds, sum_in(group));
    };
  };
  surface.fast = maker(fast_moved_sum);
  surface.exact = maker(plain_moved_sum);
  return surface;
}

}  // namespace etr::detail
