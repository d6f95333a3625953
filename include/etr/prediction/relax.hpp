// Relaxes crystals that are given, with no search.
#pragma once

#include "etr/energy/lattice_energy.hpp"
#include "etr/packing/verify.hpp"
#include "etr/prediction/options.hpp"

#ifdef ETR_DEFINE_SEARCHES
#include "etr/packing/starts/random_draws.hpp"
#include "etr/prediction/ranking.hpp"
#endif

namespace etr {
namespace detail {

ETR_API Prediction relax_all(const std::vector<Molecule>& molecules,
                             const std::vector<Found<3>>& crystals, const PredictOptions& options,
                             const AnyModel& model);

#ifdef ETR_DEFINE_SEARCHES

/// Exact symmetry could hold a descent on a saddle, or not, as rounding fell.
inline Placement<3> nudged(Placement<3> placement) {
  constexpr double size = 0.01;  // in angstrom, and in radians
  RandomDraws random{RandomStream(0)};
  for (auto& [position, rotation] : placement.sites) {
    position += inverse(placement.lattice) * (size * random.noise<3>());
    rotation = rotation_by(size * random.noise<3>()) * rotation;
  }
  return placement;
}

ETR_API Prediction relax_all(const std::vector<Molecule>& molecules,
                             const std::vector<Found<3>>& crystals, const PredictOptions& options,
                             const AnyModel& model) {
  require(!crystals.empty(), "there is no crystal to relax");
  const SweepOptions checked = sweep_options(options);
  const auto set = std::make_shared<const MoleculeSet>(
      std::vector<Component>(molecules.begin(), molecules.end()), model, true);
  std::map<std::pair<std::string, std::vector<int>>, Relaxer> relaxers;
  std::vector<Unfinished> all;
  for (const Found<3>& found : crystals) {
    const Packing<3>& crystal = found.packing;
    validate(molecules, crystal);
    const std::vector<int> kinds = kinds_of(crystal);
    const Relaxer& relaxer = relaxers
                                 .try_emplace({crystal.group.name(), kinds}, set, crystal.group,
                                              kinds, options.duplicate_tolerance)
                                 .first->second;
    Placement<3> placement = placement_of(crystal);
    for (std::size_t body = 0; auto& [position, rotation] : placement.sites) {
      const Point<3> centre = to_point(set->subjects[kinds[body++]].shape.origin());
      position += inverse(placement.lattice) * (rotation * centre);
    }
    const Linear<3> frame =
        orthogonal_factor(placement.lattice * inverse(relaxer.freedom().reference));
    all.push_back({&relaxer, nudged(placement.mapped(transposed(frame), 1)), found.times_found});
  }
  return finalised(*set, all, std::ssize(crystals), checked.thread_count());
}

#endif

}  // namespace detail

/// Takes each crystal to the minimum of its basin, within its group, and ranks them. Those that end
/// alike are listed once. Body k of a crystal is molecules[crystal.shape_of(k)], in its own
/// coordinates, and each molecule's own energy is added. Of the options, only the threads and the
/// duplicate tolerance apply.
template <EnergyModel Model = ForceField>
Prediction relax(const std::vector<Molecule>& molecules, const std::vector<Found<3>>& crystals,
                 const PredictOptions& options = {}, const Model& model = {}) {
  return detail::relax_all(molecules, crystals, options, detail::AnyModel::of(model));
}

template <EnergyModel Model = ForceField>
Prediction relax(const std::vector<Molecule>& molecules, const Packing<3>& crystal,
                 const PredictOptions& options = {}, const Model& model = {}) {
  return relax(molecules, std::vector{Found<3>{crystal}}, options, model);
}

}  // namespace etr
