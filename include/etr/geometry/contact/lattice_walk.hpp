// Visits the points of a shifted lattice that lie in a ball, each coordinate in order of distance
// (Schnorr and Euchner's enumeration). The ranges follow from the basis, however long or sheared.
#pragma once

#include "etr/core/small.hpp"

namespace etr::detail {

template <Numeric Real, int Dim>
class LatticeWalk {
 public:
  /// Lengths are measured by a metric M, and `weighted` is M times the basis.
  ETR_INLINE LatticeWalk(Mat<Real, Dim> basis, Mat<Real, Dim> weighted) {
    // Shortest first. The lanes then walk alike, however their cells are stretched.
    ETR_UNROLL
    for (int k = 0; k < swaps; ++k) {
      const int i = k % 2;
      swapped_[k] = dot(basis[i + 1], weighted[i + 1]) < dot(basis[i], weighted[i]);
      ETR_UNROLL
      for (int row = 0; row < Dim; ++row) {
        swap_if(swapped_[k], basis[i][row], basis[i + 1][row]);
        swap_if(swapped_[k], weighted[i][row], weighted[i + 1][row]);
      }
    }
    ETR_UNROLL
    for (int i = 0; i < Dim; ++i) {
      squares_[i] = dot(basis[i], weighted[i]);
      const Real inverse = 1.0 / squares_[i];
      ETR_UNROLL
      for (int j = i + 1; j < Dim; ++j) {
        lean_[j][i] = dot(basis[j], weighted[i]) * inverse;
        basis[j] -= lean_[j][i] * basis[i];
        weighted[j] -= lean_[j][i] * weighted[i];
      }
    }
  }

  /// Multiplies every squared length.
  ETR_INLINE void rescale(double factor) { squares_ = factor * squares_; }

  /// Calls visit(x, near) for each x = shift + integers that is within the ball in some lane. The
  /// visitor may shrink `radius_squared`. With `half`, the shift must be 0: the origin is skipped,
  /// and so is one of each opposite pair.
  template <std::invocable<const Vec<Real, Dim>&, Mask<Real>> Visit>
  ETR_INLINE void for_each(Vec<Real, Dim> shift, bool half, const Real& radius_squared,
                           const Visit& visit) const {
    ETR_UNROLL
    for (int k = 0; k < swaps; ++k) swap_if(swapped_[k], shift[k % 2], shift[k % 2 + 1]);
    descend<Dim - 1>(shift, Real{}, half, radius_squared, visit);
  }

 private:
  static constexpr int swaps = 2 * Dim - 3;

  /// 0, 1, -1, 2, -2 and so on.
  ETR_INLINE static int zigzag(int k) { return k > 0 ? -k : 1 - k; }

  ETR_INLINE static void swap_if(Mask<Real> mask, Real& a, Real& b) {
    const Real first = mask ? b : a;
    b = mask ? a : b;
    a = first;
  }

  [[nodiscard]] ETR_INLINE Vec<Real, Dim> unsorted(Vec<Real, Dim> x) const {
    ETR_UNROLL
    for (int k = swaps - 1; k >= 0; --k) swap_if(swapped_[k], x[k % 2], x[k % 2 + 1]);
    return x;
  }

  template <int Level, std::invocable<const Vec<Real, Dim>&, Mask<Real>> Visit>
  ETR_INLINE void descend(Vec<Real, Dim> x, Real above, bool half, const Real& radius_squared,
                          const Visit& visit) const {
    Real height = x[Level];
    ETR_UNROLL
    for (int j = Level + 1; j < Dim; ++j) height += lean_[j][Level] * x[j];
    const Real nearest = x[Level] - nearest_integer(height);
    height -= nearest_integer(height);
    const Real inward = height > 0.0 ? splat<Real>(-1) : splat<Real>(1);
    for (int k = half && Level == 0 ? 1 : 0;; k = half ? k + 1 : zigzag(k)) {
      const Real step = static_cast<double>(k) * inward;
      const Real square = above + (height + step) * (height + step) * squares_[Level];
      const Mask<Real> near = square < radius_squared;
      if (!any(near)) return;
      x[Level] = nearest + step;
      if constexpr (Level == 0) {
        visit(unsorted(x), near);
      } else {
        descend<Level - 1>(x, square, half && k == 0, radius_squared, visit);
      }
    }
  }

  std::array<Mask<Real>, swaps> swapped_{};
  Mat<Real, Dim> lean_{};     // Gram-Schmidt coefficients
  Vec<Real, Dim> squares_{};  // and squared heights
};

}  // namespace etr::detail
