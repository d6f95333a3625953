// The variables of a local search over a crystal, and the changes of placement that they stand for.
#pragma once

#include <span>

#include "etr/crystal/gradient.hpp"
#include "etr/crystal/placement.hpp"
#include "etr/symmetry/freedom.hpp"

namespace etr::detail {

/// Takes a spin, measured by how far it moves the atoms, to one in radians in the molecule's frame.
inline Linear<3> spin_scale(const Cloud<3>& atoms) {
  Linear<3> inertia = identity<3>();
  for (const Point<3>& atom : atoms) {
    inertia = inertia + (1 / static_cast<double>(atoms.size())) *
                            (dot(atom, atom) * identity<3>() - outer(atom, atom));
  }
  return inverse(upper_root(inertia));
}

/// The variables are the group's strains, then each body's move and spin, all in angstrom. They are
/// measured from the latest placement, whose lattice must be in the frame of the group's Freedom.
class CoordinateMap {
 public:
  double strain_length = 1;  // that a strain of 1 counts as

  /// There is a spin_scale() for each body. `freedom` must outlive the map.
  CoordinateMap(const Freedom<3>& freedom, std::vector<Linear<3>> spin_scales)
      : strains_(freedom.strains), spin_scales_(std::move(spin_scales)) {}

  [[nodiscard]] Index size() const { return std::ssize(strains_) + 6 * std::ssize(spin_scales_); }

  /// From Cartesian derivatives to those by the variables.
  void project(const Placement<3>& placement, const Gradient& gradient,
               std::span<double> projected) const {
    std::size_t k = 0;
    for (const Linear<3>& strain : strains_)
      projected[k++] = dot(gradient.by_strain, strain) / strain_length;
    for (std::size_t body = 0; body < spin_scales_.size(); ++body) {
      const Point<3> by_spin = transposed_times(placement.sites[body].rotation * spin_scales_[body],
                                                gradient.by_turn[body]);
      for (const double x : joined(gradient.by_move[body], by_spin).entries) projected[k++] = x;
    }
  }

  /// Changes the variables by `length` times `direction`.
  void move(Placement<3>& placement, std::span<const double> direction, double length) const {
    std::size_t k = 0;
    const auto next = [&] { return length * direction[k++]; };
    Linear<3> strain{};
    for (const Linear<3>& own : strains_) strain = strain + next() / strain_length * own;
    const Linear<3> to_fractional = inverse(placement.lattice);
    for (std::size_t body = 0; auto& [position, rotation] : placement.sites) {
      position += to_fractional * Point<3>{next(), next(), next()};
      const Point<3> spin = rotation * (spin_scales_[body++] * Point<3>{next(), next(), next()});
      rotation = rotation_by(spin) * rotation;
    }
    placement.lattice = (identity<3>() + strain + 0.5 * (strain * strain)) * placement.lattice;
  }

 private:
  std::span<const Linear<3>> strains_;
  std::vector<Linear<3>> spin_scales_;
};

}  // namespace etr::detail
