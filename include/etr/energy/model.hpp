// What an energy model is. Lengths are in angstrom, charges in e, and energies in kJ/mol.
#pragma once

#include "etr/crystal/packing.hpp"
#include "etr/molecule/molecule.hpp"

namespace etr {

/// A exp(-B r) - C / r^6, between two sites of one kind. Between unlike sites, A and C are the
/// geometric means, and B is the arithmetic mean.
struct Exp6 {
  double a = 0;
  double b = 0;
  double c = 0;
};

/// A point of a rigid molecule. It need not be an atom, and may have only a charge.
struct InteractionSite {
  Vector<3> position;
  double charge = 0;
  Exp6 exp6{};
};

/// The energy of an asymmetric unit, and its derivatives as all copies move by the group.
struct Energy {
  double value = 0;
  /// For each independent body's first copy. Torques are about the origin of its molecule.
  std::vector<Vector<3>> forces{};
  std::vector<Vector<3>> torques{};
  /// The derivative by a strain that carries the molecules' origins along, and does not turn them.
  Matrix<3> by_strain = Matrix<3>::Zero();
};

/// Gives each molecule its sites, which etr then sums over the lattice.
template <class T>
concept SiteModel = std::copyable<T> && requires(const T& model, const Molecule& molecule) {
  { model.sites(molecule) } -> std::same_as<std::vector<InteractionSite>>;
};

/// Gives the energy of a crystal, in which body k is molecules[crystal.shape_of(k)]. With a plain
/// number, derivatives are taken by differences. It is called from several threads at once.
template <class T, class Result>
concept EnergyFunction =
    std::copy_constructible<T> &&
    requires(const T& model, const std::vector<Molecule>& molecules, const Packing<3>& crystal) {
      { model(molecules, crystal) } -> std::same_as<Result>;
    };

template <class T>
concept EnergyModel = SiteModel<T> || EnergyFunction<T, Energy> || EnergyFunction<T, double>;

}  // namespace etr
