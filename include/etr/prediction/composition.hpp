// The ways to name the molecules of a crystal.
#pragma once

#include "etr/conformers/flexible_molecule.hpp"

namespace etr {

/// The molecules of a crystal: one, or a list of molecules or of components.
struct Composition {
  std::vector<Component> components;

  // NOLINTBEGIN(*-explicit-*): these are the ways to write one argument
  Composition(Molecule molecule) : components{std::move(molecule)} {}
  Composition(const FlexibleMolecule& molecule) : components{molecule.component()} {}
  Composition(const std::vector<Molecule>& molecules)
      : components(molecules.begin(), molecules.end()) {}
  Composition(std::vector<Component> all) : components(std::move(all)) {}
  Composition(std::initializer_list<Component> all) : components(all) {}
  // NOLINTEND(*-explicit-*)
};

}  // namespace etr
