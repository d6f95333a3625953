// The exact overlap check that every reported packing passes.
#pragma once

#include "etr/crystal/neighbours.hpp"
#include "etr/crystal/packing.hpp"
#include "etr/geometry/hull/separation.hpp"
#include "etr/geometry/mixture.hpp"

namespace etr {
namespace detail {

template <int Dim>
std::vector<PlacedPart<Dim>> placed_parts(const Shape<Dim>& shape, const Pose<Dim>& pose) {
  std::vector<PlacedPart<Dim>> placed;
  placed.reserve(shape.parts().size());
  for (const Polytope<Dim>& hull : hulls_of(shape)) {
    const Part<Dim>& part = shape.parts()[placed.size()];
    const double radius = part.radius + part.margin;
    Cloud<Dim> vertices = transformed(hull.vertices, pose.rotation, pose.centre);
    const Point<Dim> centre = mean(vertices);
    double reach = 0;
    for (const Point<Dim>& vertex : vertices) reach = std::max(reach, norm(vertex - centre));
    if (part.curve) reach = reach_of(shape) + norm(centre - pose.centre);
    placed.push_back({&hull, pose.rotation, std::move(vertices), radius, centre, reach + radius,
                      part.margin, part.acceptor, part.curve ? &*part.curve : nullptr});
  }
  return placed;
}

/// Whether a body's first copy overlaps a copy of itself or of a later body.
template <int Dim>
bool first_copy_overlaps(const Shapes<Dim>& shapes, const Linear<Dim>& lattice,
                         const std::vector<Pose<Dim>>& poses, std::size_t first, double tolerance) {
  const auto& [rotation, centre, body] = poses[first];
  const double size = reach_of(shapes[body]);
  const auto own = placed_parts<Dim>(shapes[body], {rotation, {}});
  const auto meets = [&, least_body = body](const Pose<Dim>& pose) {
    const double other_size = reach_of(shapes[pose.body]);
    if (pose.body < least_body || norm(pose.centre) > 1.001 * (size + other_size)) return false;
    const double allowance = tolerance * std::min(size, other_size);
    const double larger_size = std::max(size, other_size);
    for (const PlacedPart<Dim>& b : placed_parts(shapes[pose.body], pose)) {
      if (norm(b.centre) > 1.001 * size + b.reach) continue;
      for (const PlacedPart<Dim>& a : own) {
        if (!far_apart(a, b, larger_size) && !parts_clear(a, b, allowance, larger_size))
          return true;
      }
    }
    return false;
  };
  // The shortest translation goes first: if it is too short, the neighbours are too many to list.
  if (meets({rotation, reduced_basis(lattice)[0], body})) return true;
  const auto near = neighbours(lattice, poses, first, size + largest_circumradius(shapes));
  return std::any_of(near.begin(), near.end(), meets);
}

/// Whether any two copies overlap by more than `tolerance` circumradii of the smaller. By symmetry,
/// each body's first copy stands for all.
template <int Dim>
bool overlaps(const Shapes<Dim>& shapes, const Group<Dim>& group, const Placement<Dim>& placement,
              double tolerance);

#ifdef ETR_DEFINE_SEARCHES
template <int Dim>
bool overlaps(const Shapes<Dim>& shapes, const Group<Dim>& group, const Placement<Dim>& placement,
              double tolerance) {
  const double filled = total_volume(shapes) * static_cast<double>(group.order());
  if (!(filled < 1.01 * std::abs(determinant(placement.lattice)))) return true;
  const std::vector<Pose<Dim>> poses = placement.poses(group);
  for (std::size_t first = 0; first < poses.size(); first += group.order()) {
    if (first_copy_overlaps(shapes, placement.lattice, poses, first, tolerance)) return true;
  }
  return false;
}
#endif

/// Throws unless the packing has the mixture's bodies, in their order, and is sound in form.
template <int Dim>
void validate(const Mixture<Dim>& mixture, const Packing<Dim>& packing) {
  const std::vector<int> kinds = kinds_of_bodies(mixture);
  require(kinds.size() == packing.others.size() + 1, "the packing has ", packing.others.size() + 1,
          " independent bodies, but the shapes have ", kinds.size());
  for (int body = 0; body < std::ssize(kinds); ++body) {
    require(packing.shape_of(body) == kinds[body], "body ", body, " is of shape ",
            packing.shape_of(body), ", but the counts make it of shape ", kinds[body]);
  }
  validate(packing.group, placement_of(packing));
}

}  // namespace detail

/// Whether any two copies overlap by more than `tolerance` circumradii of the smaller. Touching is
/// allowed.
template <int Dim>
  requires PlaneOrSpace<Dim>
bool overlaps(const Mixture<Dim>& mixture, const Packing<Dim>& packing, double tolerance = 1e-12) {
  detail::validate(mixture, packing);
  return overlaps(detail::shapes_of_bodies(mixture), packing.group, detail::placement_of(packing),
                  tolerance);
}

template <int Dim>
  requires PlaneOrSpace<Dim>
bool overlaps(const Shape<Dim>& shape, const Packing<Dim>& packing, double tolerance = 1e-12) {
  return overlaps(Mixture<Dim>{{shape}}, packing, tolerance);
}

}  // namespace etr
