// Relaxes crystals that are given, with no search.
#pragma once

#include "etr/conformers/flexible_molecule.hpp"
#include "etr/energy/lattice_energy.hpp"
#include "etr/packing/verify.hpp"
#include "etr/prediction/options.hpp"

#ifdef ETR_DEFINE_SEARCHES
#include "etr/prediction/own_shapes.hpp"
#include "etr/prediction/saddles.hpp"
#endif

namespace etr {
namespace detail {

ETR_API Prediction relax_all(const std::vector<Molecule>& molecules,
                             const std::vector<Found<3>>& crystals, const PredictOptions& options,
                             const AnyModel& model,
                             const std::vector<FlexibleMolecule>& flexible = {});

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

/// A molecule of a given crystal, in terms of a set.
struct GivenBody {
  int kind;
  PosedConformation posed;
};

/// Each molecule becomes the flexible one of its compound, if there is one, or else stays rigid.
inline std::vector<GivenBody> add_components(const std::vector<Molecule>& molecules,
                                             const std::vector<FlexibleMolecule>& flexible,
                                             std::vector<Component>& components) {
  std::vector<GivenBody> bodies;
  for (const Molecule& molecule : molecules) {
    const FlexibleMolecule* best = nullptr;
    PosedConformation posed{{}, {identity<3>(), {}}, 0};
    for (const FlexibleMolecule& own : flexible) {
      const PosedConformation fit = own.model()->fitted_to(molecule);
      if (fit.misfit < (best != nullptr ? posed.misfit : HUGE_VAL))
        std::tie(best, posed) = std::pair(&own, fit);
    }
    const auto place = best != nullptr
                           ? std::ranges::find(components, best->model(), &Component::flexible)
                           : components.end();
    bodies.push_back({static_cast<int>(place - components.begin()), posed});
    if (place == components.end())
      components.push_back(best != nullptr ? best->component() : Component(molecule));
  }
  return bodies;
}

ETR_API Prediction relax_all(const std::vector<Molecule>& molecules,
                             const std::vector<Found<3>>& crystals, const PredictOptions& options,
                             const AnyModel& model, const std::vector<FlexibleMolecule>& flexible) {
  require(!crystals.empty(), "there is no crystal to relax");
  const SweepOptions checked = sweep_options(options);
  std::vector<Component> components;
  const std::vector<GivenBody> bodies = add_components(molecules, flexible, components);
  const auto set = std::make_shared<const MoleculeSet>(components, model, true);
  std::map<std::pair<std::string, std::vector<int>>, Relaxer> relaxers;
  std::map<std::map<std::uint64_t, Index>, int> substances;
  std::vector<Unfinished> all;
  for (const Found<3>& found : crystals) {
    const Packing<3>& crystal = found.packing;
    validate(molecules, crystal);
    std::vector<int> kinds;
    Placement<3> placement = placement_of(crystal);
    for (auto& [position, rotation] : placement.sites) {
      const auto& [kind, posed] = bodies[crystal.shape_of(static_cast<int>(kinds.size()))];
      const bool rigid = components[kinds.emplace_back(kind)].flexible == nullptr;
      const Point<3> centre =
          rigid ? to_point(set->subjects[kind].shape.origin()) : posed.pose.shift;
      position += inverse(placement.lattice) * (rotation * centre);
      rotation = rotation * posed.pose.turn;
      if (!set->models.empty()) placement.conformations.push_back(posed.conformation);
    }
    const Relaxer& relaxer = relaxers
                                 .try_emplace({crystal.group.name(), kinds}, set, crystal.group,
                                              kinds, options.duplicate_tolerance)
                                 .first->second;
    const int substance =
        found.name.empty()
            ? 0
            : substances.try_emplace(substance_of(molecules, kinds_of(crystal)), substances.size())
                  .first->second;
    all.push_back({&relaxer, nudged(in_frame_of(relaxer.freedom(), placement), 0.01),
                   found.times_found, found.name, substance});
  }
  Ranked ranked = finalised(*set, all, std::ssize(crystals), checked.thread_count());
  std::vector<std::string>& warnings = ranked.prediction.warnings;
  for (const auto& [kind, posed] : bodies) {
    if (posed.misfit > StrainModel::fitting) {
      warnings.push_back(text(set->subjects[kind].name,
                              ": no conformer has the shape of a molecule "
                              "that was given, and one atom was moved by ",
                              std::round(10 * posed.misfit) / 10, " angstrom"));
    }
  }
  if (substances.size() > 1)
    warnings.push_back(text("the crystals are of ", substances.size(),
                            " substances, and each is ranked by itself"));
  mark_saddles(*set, ranked, checked.thread_count(), [] { return false; });
  return with_own_shapes(*set, std::move(ranked), checked.thread_count());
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

/// The same, but a molecule that is the compound of a flexible one takes that one's bonds, angles
/// and strain, and its torsions relax. So the energies are on the scale of a search with them.
template <EnergyModel Model = ForceField>
Prediction relax_flexible(const std::vector<FlexibleMolecule>& flexible,
                          const std::vector<Molecule>& molecules,
                          const std::vector<Found<3>>& crystals, const PredictOptions& options = {},
                          const Model& model = {}) {
  return detail::relax_all(molecules, crystals, options, detail::AnyModel::of(model), flexible);
}

}  // namespace etr
