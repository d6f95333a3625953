// Takes a packing to the optimum of its basin.
#pragma once

#include "etr/packing/polish/interior_point.hpp"
#include "etr/packing/verify.hpp"

namespace etr {
namespace detail {

/// `start` must not overlap. The result does not either, and is at least as dense.
template <int Dim>
Placement<Dim> polished(const Problem<Dim>& problem, const Placement<Dim>& start,
                        PolishSettings settings) {
  Placement<Dim> best = start;
  // The rare attempt that jams is taken up again, from where it got to and with a finer barrier.
  for (int attempt = 0; attempt < tuning::attempts;
       ++attempt, settings.looseness /= tuning::retry_refinement) {
    InteriorPoint<Dim> solver(problem, best, settings);
    const PolishEnd end = solver.run();
    const Placement<Dim> reached = end == PolishEnd::optimum
                                       ? solver.placement()
                                       : problem.scaled_to_contact(solver.placement(), 1);
    const bool better = problem.density(reached) > problem.density(best) - 1e-11;
    if (better) best = reached;
    if (end == PolishEnd::outclassed || (end == PolishEnd::optimum && better)) break;
  }
  return best;
}

/// Takes a placement in the shape's own units through the exact check. Rounding can leave a trace
/// of overlap, which the least dilation that does so removes.
template <int Dim>
std::optional<Packing<Dim>> certified(const Shape<Dim>& shape, const Group<Dim>& group,
                                      const Placement<Dim>& placement) {
  for (int step = 0; step < 20; ++step) {
    Placement<Dim> trial = placement;
    if (step > 0) trial.lattice = (1 + std::ldexp(1e-15, 2 * step)) * trial.lattice;
    if (overlaps(shape, group, trial, 0)) continue;
    const double filled = shape.volume() * static_cast<double>(group.order());
    return Packing<Dim>{group, to_eigen(trial.lattice), to_eigen(trial.position),
                        to_eigen(trial.rotation), filled / std::abs(determinant(trial.lattice))};
  }
  return std::nullopt;
}

/// The orthogonal factor of the polar decomposition, by Newton's iteration.
template <int Dim>
Linear<Dim> orthogonal_factor(Linear<Dim> matrix) {
  for (int step = 0; step < 40; ++step) {
    matrix = std::pow(std::abs(determinant(matrix)), -1.0 / Dim) * matrix;
    matrix = 0.5 * (matrix + transposed(inverse(matrix)));
  }
  return matrix;
}

}  // namespace detail

/// The densest packing nearby, in the same group and basis. The given one may be loose, or overlap:
/// its lattice is first scaled until the copies touch.
template <int Dim>
  requires PlaneOrSpace<Dim>
Packing<Dim> polish(const Shape<Dim>& shape, const Packing<Dim>& packing) {
  const detail::Placement<Dim> given = detail::placement_of(packing);
  validate(packing.group, given);
  const detail::Problem<Dim> problem(std::make_shared<const detail::BodyData<Dim>>(shape),
                                     packing.group);
  const detail::Linear<Dim> frame =
      orthogonal_factor(given.lattice * inverse(problem.freedom().reference));
  const double size = shape.circumradius();
  const detail::Placement<Dim> start =
      problem.scaled_to_contact({(1 / size) * (transposed(frame) * given.lattice), given.position,
                                 transposed(frame) * given.rotation},
                                shape.parts().size() == 1 ? 0 : 1);
  detail::require(problem.density(start) > 1e-10,
                  "two copies lie on one site, so no scaling can part them");
  const detail::Placement<Dim> best =
      polished(problem, start, {.looseness = detail::tuning::careful_looseness});
  const auto result = detail::certified<Dim>(
      shape, packing.group, {size * (frame * best.lattice), best.position, frame * best.rotation});
  if (!result) throw std::runtime_error("the polished packing failed the overlap check");
  return *result;
}

}  // namespace etr
