// The lattice energy of one crystal, as it stands.
#pragma once

#include "etr/energy/force_field.hpp"
#include "etr/energy/surface.hpp"

namespace etr {
namespace detail {

/// Throws unless the crystal is sound in form, and of these molecules.
inline void validate(const std::vector<Molecule>& molecules, const Packing<3>& crystal) {
  for (const int kind : kinds_of(crystal)) {
    require(kind >= 0 && kind < std::ssize(molecules), "the crystal has a body of shape ", kind,
            ", but there are ", molecules.size(), " molecules");
  }
  validate(crystal.group, placement_of(crystal));
}

}  // namespace detail

/// In double precision, for an asymmetric unit. Body k is molecules[crystal.shape_of(k)], in its
/// own coordinates. Their own energies are not added. The value is infinite if two molecules run
/// into each other.
template <EnergyModel Model = ForceField>
Energy lattice_energy(const std::vector<Molecule>& molecules, const Packing<3>& crystal,
                      const Model& model = {}) {
  using namespace detail;
  validate(molecules, crystal);
  const Placement<3> placement = placement_of(crystal);
  Gradient gradient;
  Energy energy{
      surface_of(model, molecules).exact(crystal.group, kinds_of(crystal))(placement, gradient)};
  for (std::size_t body = 0; body < placement.sites.size(); ++body) {
    energy.forces.push_back(to_eigen(-gradient.by_move[body]));
    energy.torques.push_back(to_eigen(-gradient.by_turn[body]));
  }
  Linear<3> sum{};
  for (const Operation<3>& operation : crystal.group.operations()) {
    const Linear<3> turn =
        placement.lattice * (linear_part(operation) * inverse(placement.lattice));
    sum = sum + turn * ((gradient.by_strain + transposed(gradient.by_strain)) * transposed(turn));
  }
  energy.by_strain = to_eigen(0.5 / static_cast<double>(crystal.group.order()) * sum);
  return energy;
}

}  // namespace etr
