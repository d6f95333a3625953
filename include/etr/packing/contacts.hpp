// What touches what in a packing, and whether it has mirror images.
#pragma once

#include "etr/geometry/shape_symmetry.hpp"
#include "etr/packing/result.hpp"
#include "etr/packing/verify.hpp"

namespace etr::detail {

/// Bodies touch if they are nearer than this many circumradii. The polish leaves a contact that
/// bears no load open by about 1e-7.
inline constexpr double contact_gap = 1e-6;

template <int Dim>
bool touch(const std::vector<PlacedPart<Dim>>& own, const std::vector<PlacedPart<Dim>>& other,
           double gap) {
  for (const PlacedPart<Dim>& b : other) {
    for (const PlacedPart<Dim>& a : own) {
      const double allowance = (b.acceptor ? a.margin : 0) + (a.acceptor ? b.margin : 0) - gap;
      const Point<Dim> between = b.centre - a.centre;
      if (dot(between, between) < std::pow(a.reach + b.reach - allowance, 2) &&
          !separating_normal(a, b, allowance))
        return true;
    }
  }
  return false;
}

/// For each independent body, the number of bodies that it touches.
template <int Dim>
std::vector<int> contact_numbers(const Shapes<Dim>& shapes, const Packing<Dim>& packing) {
  const Placement<Dim> placement = placement_of(packing);
  const std::vector<Pose<Dim>> poses = placement.poses(packing.group);
  const double largest = largest_circumradius(shapes);
  std::vector<int> numbers(shapes.size());
  for (std::size_t body = 0; body < shapes.size(); ++body) {
    const std::size_t first = body * packing.group.order();
    const auto own = placed_parts<Dim>(shapes[body], {poses[first].rotation, {}});
    const double gap = contact_gap * shapes[body].circumradius();
    for (const Pose<Dim>& pose :
         neighbours(placement.lattice, poses, first, reach_of(shapes[body]) + largest + gap))
      numbers[body] += touch(own, placed_parts(shapes[pose.body], pose), gap) ? 1 : 0;
  }
  return numbers;
}

/// `symmetries` are those of each kind of shape.
template <int Dim>
bool has_mirror_images(const std::vector<ShapeSymmetry<Dim>>& symmetries,
                       const Packing<Dim>& packing) {
  return std::ranges::any_of(packing.bodies(), [&](const PlacedBody<Dim>& body) {
    return !symmetries[body.shape].mirror() &&
           (packing.group.mirrors() || determinant(to_linear(body.rotation)) < 0);
  });
}

/// Says of each packing whether it has mirror images, and if they are polished, what touches.
template <int Dim>
void describe(const Mixture<Dim>& mixture, std::vector<Found<Dim>>& all, bool polished,
              int threads) {
  std::vector<ShapeSymmetry<Dim>> symmetries;
  for (const Kind<Dim>& kind : mixture) symmetries.emplace_back(kind.shape);
  parallel_for(std::ssize(all), threads, [&](Index k) {
    Shapes<Dim> shapes;
    for (const int kind : kinds_of(all[k].packing)) shapes.push_back(mixture[kind].shape);
    all[k].mirrored = has_mirror_images(symmetries, all[k].packing);
    if (polished) all[k].contacts = contact_numbers(shapes, all[k].packing);
  });
}

}  // namespace etr::detail
