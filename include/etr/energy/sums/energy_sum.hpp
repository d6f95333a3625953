// What all lattice sums share: their form, their units, and the cells that they can take.
#pragma once

#include <functional>
#include <limits>

#include "etr/crystal/gradient.hpp"
#include "etr/crystal/placement.hpp"
#include "etr/energy/model.hpp"

namespace etr::detail {

inline constexpr double coulomb_constant = 1389.35458;  // kJ/mol angstrom / e^2

/// Exp-6 turns over at short range, and would fall without end. So once two sites of different
/// molecules are this close, the energy is `collapsed`.
inline constexpr double closest_sites = 0.8;
inline constexpr double longest_edge = 400;
inline constexpr double collapsed = std::numeric_limits<double>::infinity();

using Sites = std::vector<InteractionSite>;

/// Returns the energy, and sets the gradient.
using EnergySum = std::function<double(const Placement<3>&, Gradient&)>;

/// For a group and each body's molecule. A sum serves one thread, while its maker lives.
using SumMaker = std::function<EnergySum(const SpaceGroup&, const std::vector<int>&)>;

/// A flexible body's sites, as they lie now in its own frame.
struct MovedSites {
  const Sites* sites = nullptr;  // that they were, which must not change
  Cloud<3> at;
  double field_share = 0;  // of own_field_energy(), that is added to the sum
  Cloud<3> pulls;          // the derivatives by them
};

/// An EnergySum that takes each body's sites anew, and sets their pulls too.
using MovedSum = std::function<double(const Placement<3>&, std::vector<MovedSites>&, Gradient&)>;

/// False for a cell that is too small or too long to list neighbours and waves in.
inline bool is_roomy(const Linear<3>& lattice, Index copies) {
  return std::abs(determinant(lattice)) > static_cast<double>(copies) &&
         std::ranges::all_of(lattice.columns, [](const Point<3>& edge) {
           return norm(edge) > closest_sites && norm(edge) < longest_edge;
         });
}

}  // namespace etr::detail
