// The derivatives of a lattice energy, and what all lattice sums share.
#pragma once

#include <limits>

#include "etr/packing/cell/placement.hpp"

namespace etr::detail {

inline constexpr double coulomb_constant = 1389.35458;  // kJ/mol angstrom / e^2

/// Exp-6 turns over at short range, and would fall without end. So once two sites of different
/// molecules are this close, the energy is `collapsed`.
inline constexpr double closest_sites = 0.8;
inline constexpr double longest_edge = 400;
inline constexpr double collapsed = std::numeric_limits<double>::infinity();

/// Of the energy of an asymmetric unit, in Cartesian coordinates. Only that part of `by_strain`
/// counts which is symmetric and keeps the group.
struct Slope {
  Cloud<3> by_move;
  Cloud<3> by_turn;
  Linear<3> by_strain{};

  void clear(std::size_t bodies) {
    by_move.assign(bodies, {});
    by_turn.assign(bodies, {});
    by_strain = {};
  }
};

/// False for a cell that is too small or too long to list neighbours and waves in.
inline bool is_roomy(const Linear<3>& lattice, Index copies) {
  return std::abs(determinant(lattice)) > static_cast<double>(copies) &&
         std::ranges::all_of(lattice.columns, [](const Point<3>& edge) {
           return norm(edge) > closest_sites && norm(edge) < longest_edge;
         });
}

}  // namespace etr::detail
