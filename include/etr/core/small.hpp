// Small vectors and matrices of SIMD lanes or plain numbers, for host and device alike. Eigen's
// cannot hold lanes, so the library converts at its surface (space.hpp) and uses these within.
#pragma once

#include <array>

#include "etr/core/lanes.hpp"

namespace etr::detail {

template <Numeric Real, int Size>
struct Vec {
  std::array<Real, Size> entries;

  ETR_INLINE Real& operator[](int i) { return entries[i]; }
  ETR_INLINE const Real& operator[](int i) const { return entries[i]; }
  bool operator==(const Vec&) const = default;
};

template <Numeric Real, int Rows, int Columns = Rows>
struct Mat {
  std::array<Vec<Real, Rows>, Columns> columns;

  ETR_INLINE Vec<Real, Rows>& operator[](int j) { return columns[j]; }
  ETR_INLINE const Vec<Real, Rows>& operator[](int j) const { return columns[j]; }
};

template <int Dim>
using Point = Vec<double, Dim>;

template <int Dim>
using Linear = Mat<double, Dim>;

/// Lanes if either is.
template <Numeric A, Numeric B>
using Wider = decltype(A{} * B{});

template <Numeric Real, int Size>
ETR_INLINE Vec<Real, Size> splat(const Point<Size>& a) {
  Vec<Real, Size> result{};
  ETR_UNROLL
  for (int i = 0; i < Size; ++i) result[i] = splat<Real>(a[i]);
  return result;
}

template <Numeric A, Numeric B, int Size>
ETR_INLINE Vec<A, Size>& operator+=(Vec<A, Size>& a, const Vec<B, Size>& b) {
  ETR_UNROLL
  for (int i = 0; i < Size; ++i) a[i] += b[i];
  return a;
}

template <Numeric A, Numeric B, int Size>
ETR_INLINE Vec<A, Size>& operator-=(Vec<A, Size>& a, const Vec<B, Size>& b) {
  ETR_UNROLL
  for (int i = 0; i < Size; ++i) a[i] -= b[i];
  return a;
}

template <Numeric A, Numeric B, int Size>
ETR_INLINE Vec<A, Size> operator+(Vec<A, Size> a, const Vec<B, Size>& b) {
  return a += b;
}

template <Numeric A, Numeric B, int Size>
ETR_INLINE Vec<A, Size> operator-(Vec<A, Size> a, const Vec<B, Size>& b) {
  return a -= b;
}

template <Numeric A, Numeric B, int Size>
ETR_INLINE Vec<Wider<A, B>, Size> operator*(A factor, const Vec<B, Size>& a) {
  Vec<Wider<A, B>, Size> result{};
  ETR_UNROLL
  for (int i = 0; i < Size; ++i) result[i] = factor * a[i];
  return result;
}

template <Numeric Real, int Size>
ETR_INLINE Vec<Real, Size> operator-(const Vec<Real, Size>& a) {
  return -1.0 * a;
}

template <Numeric A, Numeric B, int Size>
ETR_INLINE Wider<A, B> dot(const Vec<A, Size>& a, const Vec<B, Size>& b) {
  Wider<A, B> sum = a[0] * b[0];
  ETR_UNROLL
  for (int i = 1; i < Size; ++i) sum += a[i] * b[i];
  return sum;
}

template <Numeric Real, int Size>
ETR_INLINE Real norm(const Vec<Real, Size>& a) {
  return square_root(dot(a, a));
}

template <Numeric Real, int Size>
ETR_INLINE Vec<Real, Size> unit(const Vec<Real, Size>& a) {
  return (1.0 / norm(a)) * a;
}

template <Numeric Real>
ETR_INLINE Real cross(const Vec<Real, 2>& a, const Vec<Real, 2>& b) {
  return a[0] * b[1] - a[1] * b[0];
}

template <Numeric Real>
ETR_INLINE Vec<Real, 3> cross(const Vec<Real, 3>& a, const Vec<Real, 3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

template <Numeric Real, int Size>
ETR_INLINE Vec<Real, Size> choose(Mask<Real> mask, const Vec<Real, Size>& a, Vec<Real, Size> b) {
  ETR_UNROLL
  for (int i = 0; i < Size; ++i) b[i] = mask ? a[i] : b[i];
  return b;
}

/// `Count` entries from `First` on.
template <int First, int Count, int Size>
ETR_INLINE Point<Count> slice(const Point<Size>& a) {
  Point<Count> result{};
  ETR_UNROLL
  for (int i = 0; i < Count; ++i) result[i] = a[First + i];
  return result;
}

template <Numeric Real, int Head, int Tail>
ETR_INLINE Vec<Real, Head + Tail> joined(const Vec<Real, Head>& a, const Vec<Real, Tail>& b) {
  Vec<Real, Head + Tail> result{};
  ETR_UNROLL
  for (int i = 0; i < Head; ++i) result[i] = a[i];
  ETR_UNROLL
  for (int i = 0; i < Tail; ++i) result[Head + i] = b[i];
  return result;
}

template <Numeric A, Numeric B, int Rows, int Columns>
ETR_INLINE Vec<Wider<A, B>, Rows> operator*(const Mat<A, Rows, Columns>& m,
                                            const Vec<B, Columns>& v) {
  Vec<Wider<A, B>, Rows> sum = v[0] * m[0];
  ETR_UNROLL
  for (int k = 1; k < Columns; ++k) sum += v[k] * m[k];
  return sum;
}

/// m += a b^T
template <Numeric Real, int Rows, int Columns>
ETR_INLINE void add_outer(Mat<Real, Rows, Columns>& m, const Vec<Real, Rows>& a,
                          const Vec<Real, Columns>& b) {
  ETR_UNROLL
  for (int j = 0; j < Columns; ++j) m[j] += b[j] * a;
}

/// M^T v
template <Numeric Real, int Rows, int Columns>
ETR_INLINE Vec<Real, Columns> transposed_times(const Mat<Real, Rows, Columns>& m,
                                               const Vec<Real, Rows>& v) {
  Vec<Real, Columns> result{};
  ETR_UNROLL
  for (int k = 0; k < Columns; ++k) result[k] = dot(m[k], v);
  return result;
}

/// Unit vectors that complete a unit vector u to a right-handed frame.
template <Numeric Real, int Dim>
ETR_INLINE Mat<Real, Dim, Dim - 1> tangents_of(const Vec<Real, Dim>& u) {
  if constexpr (Dim == 2) {
    return {Vec<Real, 2>{-u[1], u[0]}};
  } else {
    const Real sign = u[2] < 0.0 ? splat<Real>(-1) : splat<Real>(1);
    const Real a = -1.0 / (sign + u[2]);
    const Real b = u[0] * u[1] * a;
    return {Vec<Real, 3>{1.0 + sign * u[0] * u[0] * a, sign * b, -sign * u[0]},
            Vec<Real, 3>{b, sign + u[1] * u[1] * a, -u[1]}};
  }
}

template <Numeric Real, int Dim>
ETR_INLINE Mat<Real, Dim> cofactors(const Mat<Real, Dim>& m) {
  if constexpr (Dim == 2) {
    return {Vec<Real, 2>{m[1][1], -m[1][0]}, Vec<Real, 2>{-m[0][1], m[0][0]}};
  } else {
    return {cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])};
  }
}

template <Numeric Real, int Dim>
ETR_INLINE Real determinant(const Mat<Real, Dim>& m) {
  return dot(m[0], cofactors(m)[0]);
}

}  // namespace etr::detail
