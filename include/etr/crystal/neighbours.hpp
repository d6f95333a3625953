// Lists the copies near a copy, plainly and with no code of the search.
#pragma once

#include "etr/crystal/placement.hpp"

namespace etr::detail {

/// A short basis of the same lattice, by Lenstra, Lenstra and Lovasz's method.
template <int Dim>
Linear<Dim> reduced_basis(Linear<Dim> basis) {
  for (int k = 1, steps = 0; k < Dim && steps < 10'000; ++steps) {
    const Linear<Dim> axes = orthonormalised(basis);
    for (int j = k - 1; j >= 0; --j) {
      basis[k] -= std::round(dot(basis[k], axes[j]) / dot(basis[j], axes[j])) * basis[j];
    }
    if (std::hypot(dot(basis[k], axes[k]), dot(basis[k], axes[k - 1])) >=
        0.99 * dot(basis[k - 1], axes[k - 1])) {
      ++k;
    } else {
      std::swap(basis[k], basis[k - 1]);
      k = std::max(k - 1, 1);
    }
  }
  return basis;
}

/// The bodies whose centres lie within `reach` of that of poses[from], measured from there. That
/// body itself is left out.
template <int Dim>
std::vector<Pose<Dim>> neighbours(const Linear<Dim>& lattice, const std::vector<Pose<Dim>>& poses,
                                  std::size_t from, double reach) {
  const Linear<Dim> basis = reduced_basis(lattice);
  const Linear<Dim> dual = transposed(inverse(basis));
  std::vector<Pose<Dim>> near;
  for (std::size_t k = 0; k < poses.size(); ++k) {
    const Point<Dim> offset = poses[k].centre - poses[from].centre;
    Point<Dim> low{};
    Point<Dim> high{};
    for (int i = 0; i < Dim; ++i) {
      low[i] = std::ceil(-dot(dual[i], offset) - reach * norm(dual[i]));
      high[i] = std::floor(-dot(dual[i], offset) + reach * norm(dual[i]));
    }
    for (Point<Dim> cell = low; cell[Dim - 1] <= high[Dim - 1];) {
      const Point<Dim> centre = offset + basis * cell;
      if (norm(centre) <= reach && (k != from || cell != Point<Dim>{}))
        near.push_back({poses[k].rotation, centre, poses[k].body});
      ++cell[0];
      for (int i = 0; i + 1 < Dim && cell[i] > high[i]; ++i) {
        cell[i] = low[i];
        ++cell[i + 1];
      }
    }
  }
  return near;
}

}  // namespace etr::detail
