// The search for the crystals of lowest lattice energy.
#pragma once

#include "etr/energy/force_field.hpp"
#include "etr/prediction/composition.hpp"
#include "etr/prediction/crystal_search.hpp"
#include "etr/sweep/rounds.hpp"

namespace etr {

/// A prediction that is carried out round by round, and can be saved between rounds.
class CrystalSweep : public detail::Rounds<detail::CrystalSearch> {
 public:
  template <EnergyModel Model = ForceField>
  CrystalSweep(const Composition& molecules, const std::vector<SpaceGroup>& groups,
               const PredictOptions& options = {}, const Model& model = {})
      : Rounds({molecules.components, detail::AnyModel::of(model), groups, options}) {}

  /// So far, for an asymmetric unit, and to about 0.02 kJ/mol.
  [[nodiscard]] std::optional<double> lowest_energy() const {
    std::optional<double> lowest;
    for (const detail::Minima& list : lists()) {
      if (!list.entries.empty())
        lowest = std::min(lowest.value_or(detail::collapsed), list.entries[0].energy);
    }
    return lowest;
  }
};

/// The crystals of lowest lattice energy in the groups.
template <EnergyModel Model = ForceField, detail::Backend<detail::CrystalSearch> B = ThreadBackend>
Prediction predict(const Composition& molecules, const std::vector<SpaceGroup>& groups,
                   const PredictOptions& options = {}, const Model& model = {}, B&& backend = {}) {
  CrystalSweep sweep(molecules, groups, options, model);
  while (!sweep.done()) sweep.advance(backend);
  return sweep.result();
}

template <EnergyModel Model = ForceField, detail::Backend<detail::CrystalSearch> B = ThreadBackend>
Prediction predict(const Composition& molecules, const SpaceGroup& group,
                   const PredictOptions& options = {}, const Model& model = {}, B&& backend = {}) {
  return predict(molecules, std::vector{group}, options, model, backend);
}

/// `list` is as for etr::groups, such as "common" or "P21/c,P-1", or with a cell as for
/// etr::groups_for.
template <EnergyModel Model = ForceField, detail::Backend<detail::CrystalSearch> B = ThreadBackend>
Prediction predict(const Composition& molecules, std::string_view list = "common",
                   const PredictOptions& options = {}, const Model& model = {}, B&& backend = {}) {
  return predict(molecules, options.cell ? groups_for(*options.cell, list) : groups<3>(list),
                 options, model, backend);
}

}  // namespace etr
