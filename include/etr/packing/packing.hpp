// A packing: one placed body, a lattice, and the group that makes the other copies.
#pragma once

#include <array>
#include <numbers>

#include "etr/symmetry/group.hpp"

namespace etr {

/// A point p of the shape lies at rotation * p + translation. The rotation may be a reflection.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Copy {
  Matrix<Dim> rotation;
  Vector<Dim> translation;
};

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Packing;

namespace detail {

template <int Dim>
struct Pose {
  Linear<Dim> rotation;
  Point<Dim> centre;
};

/// A packing without its group.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Placement {
  Linear<Dim> lattice;
  Point<Dim> position;  // fractional
  Linear<Dim> rotation;

  [[nodiscard]] std::vector<Pose<Dim>> poses(const Group<Dim>& group) const {
    std::vector<Pose<Dim>> result;
    const Linear<Dim> to_fractional = inverse(lattice);
    for (const Operation<Dim>& operation : group.operations()) {
      Linear<Dim> turn = linear_part(operation);
      Point<Dim> centre = turn * position + shift_part(operation);
      for (double& x : centre.entries) x -= std::floor(x);
      // These two are exact as they are, however long the cell.
      if (!operation.is_translation() && !operation.is_inversion())
        turn = lattice * turn * to_fractional;
      result.push_back({turn * rotation, lattice * centre});
    }
    return result;
  }

  void serialize(Archive auto& archive) {
    for (int j = 0; j < Dim; ++j) archive(lattice[j].entries, position[j], rotation[j].entries);
  }
};

template <int Dim>
Placement<Dim> placement_of(const Packing<Dim>& packing) {
  return {to_linear(packing.lattice), to_point(packing.position), to_linear(packing.rotation)};
}

}  // namespace detail

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Packing {
  Group<Dim> group;
  Matrix<Dim> lattice;   ///< The basis vectors of the conventional cell, as columns.
  Vector<Dim> position;  ///< Of the first copy's centre, in fractional coordinates.
  Matrix<Dim> rotation;  ///< Of the first copy.
  double density = 0;

  /// One for each operation of the group, with its centre in the cell.
  [[nodiscard]] std::vector<Copy<Dim>> copies() const {
    std::vector<Copy<Dim>> result;
    for (const detail::Pose<Dim>& pose : detail::placement_of(*this).poses(group)) {
      result.push_back({to_eigen(pose.rotation), to_eigen(pose.centre)});
    }
    return result;
  }

  [[nodiscard]] double cell_volume() const {
    return std::abs(determinant(detail::to_linear(lattice)));
  }

  /// The lengths of the basis vectors, then the angles in degrees: a, b and gamma in the plane, and
  /// a, b, c, alpha, beta and gamma in space.
  [[nodiscard]] std::array<double, 3 * Dim - 3> cell_parameters() const {
    const detail::Linear<Dim> basis = detail::to_linear(lattice);
    std::array<double, 3 * Dim - 3> parameters{};
    for (int i = 0; i < Dim; ++i) parameters[i] = norm(basis[i]);
    for (int k = Dim == 2 ? 2 : 0; k < 3; ++k) {
      const double cosine = dot(unit(basis[(k + 1) % 3]), unit(basis[(k + 2) % 3]));
      parameters[Dim == 2 ? 2 : 3 + k] = std::acos(cosine) * 180 / std::numbers::pi;
    }
    return parameters;
  }
};

}  // namespace etr
