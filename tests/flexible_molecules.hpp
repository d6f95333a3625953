// A flexible molecule, and a calculator whose relaxed energy is known exactly.
#pragma once

#include <etr/conformers/flexible_molecule.hpp>
#include <etr/conformers/valence.hpp>

#include "molecules.hpp"

/// HO-CH2-CH2-Cl, with both chains straight.
inline etr::Molecule chloroethanol() {
  return molecule_of({1, 8, 6, 6, 17, 1, 1, 1, 1}, {{-1.30, 1.36, 0},
                                                    {-0.47, 1.86, 0},
                                                    {0.55, 0.87, 0},
                                                    {1.93, 1.51, 0},
                                                    {3.21, 0.27, 0},
                                                    {0.45, 0.23, 0.88},
                                                    {0.45, 0.23, -0.88},
                                                    {2.06, 2.13, 0.88},
                                                    {2.06, 2.13, -0.88}});
}

/// Springs hold the bonds and angles as they are given, and each torsion has a series of its own.
struct SpringsAndCosines {
  etr::Molecule rest;
  std::vector<etr::detail::InternalCoordinate> springs = etr::detail::valence_coordinates(rest);
  std::vector<etr::detail::Torsion> torsions = etr::detail::torsions_of(rest, {});

  /// Of one torsion. It is least at 180 degrees, and has minima near 60 and -60.
  static double energy_at(double angle) {
    return 4 * (1 + std::cos(3 * angle)) + 1 + std::cos(angle);
  }

  etr::MolecularEnergy operator()(const etr::Molecule& molecule) const {
    using namespace etr::detail;
    const Cloud<3> at = positions_of(molecule);
    const Cloud<3> before = positions_of(rest);
    Cloud<3> forces(at.size());
    etr::MolecularEnergy energy;
    const auto push = [&](const InternalCoordinate& own, double slope) {
      const auto by_atom = own.at(at).by_atom;
      for (std::size_t k = 0; const int atom : own.atoms) forces[atom] -= slope * by_atom.at(k++);
    };
    for (const InternalCoordinate& own : springs) {
      if (own.kind == InternalCoordinate::twist) continue;
      const double by = own.at(at).value - own.at(before).value;
      energy.value += own.stiffness * by * by / 2;
      push(own, own.stiffness * by);
    }
    for (const Torsion& torsion : torsions) {
      const double angle = torsion.angle(at);
      energy.value += energy_at(angle);
      for (const InternalCoordinate& own : dihedrals_of(torsion, 1))
        push(own, -own.stiffness * (12 * std::sin(3 * angle) + std::sin(angle)));
    }
    for (const Point<3>& force : forces) energy.forces.push_back(to_eigen(force));
    return energy;
  }
};

inline const etr::FlexibleMolecule& flexible_chloroethanol() {
  static const etr::FlexibleMolecule molecule =
      find_conformers(chloroethanol(), SpringsAndCosines{chloroethanol()});
  return molecule;
}
