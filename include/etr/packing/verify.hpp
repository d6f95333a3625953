// The exact overlap check that every reported packing passes.
#pragma once

#include "etr/geometry/hull/separation.hpp"
#include "etr/geometry/shape.hpp"
#include "etr/packing/cell/neighbours.hpp"

namespace etr {
namespace detail {

template <int Dim>
std::vector<PlacedPart<Dim>> placed_parts(const Shape<Dim>& shape, const Pose<Dim>& pose) {
  std::vector<PlacedPart<Dim>> placed;
  placed.reserve(shape.parts().size());
  for (const Polytope<Dim>& hull : hulls_of(shape)) {
    const double radius = shape.parts()[placed.size()].radius;
    Cloud<Dim> vertices = transformed(hull.vertices, pose.rotation, pose.centre);
    const Point<Dim> centre = mean(vertices);
    double reach = 0;
    for (const Point<Dim>& vertex : vertices) reach = std::max(reach, norm(vertex - centre));
    placed.push_back({&hull, pose.rotation, std::move(vertices), radius, centre, reach + radius});
  }
  return placed;
}

/// Whether any copies overlap by more than `tolerance` circumradii. By symmetry, the first copy
/// stands for all.
template <int Dim>
bool overlaps(const Shape<Dim>& shape, const Group<Dim>& group, const Placement<Dim>& placement,
              double tolerance) {
  const double size = shape.circumradius();
  const double filled = shape.volume() * static_cast<double>(group.order());
  if (!(filled < 1.01 * std::abs(determinant(placement.lattice)))) return true;
  const auto own = placed_parts<Dim>(shape, {placement.rotation, {}});
  const auto meets = [&](const Pose<Dim>& pose) {
    for (const PlacedPart<Dim>& b : placed_parts(shape, pose)) {
      if (norm(b.centre) > 1.001 * size + b.reach) continue;
      for (const PlacedPart<Dim>& a : own) {
        if (!far_apart(a, b, size) && !parts_clear(a, b, tolerance * size, size)) return true;
      }
    }
    return false;
  };
  // The shortest translation goes first: if it is too short, the neighbours are too many to list.
  if (meets({placement.rotation, reduced_basis(placement.lattice)[0]})) return true;
  const auto near = neighbours(placement.lattice, placement.poses(group), 0, 2 * size);
  return std::any_of(near.begin(), near.end(), meets);
}

/// Throws unless the lattice has the group's symmetry, and the rotation is orthogonal.
template <int Dim>
void validate(const Group<Dim>& group, const Placement<Dim>& placement) {
  require(std::isnormal(determinant(placement.lattice)) && std::isfinite(norm(placement.position)),
          "the packing's lattice and position must be finite, and its cell not flat");
  const auto is_orthogonal = [](const Linear<Dim>& matrix) {
    return norm(matrix * transposed(matrix) - identity<Dim>()) < 1e-9;
  };
  require(is_orthogonal(placement.rotation), "the packing's rotation is not orthogonal");
  for (const Pose<Dim>& pose : placement.poses(group)) {
    require(is_orthogonal(pose.rotation), "the lattice does not have the symmetry of ",
            group.name());
  }
}

}  // namespace detail

/// Whether any two copies overlap by more than `tolerance` circumradii. Touching is allowed.
template <int Dim>
  requires PlaneOrSpace<Dim>
bool overlaps(const Shape<Dim>& shape, const Packing<Dim>& packing, double tolerance = 1e-12) {
  validate(packing.group, detail::placement_of(packing));
  return overlaps(shape, packing.group, detail::placement_of(packing), tolerance);
}

}  // namespace etr
