// Takes a packing to the optimum of its basin.
#pragma once

#include "etr/packing/certify.hpp"
#include "etr/packing/polish/polished.hpp"

namespace etr {
namespace detail {

/// For a placement in the shapes' own units and in any frame, which it keeps. It is first dilated
/// by the least factor, from `least` up, that parts the copies.
template <int Dim>
Placement<Dim> polished_in_place(const Problem<Dim>& problem, const Placement<Dim>& given,
                                 double least, double looseness) {
  const Linear<Dim> frame = problem.frame_of(given);
  const double size = problem.bodies().size;
  const Placement<Dim> start =
      problem.scaled_to_contact(given.mapped(transposed(frame), 1 / size), least);
  require(problem.density(start) > 1e-10,
          "two copies lie on one site, so no scaling can part them");
  return polished(problem, start, {.looseness = looseness}).mapped(frame, size);
}

}  // namespace detail

/// The densest packing nearby, in the same group and basis. The given one may be loose, or overlap:
/// its lattice is first scaled until the copies touch.
template <int Dim>
  requires PlaneOrSpace<Dim>
Packing<Dim> polish(const Mixture<Dim>& mixture, const Packing<Dim>& packing);

#ifdef ETR_DEFINE_SEARCHES
template <int Dim>
  requires PlaneOrSpace<Dim>
Packing<Dim> polish(const Mixture<Dim>& mixture, const Packing<Dim>& packing) {
  detail::validate(mixture, packing);
  const detail::Problem<Dim> problem(detail::prepared(mixture), packing.group);
  const detail::Shapes<Dim> shapes = detail::shapes_of_bodies(mixture);
  const auto best = certified(
      shapes, packing.group,
      polished_in_place(problem, detail::placement_of(packing), problem.bodies().convex ? 0 : 1,
                        detail::tuning::careful_looseness));
  if (!best) throw std::runtime_error("the polished packing failed the overlap check");
  return moved_to(packing, *best, density_of(shapes, packing.group, *best));
}
#endif

template <int Dim>
  requires PlaneOrSpace<Dim>
Packing<Dim> polish(const Shape<Dim>& shape, const Packing<Dim>& packing) {
  return polish(Mixture<Dim>{{shape}}, packing);
}

}  // namespace etr
