// Starts that keep most of a good packing. They may overlap, and the polish pushes them apart.
#pragma once

#include "etr/packing/starts/random_draws.hpp"

namespace etr::detail {
namespace walking {

/// The density of a fresh start. Less spends steps on closing gaps, and more on opening overlaps.
inline constexpr double starting_density = 0.6;
/// A hop's cell is dilated by at most this. More relieves its overlaps, and melts what it should
/// keep.
inline constexpr double most_dilation = 1.05;
/// Sites that are tried for a moved body, and orientations for a turned one. More find the widest
/// hole, but the same one again and again.
inline constexpr int sites_tried = 60;
inline constexpr int turns_tried = 3;
/// A shake's usual size, in thicknesses. Less falls back to the same packing.
inline constexpr double shake = 0.5;

}  // namespace walking

/// Scaled to the density of a fresh start, unless it is denser with no overlap.
template <int Dim>
Placement<Dim> squeezed(const Problem<Dim>& problem, Placement<Dim> placement) {
  const double density = problem.density(placement);
  const double widest = std::pow(density / walking::starting_density, 1.0 / Dim);
  const double least = std::pow(density, 1.0 / Dim);
  // Bodies that are not convex could end up threaded through each other.
  const double dilation =
      problem.bodies().can_lock()
          ? problem.dilation_for(placement, least)
          : std::min(widest, problem.dilation_for(placement, least, {}, widest));
  placement.lattice = dilation * placement.lattice;
  return placement;
}

/// Gives a body the roomiest of some random sites, or with `stays` of some orientations.
template <int Dim>
void replace_body(const Problem<Dim>& problem, Placement<Dim>& placement, int body, bool stays,
                  RandomDraws& random) {
  Site<double, Dim>& site = placement.sites[body];
  const Site<double, Dim> old = site;
  Site<double, Dim> best = site;
  double least = hopeless_dilation;
  for (int trial = 0; trial < (stays ? walking::turns_tried : walking::sites_tried); ++trial) {
    if (!stays) site.position = random.point<Dim>();
    if (problem.bodies().turns(body)) site.rotation = random.rotation<Dim>();
    if (body > 0) site.rotation = random.either_hand(site.rotation);
    Point<Dim> moved = site.position - old.position;
    for (double& x : moved.entries) x = centred_turns(x);
    if (!stays && norm(placement.lattice * moved) < problem.bodies()[body].thickness) continue;
    const double dilation = problem.dilation_for(placement, 1, body, least);
    if (dilation < least) std::tie(best, least) = std::pair(site, dilation);
  }
  site = best;
}

/// Swaps a body's position with that of a body of another kind.
template <int Dim>
void swap_body(const BodySet<Dim>& bodies, Placement<Dim>& placement, int body,
               RandomDraws& random) {
  int other = body;
  while (bodies.kind_of[other] == bodies.kind_of[body]) other = random.below(bodies.count());
  std::swap(placement.sites[body].position, placement.sites[other].position);
}

template <int Dim>
void shake(const Problem<Dim>& problem, Placement<Dim>& placement, RandomDraws& random,
           double usual = walking::shake) {
  const double size = usual * (0.5 + random.uniform());
  const Linear<Dim> to_fractional = inverse(placement.lattice);
  for (int body = 0; auto& [position, rotation] : placement.sites) {
    position += to_fractional * (size * problem.bodies()[body++].thickness * random.noise<Dim>());
    rotation = rotation_by(0.7 * size * random.noise<spin_size<Dim>>()) * rotation;
  }
  Linear<Dim> strain = identity<Dim>();
  for (const Linear<Dim>& direction : std::span(problem.freedom().strains).subspan(1))
    strain = strain + 0.2 * size * random.noise<1>()[0] * direction;
  placement.lattice = strain * placement.lattice;
}

/// Slides one layer of cells along the next. Where the group forbids that, half the bodies slide.
template <int Dim>
void slip(const Problem<Dim>& problem, Placement<Dim>& placement, RandomDraws& random) {
  const int axis = random.below(Dim);
  Point<Dim> slide = random.point<Dim>();
  for (int i = 0; i < Dim; ++i) slide[i] = i == axis ? 0 : slide[i] - 0.5;
  if (!problem.freedom().affine) {
    for (auto& site : placement.sites) site.position += (random.chance(0.5) ? 1.0 : 0.0) * slide;
    return;
  }
  // Inverted copies need the layer to lie evenly about the origin.
  const double cut = problem.freedom().rotations.size() > 1 ? -0.5 : -random.uniform();
  const Linear<Dim> before = placement.lattice;
  placement.lattice[axis] += before * slide;
  for (auto& [position, rotation] : placement.sites) {
    position[axis] -= std::floor(position[axis] - cut);
    position = inverse(placement.lattice) * (before * position);
  }
}

template <int Dim>
Placement<Dim> hopped(const Problem<Dim>& problem, Placement<Dim> placement, RandomDraws& random) {
  enum Hop : std::uint8_t { move, turn, swap, shaking, slipping, redraw, kinds };
  const BodySet<Dim>& bodies = problem.bodies();
  const int body = random.below(bodies.count());
  int hop = kinds;
  while (hop == kinds || (hop == turn && !bodies.turns(body)) ||
         (hop == swap && bodies.kinds.size() == 1))
    hop = random.below(int{kinds});
  if (hop == move || hop == turn) replace_body(problem, placement, body, hop == turn, random);
  if (hop == swap) swap_body(bodies, placement, body, random);
  if (hop == shaking) shake(problem, placement, random);
  if (hop == slipping) slip(problem, placement, random);
  if (hop == redraw) {
    for (auto& site : placement.sites) {
      if (!random.chance(0.5)) continue;
      site = {random.point<Dim>(), random.rotation<Dim>()};
      if (&site != placement.sites.data()) site.rotation = random.either_hand(site.rotation);
    }
  }
  const double cap = bodies.can_lock() ? hopeless_dilation : walking::most_dilation;
  placement.lattice =
      std::min(cap, problem.dilation_for(placement, 1, {}, cap)) * placement.lattice;
  return placement;
}

}  // namespace etr::detail
