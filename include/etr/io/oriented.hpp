// A packing as simulation programs take it: positions and quaternions, in an upright box.
#pragma once

#include "etr/core/quaternion.hpp"
#include "etr/geometry/shape_symmetry.hpp"
#include "etr/io/report.hpp"

namespace etr::detail {

struct OrientedBody {
  int shape;
  bool mirrored;  // whether it is of that shape with x negated
  Quaternion turn;
  Point<3> origin;  // where the input's origin lies
  Point<3> centre;  // where that of the shape's parts does
};

struct OrientedCell {
  Linear<3> lattice;  // a along x, and b in the xy plane; a plane's c is 1 along z
  std::vector<OrientedBody> bodies;
};

/// Empty unless it is a ball, or an ellipsoid along the axes.
template <int Dim>
std::optional<Point<3>> semi_axes(const Shape<Dim>& shape) {
  const Part<Dim>& part = shape.parts()[0];
  if (shape.parts().size() > 1 || part.points.cols() > 1) return std::nullopt;
  if (!part.curve) return Point<3>{part.radius, part.radius, part.radius};
  const Linear<3> axes = embedded(axes_of(*part.curve));
  if (part.radius > 0 || part.curve->exponent != 2 || part.curve->support) return std::nullopt;
  for (int k = 0; k < Dim; ++k) {
    if (axes[k] != axes[k][k] * identity<3>()[k]) return std::nullopt;
  }
  return Point<3>{axes[0][0], axes[1][1], Dim == 3 ? axes[2][2] : std::min(axes[0][0], axes[1][1])};
}

/// A quaternion cannot reflect. So a reflected copy is turned by its shape's own mirror, or else is
/// a body of the mirrored shape.
template <int Dim>
OrientedCell oriented_cell(const Report<Dim>& report, const Packing<Dim>& packing) {
  std::vector<ShapeSymmetry<Dim>> symmetries;
  symmetries.reserve(report.shape_count());
  for (int k = 0; k < report.shape_count(); ++k)
    symmetries.emplace_back(report.subject_of(k).shape);
  Linear<Dim> lattice = to_linear(packing.lattice);
  if (determinant(lattice) < 0) lattice[0] = -lattice[0];
  const Linear<Dim> upright = transposed(orthonormalised(lattice));
  const auto in_space = [&](const Point<Dim>& point) {
    return slice<0, 3>(joined(upright * point, Point<1>{}));
  };
  OrientedCell cell{embedded(upright * lattice), {}};
  for (auto [rotation, centre, body] : placement_of(packing).poses(packing.group)) {
    const int shape = packing.shape_of(body);
    const ShapeSymmetry<Dim>& symmetry = symmetries[shape];
    const std::optional<Linear<Dim>>& mirror = symmetry.mirror();
    if (determinant(rotation) < 0 && mirror) {
      centre += rotation * (symmetry.centre() - *mirror * symmetry.centre());
      rotation = rotation * *mirror;
    }
    const Point<Dim> origin = centre - rotation * to_point(report.origin_of(shape));
    const bool mirrored = determinant(rotation) < 0;
    if (mirrored) rotation[0] = -rotation[0];
    cell.bodies.push_back({shape, mirrored, quaternion_of(embedded(upright * rotation)),
                           in_space(origin), in_space(centre)});
  }
  return cell;
}

}  // namespace etr::detail
