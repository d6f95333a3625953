// Relaxes crystals that are given, with no search.
#pragma once

#include "etr/energy/lattice_energy.hpp"
#include "etr/packing/starts/dice.hpp"
#include "etr/prediction/ranking.hpp"

namespace etr {
namespace detail {

/// Exact symmetry could hold a descent on a saddle, or not, as rounding fell.
inline Placement<3> nudged(Placement<3> placement) {
  constexpr double size = 0.01;  // in angstrom, and in radians
  Dice dice{RandomStream(0)};
  for (auto& [position, rotation] : placement.sites) {
    position += inverse(placement.lattice) * (size * dice.noise<3>());
    rotation = rotation_by(size * dice.noise<3>()) * rotation;
  }
  return placement;
}

}  // namespace detail

/// Takes each crystal to the minimum of its basin, within its group, and ranks them. Those that end
/// alike are listed once. Body k of a crystal is molecules[crystal.shape_of(k)], in its own
/// coordinates, and each molecule's own energy is added. Of the options, only the threads and the
/// duplicate tolerance apply.
template <EnergyModel Model = ForceField>
Prediction relax(const std::vector<Molecule>& molecules, const std::vector<Found<3>>& crystals,
                 const PredictOptions& options = {}, const Model& model = {}) {
  using namespace detail;
  require(!crystals.empty(), "there is no crystal to relax");
  const PackOptions checked = sweep_options(options);
  const auto stock = std::make_shared<const Stock>(
      std::vector<Component>(molecules.begin(), molecules.end()), model, true);
  std::map<std::pair<std::string, std::vector<int>>, Relaxer> relaxers;
  std::vector<Contender> all;
  for (const Found<3>& found : crystals) {
    const Packing<3>& crystal = found.packing;
    validate(molecules, crystal);
    const std::vector<int> kinds = kinds_of(crystal);
    const Relaxer& relaxer = relaxers
                                 .try_emplace({crystal.group.name(), kinds}, stock, crystal.group,
                                              kinds, options.duplicate_tolerance)
                                 .first->second;
    Placement<3> placement = placement_of(crystal);
    for (std::size_t body = 0; auto& [position, rotation] : placement.sites) {
      const Point<3> centre = to_point(stock->subjects[kinds[body++]].shape.origin());
      position += inverse(placement.lattice) * (rotation * centre);
    }
    const Linear<3> frame =
        orthogonal_factor(placement.lattice * inverse(relaxer.freedom().reference));
    all.push_back({&relaxer, {}});
    all.back().outcome.placement = nudged(placement.mapped(transposed(frame), 1));
    all.back().outcome.times_found = found.times_found;
  }
  return finalised(*stock, std::move(all), std::ssize(crystals),
                   checked.threads.value_or(available_threads()));
}

template <EnergyModel Model = ForceField>
Prediction relax(const std::vector<Molecule>& molecules, const Packing<3>& crystal,
                 const PredictOptions& options = {}, const Model& model = {}) {
  return relax(molecules, std::vector{Found<3>{crystal}}, options, model);
}

}  // namespace etr
