// The molecules of a prediction, made ready: centred, with their hydrogens mended, and with their
// energy model.
#pragma once

#include "etr/crystal/overlay.hpp"
#include "etr/energy/descent.hpp"
#include "etr/energy/flexible_surface.hpp"
#include "etr/molecule/component.hpp"
#include "etr/molecule/hydrogens.hpp"
#include "etr/molecule/shapes.hpp"

namespace etr::detail {

struct MoleculeSet {
  std::vector<Subject<3>> subjects;  // each component's conformers in turn
  std::vector<Molecule> molecules;   // each subject's, with its energy above its lowest conformer
  std::vector<std::string> warnings;
  EnergySurface surface;
  Overlay overlay;
  std::vector<std::vector<Member>> members;  // of each molecule, for the overlay
  StrainModels models;                       // of each molecule, if any is flexible

  /// With `own_zero`, the molecules' energies stay as they are.
  MoleculeSet(const std::vector<Component>& components, const AnyModel& model,
              bool own_zero = false) {
    require(!components.empty(), "the list of molecules is empty");
    for (const Component& component : components) {
      const std::string name = add(component, own_zero);
      for (const std::string& warning : model.warnings(molecules.back())) warn(name, warning);
    }
    if (std::ranges::any_of(components,
                            [](const Component& own) { return own.flexible != nullptr; }))
      add_models(components);
    surface = models.empty() ? model.surface(molecules) : flexible_surface(models, model);
    overlay = Overlay(molecules);
    members = overlay.members_of(molecules);
  }

  /// Each body's, with its strain as its energy.
  [[nodiscard]] std::vector<Molecule> molecules_in(
      const std::vector<int>& kinds, const std::vector<Conformation>& conformations) const {
    std::vector<Molecule> all;
    all.reserve(kinds.size());
    for (const int kind : kinds)
      all.push_back(models.empty() ? molecules[kind]
                                   : models[kind]->molecule(conformations[all.size()]));
    return all;
  }

  /// For bodies of these kinds, in these conformations. The group and its freedom must outlive it.
  [[nodiscard]] Descent descent(const SpaceGroup& group, const Freedom<3>& freedom,
                                const std::vector<int>& kinds,
                                const std::vector<Conformation>& conformations) const {
    std::vector<Linear<3>> spin_scales;
    std::vector<Eigen::MatrixXd> torsion_scales;
    for (std::size_t body = 0; const int kind : kinds) {
      const Cloud<3> atoms = models.empty() ? positions_of(molecules[kind])
                                            : models[kind]->atoms(conformations[body++]);
      spin_scales.push_back(spin_scale(atoms));
      if (!models.empty()) torsion_scales.push_back(torsion_scale(models[kind]->tree(), atoms));
    }
    return {group, freedom, spin_scales, surface.fast(group, kinds), torsion_scales};
  }

 private:
  /// A rigid molecule among flexible ones has a model with nothing to turn.
  void add_models(const std::vector<Component>& components) {
    for (std::size_t k = 0; const Component& own : components) {
      require(own.conformers.size() == 1, subjects[k].name,
              ": rigid conformers cannot be searched along with a flexible molecule");
      models.push_back(own.flexible ? own.flexible
                                    : std::make_shared<const StrainModel>(
                                          molecules[k], rigid_table(molecules[k])));
      for (const std::string& warning : models.back()->table().warnings)
        warn(subjects[k].name, warning);
      molecules[k++].energy.reset();
    }
  }

  void warn(const std::string& name, const std::string& words) {
    if (std::ranges::count(warnings, name + ": " + words) == 0)
      warnings.push_back(name + ": " + words);
  }

  /// Adds a component's conformers, and returns the component's name.
  std::string add(const Component& component, bool own_zero) {
    const std::vector<Molecule>& all = component.conformers;
    require(!all.empty(), "a component has no molecule");
    std::string name = component.name.empty() ? all[0].formula() : component.name;
    double lowest = all[0].energy.value_or(0);
    for (std::size_t k = 1; const Molecule& conformer : all) {
      require(
          conformer.formula() == all[0].formula() && net_charge(conformer) == net_charge(all[0]),
          name, ": conformer ", k, " differs from the first in its formula or charge");
      require(conformer.energy.has_value() == all[0].energy.has_value() &&
                  std::isfinite(conformer.energy.value_or(0)),
              name, ": all conformers need a finite energy, or none: see conformer ", k);
      lowest = std::min(lowest, conformer.energy.value_or(0));
      ++k;
    }
    if (all.size() > 1 && !all[0].energy)
      warn(name, text("its ", all.size(), " conformers have no energies, so they count as equal"));
    for (Molecule molecule : all) {
      if (set_neutron_lengths(molecule))
        warn(name, "its hydrogens lie as X-rays see them, and were moved to neutron bond lengths");
      if (molecule.energy && !own_zero) *molecule.energy -= lowest;
      subjects.push_back(in_space(molecule, balls_for(molecule)));
      subjects.back().name = name;
      molecules.push_back(subjects.back().molecule.value_or(molecule));
    }
    return name;
  }
};

}  // namespace etr::detail
