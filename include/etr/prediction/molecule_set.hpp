// The molecules of a prediction, made ready: centred, with their hydrogens mended, and with their
// energy model.
#pragma once

#include "etr/crystal/overlay.hpp"
#include "etr/energy/surface.hpp"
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

  /// With `own_zero`, the molecules' energies stay as they are.

  MoleculeSet(const std::vector<Component>& components, const AnyModel& model,
              bool own_zero = false) {
    require(!components.empty(), "the list of molecules is empty");
    for (const Component& component : components) {
      const std::string name = add(component, own_zero);

      for (const std::string& warning : model.warnings(molecules.back())) warn(name, warning);
    }
    surface = model.surface(molecules);
    overlay = Overlay(molecules);
    members = overlay.members_of(molecules);
  }

 private:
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

  /// A bare cation is far smaller than its atom.
  static MoleculeOptions balls_for(const Molecule& molecule) {
    if (molecule.atoms.size() != 1 || net_charge(molecule) <= 0) return {};
    const int number = molecule.atoms[0].number;
    return {.radii = {{number, 0.8 * element(number).covalent_radius}}};
  }
};

}  // namespace etr::detail
