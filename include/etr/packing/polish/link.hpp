// A body's first copy and one neighbour, and the Newton system of all contacts between the two.
#pragma once

#include "etr/crystal/site.hpp"
#include "etr/geometry/contact/body_data.hpp"
#include "etr/packing/polish/tuning.hpp"

namespace etr::detail {

template <int Dim>
using Spin = Point<spin_size<Dim>>;

/// The gradient of n . a as a is turned.
template <Numeric Real, int Dim>
ETR_INLINE Vec<Real, spin_size<Dim>> torque(const Vec<Real, Dim>& a, const Vec<Real, Dim>& n) {
  return {cross(a, n)};
}

/// How a spin moves a point.
ETR_INLINE Point<2> velocity(const Spin<2>& spin, const Point<2>& a) {
  return {-spin[0] * a[1], spin[0] * a[0]};
}
ETR_INLINE Point<3> velocity(const Spin<3>& spin, const Point<3>& a) { return cross(spin, a); }

/// The spin of a copy that an operation makes.
ETR_INLINE Spin<2> image_of(const Spin<2>& spin, const Linear<2>& turn) {
  return determinant(turn) * spin;
}
ETR_INLINE Spin<3> image_of(const Spin<3>& spin, const Linear<3>& turn) {
  return determinant(turn) * (turn * spin);
}

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Link {
  std::array<int, 2> bodies;
  Linear<Dim> turn;        // the operation that makes the neighbour from its body's first copy
  Point<Dim> translation;  // fractional
  Point<Dim> offset{};
};

/// What a step does to a link.
template <int Dim>
struct LinkMotion {
  Point<Dim> shift;  // of the offset
  std::array<Spin<Dim>, 2> spins;
};

/// Its unknowns are the change of the offset, and then the spins: none between two single balls,
/// one between copies of one body, and otherwise two.
template <int Dim, int Spins>
  requires PlaneOrSpace<Dim>
struct LinkSystem {
  static constexpr int size = Dim + Spins * spin_size<Dim>;

  Linear<size> hessian{};
  Point<size> force{};

  /// Where that side's spin starts.
  static constexpr int slot(int side) { return Spins == 2 ? Dim + side * spin_size<Dim> : Dim; }

  /// Subtracts the Hessian of n . a as a is turned.
  ETR_INLINE void add_spin_curvature(int side, const Point<Dim>& a, const Point<Dim>& n) {
    const int first = slot(side);
    ETR_UNROLL
    for (int j = 0; j < spin_size<Dim>; ++j) {
      hessian[first + j][first + j] += dot(a, n);
      if constexpr (Dim == 3) {
        ETR_UNROLL
        for (int i = 0; i < 3; ++i)
          hessian[first + j][first + i] -= (a[i] * n[j] + a[j] * n[i]) / 2;
      }
    }
  }
};

/// Adds `part` to the entries from `first` on.
template <Numeric Real, int Size, int Count>
ETR_INLINE void add_at(Vec<Real, Size>& whole, int first, const Vec<Real, Count>& part) {
  ETR_UNROLL
  for (int i = 0; i < Count; ++i) whole[first + i] += part[i];
}

}  // namespace etr::detail
