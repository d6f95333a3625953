// Takes a placement, in the shapes' own units, through the exact check.
#pragma once

#include <optional>

#include "etr/packing/verify.hpp"

namespace etr::detail {

template <int Dim>
double density_of(const Shapes<Dim>& shapes, const Group<Dim>& group,
                  const Placement<Dim>& placement) {
  return total_volume(shapes) * static_cast<double>(group.order()) /
         std::abs(determinant(placement.lattice));
}

/// Rounding can leave a trace of overlap, which the least dilation that does so removes. No
/// dilation mends a fit with no play, so that may keep a trace, well within the result file's
/// 1e-11.
template <int Dim>
std::optional<Placement<Dim>> certified(const Shapes<Dim>& shapes, const Group<Dim>& group,
                                        Placement<Dim> placement) {
  struct Trial {
    double tolerance;
    int first_step;  // the lattice grows by 4^step / 1e15
    int last_step;
  };
  const Linear<Dim> lattice = placement.lattice;
  const double overfull = std::max(1.0, std::pow(density_of(shapes, group, placement), 1.0 / Dim));
  for (const auto [tolerance, first, last] :
       {Trial{0, 0, 6}, Trial{9e-13, 0, 5}, Trial{4e-12, 0, 6}, Trial{0, 7, 19}}) {
    for (int step = first; step <= last; ++step) {
      placement.lattice = (overfull + (step > 0 ? std::ldexp(1e-15, 2 * step) : 0)) * lattice;
      if (density_of(shapes, group, placement) <= 1 &&
          !overlaps(shapes, group, placement, tolerance))
        return placement;
    }
  }
  return std::nullopt;
}

/// Dilates a placement that cannot be certified, until the copies have come apart.
template <int Dim>
Placement<Dim> loosened(const Shapes<Dim>& shapes, const Group<Dim>& group,
                        Placement<Dim> placement) {
  constexpr int most_steps = 200;
  for (int step = 1; overlaps(shapes, group, placement, 0); ++step) {
    if (step > most_steps)
      throw std::runtime_error(text("two copies lie on one site in ", group.name()));
    placement.lattice = (1 + 1e-3 * step) * placement.lattice;
  }
  return placement;
}

}  // namespace etr::detail
