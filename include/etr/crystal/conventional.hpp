// Describes a packing in a compact cell of its setting, with a along x and b in the xy plane.
#pragma once

#include "etr/crystal/neighbours.hpp"
#include "etr/symmetry/freedom.hpp"

namespace etr::detail {

template <int Dim>
void change_coordinates(Placement<Dim>& placement, const Operation<Dim>& forth) {
  placement.lattice = placement.lattice * inverse(linear_part(forth));
  for (auto& site : placement.sites)
    site.position = linear_part(forth) * site.position + shift_part(forth);
}

/// Shortens basis vectors by others, as far as the setting allows.
template <int Dim>
void shorten_basis(const Group<Dim>& group, const Freedom<Dim>& freedom,
                   Placement<Dim>& placement) {
  const auto shorten = [&](int of, int to) {
    const Linear<Dim>& basis = placement.lattice;
    const double lean = dot(basis[to], basis[of]) / dot(basis[of], basis[of]);
    const int nearest = static_cast<int>(std::lround(lean));
    for (const int times : {nearest, 2 * static_cast<int>(std::lround(lean / 2))}) {
      if (std::abs(lean - times) > std::abs(lean) - 1e-9) continue;
      if (const auto forth = rebasing(group, of, to, -times)) {
        change_coordinates(placement, *forth);
        return true;
      }
    }
    return false;
  };
  for (bool changed = true; changed;) {
    changed = false;
    for (const auto& shear : freedom.shears) {
      changed = shorten(shear.of, shear.to) || shorten(shear.to, shear.of) || changed;
    }
  }
}

/// Where any basis will do: the shortest vectors, in order and right-handed.
template <int Dim>
void use_shortest_basis(Placement<Dim>& placement) {
  Linear<Dim> basis = reduced_basis(placement.lattice);
  for (bool changed = true; changed;) {
    changed = false;
    for (int code = 0; code < 9 * Dim; ++code) {
      const int k = code % Dim;
      const int first = code / Dim % 3 - 1;
      const int second = Dim == 2 ? 0 : code / Dim / 3 - 1;
      const Point<Dim> other =
          basis[k] + 1.0 * first * basis[(k + 1) % Dim] + 1.0 * second * basis[(k + 2) % Dim];
      if (norm(other) < norm(basis[k]) * (1 - 1e-9)) {
        basis[k] = other;
        changed = true;
      }
    }
  }
  for (int k = 0; k < 3; ++k) {
    const int i = k % (Dim - 1);
    if (norm(basis[i]) > norm(basis[i + 1])) std::swap(basis[i], basis[i + 1]);
  }
  if (determinant(basis) < 0) basis[0] = -basis[0];
  for (auto& site : placement.sites)
    site.position = inverse(basis) * (placement.lattice * site.position);
  placement.lattice = basis;
}

inline Point<3> shortest_edges(const Linear<3>& lattice) {
  Placement<3> cell{lattice, {}};
  use_shortest_basis(cell);
  return {norm(cell.lattice[0]), norm(cell.lattice[1]), norm(cell.lattice[2])};
}

/// Reverses two axes, if that makes the angles all acute or, better, all obtuse.
inline void choose_signs(const Group<3>& group, Placement<3>& placement) {
  const auto rating = [](const Linear<3>& basis) {
    int acute = 0;
    int obtuse = 0;
    for (int k = 0; k < 3; ++k) {
      const double cosine = dot(unit(basis[k]), unit(basis[(k + 1) % 3]));
      acute += cosine > 1e-9 ? 1 : 0;
      obtuse += cosine < -1e-9 ? 1 : 0;
    }
    return acute == 0 ? 2 : static_cast<int>(obtuse == 0);
  };
  Operation<3> best = Operation<3>::diagonal();
  for (int kept = 0; kept < 3; ++kept) {
    Operation<3> flip = Operation<3>::diagonal(-1);
    flip.rotation[kept][kept] = 1;
    if (rating(placement.lattice * linear_part(flip)) >
            rating(placement.lattice * linear_part(best)) &&
        preserves(group, flip, flip)) {
      best = flip;
    }
  }
  change_coordinates(placement, best);
}

inline Placement<3> in_frame_of(const Freedom<3>& freedom, const Placement<3>& placement) {
  return placement.mapped(
      transposed(orthogonal_factor(placement.lattice * inverse(freedom.reference))), 1);
}

template <int Dim>
Placement<Dim> conventional(const Group<Dim>& group, const Freedom<Dim>& freedom,
                            Placement<Dim> placement) {
  if (freedom.affine) {
    use_shortest_basis(placement);
  } else {
    shorten_basis(group, freedom, placement);
  }
  if constexpr (Dim == 3) {
    if (!freedom.shears.empty()) choose_signs(group, placement);
  }
  const Linear<Dim> upright = transposed(orthonormalised(placement.lattice));
  for (auto& site : placement.sites) site.rotation = upright * site.rotation;
  placement.lattice = upright * placement.lattice;
  for (int j = 0; j < Dim; ++j) {
    const double noise = 4e-16 * norm(placement.lattice[j]);
    for (int i = 0; i < Dim; ++i) {
      if (i > j || std::abs(placement.lattice[j][i]) < noise) placement.lattice[j][i] = 0;
    }
    for (auto& site : placement.sites) site.position[j] -= std::floor(site.position[j]);
  }
  return placement;
}

}  // namespace etr::detail
