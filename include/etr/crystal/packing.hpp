// A packing: the independent bodies, a lattice, and the group that makes their other copies.
#pragma once

#include <array>
#include <numbers>

#include "etr/core/unpacking.hpp"
#include "etr/crystal/placement.hpp"
#include "etr/symmetry/group.hpp"

namespace etr {

/// A point p of the shape lies at rotation * p + translation. The rotation may be a reflection.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Copy {
  Matrix<Dim> rotation;
  Vector<Dim> translation;
  int shape = 0;  ///< Its place in the list of shapes.
  int body = 0;   ///< The independent body that it is an image of.

  static constexpr auto released_members() {
    return std::tuple(&Copy::rotation, &Copy::translation);
  }
};

/// The first copy of an independent body.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct PlacedBody {
  int shape;             ///< Its place in the list of shapes.
  Vector<Dim> position;  ///< Of its centre, in fractional coordinates.
  Matrix<Dim> rotation;
};

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Packing;

namespace detail {

template <int Dim>
Placement<Dim> placement_of(const Packing<Dim>& packing) {
  Placement<Dim> placement{to_linear(packing.lattice), {}};
  for (const PlacedBody<Dim>& body : packing.bodies())
    placement.sites.push_back({to_point(body.position), to_linear(body.rotation)});
  return placement;
}

/// The same bodies in the same group, at another placement.
template <int Dim>
Packing<Dim> moved_to(Packing<Dim> packing, const Placement<Dim>& placement, double density) {
  packing.lattice = to_eigen(placement.lattice);
  packing.position = to_eigen(placement.sites[0].position);
  packing.rotation = to_eigen(placement.sites[0].rotation);
  packing.density = density;
  for (std::size_t k = 1; PlacedBody<Dim> & body : packing.others) {
    body = {body.shape, to_eigen(placement.sites[k].position),
            to_eigen(placement.sites[k].rotation)};
    ++k;
  }
  return packing;
}

/// Each body's shape.
template <int Dim>
std::vector<int> kinds_of(const Packing<Dim>& packing) {
  std::vector<int> kinds{packing.shape};
  for (const PlacedBody<Dim>& body : packing.others) kinds.push_back(body.shape);
  return kinds;
}

/// `kinds` gives each body's shape.
template <int Dim>
Packing<Dim> packing_of(const Group<Dim>& group, const std::vector<int>& kinds,
                        const Placement<Dim>& placement, double density) {
  Packing<Dim> packing{group, to_eigen(identity<Dim>()), to_eigen(Point<Dim>{}),
                       to_eigen(identity<Dim>())};
  packing.shape = kinds[0];
  for (std::size_t k = 1; k < kinds.size(); ++k)
    packing.others.push_back({kinds[k], packing.position, packing.rotation});
  return moved_to(std::move(packing), placement, density);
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

  std::vector<PlacedBody<Dim>> others{};  ///< The independent bodies after the first.
  int shape = 0;  ///< Of the first body. Only among conformers is it not the first shape.

  static constexpr auto released_members() {
    return std::tuple(&Packing::group, &Packing::lattice, &Packing::position, &Packing::rotation,
                      &Packing::density);
  }

  /// All independent bodies.
  [[nodiscard]] std::vector<PlacedBody<Dim>> bodies() const {
    std::vector<PlacedBody<Dim>> all{{shape, position, rotation}};
    all.insert(all.end(), others.begin(), others.end());
    return all;
  }

  [[nodiscard]] int shape_of(int body) const {
    return body == 0 ? shape : others.at(body - 1).shape;
  }

  /// For each body in turn, one for each operation of the group, with its centre in the cell.
  [[nodiscard]] std::vector<Copy<Dim>> copies() const {
    std::vector<Copy<Dim>> result;
    for (const auto& [turn, centre, body] : detail::placement_of(*this).poses(group)) {
      result.push_back({to_eigen(turn), to_eigen(centre), shape_of(body), body});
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
