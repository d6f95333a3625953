// Visits the points of a shifted lattice that lie in a ball, each coordinate in order of distance
// (Schnorr and Euchner's enumeration). The ranges follow from the basis, however long or sheared.
#pragma once

#include "etr/geometry/contact/slabs.hpp"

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
    descend<Dim - 1, 0>(shift, Real{}, half, radius_squared, visit);
  }

  /// The same for one candidate, in no order, and only within the slabs.
  template <std::invocable<const Vec<Real, Dim>&, Mask<Real>> Visit>
    requires std::same_as<Real, double>
  void for_each_within(const Slabs<Dim>& slabs, Point<Dim> shift, bool half, double radius_squared,
                       const Visit& visit) const {
    for (int k = 0; k < swaps; ++k) swap_if(swapped_[k], shift[k % 2], shift[k % 2 + 1]);
    const Point<Dim> along = unsorted(Point<Dim>{1});
    const auto visit_row = [&](const Point<Dim>& x, double above, bool from_origin) {
      const double middle = -height_of<0>(x);
      const double reach = std::sqrt((radius_squared - above) / squares_[0]);
      double low = from_origin ? 1 : middle - reach;
      double high = middle + reach;
      const Point<Dim> start = unsorted(x);
      for (int k = 0; k < slabs.count && low <= high; ++k) {
        const double place = dot(slabs.normals[k], start);
        const double rate = dot(slabs.normals[k], along);
        const double step = 1 / (magnitude(rate) > 1e-30 ? rate : 1e-30);
        low = larger(low, -place * step - magnitude(step));
        high = smaller(high, -place * step + magnitude(step));
      }
      if (!(low <= high)) return;
      for (auto k = static_cast<std::int64_t>(std::ceil(low)); static_cast<double>(k) <= high; ++k)
        visit(start + static_cast<double>(k) * along, true);
    };
    descend<Dim - 1, 1>(shift, 0, half, radius_squared, visit_row);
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

  /// Above the span of the shorter basis vectors, in steps of this level's.
  template <int Level>
  [[nodiscard]] ETR_INLINE Real height_of(const Vec<Real, Dim>& x) const {
    Real height = x[Level];
    ETR_UNROLL
    for (int j = Level + 1; j < Dim; ++j) height += lean_[j][Level] * x[j];
    return height;
  }

  /// With `Last` 1, it visits whole rows.
  template <int Level, int Last, std::copy_constructible Visit>
  ETR_INLINE void descend(Vec<Real, Dim> x, Real above, bool half, const Real& radius_squared,
                          const Visit& visit) const {
    Real height = height_of<Level>(x);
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
      } else if constexpr (Level == Last) {
        visit(x, square, half && k == 0);
      } else {
        descend<Level - 1, Last>(x, square, half && k == 0, radius_squared, visit);
      }
    }
  }

  std::array<Mask<Real>, swaps> swapped_{};
  Mat<Real, Dim> lean_{};     // Gram-Schmidt coefficients
  Vec<Real, Dim> squares_{};  // and squared heights
};

}  // namespace etr::detail
