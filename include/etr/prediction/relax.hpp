// Relaxes crystals that are given, with no search.
#pragma once

#include "etr/energy/lattice_energy.hpp"
#include "etr/packing/verify.hpp"
#include "etr/prediction/options.hpp"

#ifdef ETR_DEFINE_SEARCHES
#include "etr/prediction/ranking.hpp"
#include "etr/prediction/saddles.hpp"
#endif

namespace etr {
namespace detail {

ETR_API Prediction relax_all(const std::vector<Molecule>& molecules,
                             const std::vector<Found<3>>& crystals, const PredictOptions& options,
                             const AnyModel& model);

#ifdef ETR_DEFINE_SEARCHES

/// The same for crystals of the same molecules in the same ratio, whatever their conformations.
inline std::map<std::uint64_t, Index> substance_of(const std::vector<Molecule>& molecules,
                                                   const std::vector<int>& kinds) {
  std::map<std::uint64_t, Index> counts;
  for (const int kind : kinds) {
    for (const Molecule& skeleton : heavy_fragments(molecules[kind])) {
      const std::vector<std::uint64_t> colours = atom_colours(skeleton, bonded_atoms(skeleton));
      ++counts[std::accumulate(colours.begin(), colours.end(), std::uint64_t{0})];
    }
  }
  Index common = 0;
  for (const auto& [kind, count] : counts) common = std::gcd(common, count);
  for (auto& [kind, count] : counts) count /= common;
  return counts;
}

ETR_API Prediction relax_all(const std::vector<Molecule>& molecules,
                             const std::vector<Found<3>>& crystals, const PredictOptions& options,
                             const AnyModel& model) {
  require(!crystals.empty(), "there is no crystal to relax");
  const SweepOptions checked = sweep_options(options);
  const auto set = std::make_shared<const MoleculeSet>(
      std::vector<Component>(molecules.begin(), molecules.end()), model, true);
  std::map<std::pair<std::string, std::vector<int>>, Relaxer> relaxers;
  std::map<std::map<std::uint64_t, Index>, int> substances;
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
    const int substance =
        found.name.empty()
            ? 0
            : substances.try_emplace(substance_of(molecules, kinds), substances.size())
                  .first->second;
    all.push_back({&relaxer, nudged(in_frame_of(relaxer.freedom(), placement), 0.01),
                   found.times_found, found.name, substance});
  }
  Prediction prediction = finalised(*set, all, std::ssize(crystals), checked.thread_count());
  if (substances.size() > 1)
    prediction.warnings.push_back(text("the crystals are of ", substances.size(),
                                       " substances, and each is ranked by itself"));
  mark_saddles(*set, prediction, checked.thread_count(), [] { return false; });
  return prediction;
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
