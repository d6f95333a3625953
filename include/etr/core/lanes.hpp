// SIMD lanes. A kernel is a template over `Real`: with `Lanes` it serves one candidate in each
// lane, and with `double` a single candidate, on the host or in a CUDA thread.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#ifdef __FAST_MATH__
#error "etr relies on IEEE rounding and on NaN: compile this file without -ffast-math"
#endif

#ifdef __CUDACC__
#define ETR_KERNEL __host__ __device__ inline
#define ETR_OUTLINE __host__ __device__ inline
#define ETR_INLINE __host__ __device__ __forceinline__
#define ETR_UNROLL
#else
#define ETR_KERNEL inline
#define ETR_OUTLINE [[gnu::noinline]] inline
#define ETR_INLINE [[gnu::always_inline]] inline
#define ETR_UNROLL _Pragma("GCC unroll 24")
#if defined(__AVX__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#endif
#endif

namespace etr::detail {

ETR_INLINE bool any(bool mask) { return mask; }
ETR_INLINE double square_root(double x) { return std::sqrt(x); }

#ifdef __CUDACC__
inline constexpr int lane_count = 1;
using Lanes = double;
using LaneBits = std::uint64_t;
#else
#if defined(__AVX512DQ__)
inline constexpr int lane_count = 8;
#elif defined(__AVX__)
inline constexpr int lane_count = 4;
#else
inline constexpr int lane_count = 2;
#endif
using Lanes = double __attribute__((vector_size(8 * lane_count)));
using LaneBits = std::uint64_t __attribute__((vector_size(8 * lane_count)));
using LaneMask = decltype(Lanes{} < Lanes{});

/// Bit i is the top bit of lane i.
ETR_INLINE unsigned sign_bits(LaneBits words) {
#if defined(__AVX512DQ__)
  return _mm512_movepi64_mask(std::bit_cast<__m512i>(words));
#elif defined(__AVX__)
  return static_cast<unsigned>(_mm256_movemask_pd(std::bit_cast<__m256d>(words)));
#elif defined(__SSE2__)
  return static_cast<unsigned>(_mm_movemask_pd(std::bit_cast<__m128d>(words)));
#else
  return static_cast<unsigned>((words[0] >> 63U) | (words[1] >> 63U << 1U));
#endif
}

ETR_INLINE bool any(LaneMask mask) { return sign_bits(std::bit_cast<LaneBits>(mask)) != 0; }

/// Calls visit(lane) for each lane that is set, in order.
template <std::invocable<int> Visit>
ETR_INLINE void for_each_lane(LaneMask mask, const Visit& visit) {
  for (unsigned left = sign_bits(std::bit_cast<LaneBits>(mask)); left != 0; left &= left - 1)
    visit(std::countr_zero(left));
}

ETR_INLINE Lanes square_root(Lanes x) {
#if defined(__AVX512DQ__)
  return _mm512_maskz_sqrt_pd(0xff, x);
#elif defined(__AVX__)
  return _mm256_sqrt_pd(x);
#elif defined(__SSE2__)
  return _mm_sqrt_pd(x);
#else
  return Lanes{std::sqrt(x[0]), std::sqrt(x[1])};
#endif
}

/// 1 / sqrt(x), for positive x.
ETR_INLINE Lanes inverse_root(Lanes x) {
#if defined(__AVX512DQ__)
  Lanes root = _mm512_maskz_rsqrt14_pd(0xff, x);
  root += 0.5 * root * (1.0 - x * root * root);
  return root + 0.5 * root * (1.0 - x * root * root);
#else
  return 1.0 / square_root(x);
#endif
}
#endif

template <class T>
concept Numeric = std::same_as<T, double> || std::same_as<T, Lanes>;

template <class T>
concept Word = std::same_as<T, std::uint64_t> || std::same_as<T, LaneBits>;

template <Numeric Real>
using BitsOf = std::conditional_t<std::same_as<Real, double>, std::uint64_t, LaneBits>;

template <Numeric Real>
using Mask = decltype(Real{} < Real{});

template <Numeric Real>
inline constexpr int width = std::same_as<Real, double> ? 1 : lane_count;

template <Numeric Real>
ETR_INLINE Real splat(double x) {
  return x - Real{};
}

template <Numeric Real>
ETR_INLINE Real smaller(Real a, Real b) {
  return a < b ? a : b;
}

template <Numeric Real>
ETR_INLINE Real larger(Real a, Real b) {
  return a > b ? a : b;
}

template <Numeric Real>
ETR_INLINE Real magnitude(Real x) {
  return larger(x, -x);
}

/// Adding this leaves a number's nearest integer in the low bits of the sum.
inline constexpr double rounding_shift = 0x1.8p52;

template <Numeric Real>
ETR_INLINE Real nearest_integer(Real x) {
  return (x + rounding_shift) - rounding_shift;
}

/// Spare lanes repeat the first number, so that they cause no work of their own.
template <Numeric Real>
ETR_INLINE Real load(const double* source, std::ptrdiff_t available = width<Real>) {
  if constexpr (width<Real> == 1) {
    return *source;
  } else {
    if (available >= width<Real>) [[likely]] {
      Real whole{};
      std::memcpy(&whole, source, sizeof whole);
      return whole;
    }
    Real x = splat<Real>(*source);
    for (int i = 1; i < available; ++i) x[i] = source[i];
    return x;
  }
}

template <Numeric Real>
ETR_INLINE void store(Real x, double* target, std::ptrdiff_t available = width<Real>) {
  if constexpr (width<Real> == 1) {
    *target = x;
  } else if (available >= width<Real>) {
    std::memcpy(target, &x, sizeof x);
  } else {
    for (int i = 0; i < available; ++i) target[i] = x[i];
  }
}

/// Lane i holds value(i).
template <Numeric Real, std::invocable<int> Value>
ETR_INLINE Real gathered(const Value& value) {
  return [&]<int... Lane>(std::integer_sequence<int, Lane...>) {
    return Real{static_cast<double>(value(Lane))...};
  }(std::make_integer_sequence<int, width<Real>>{});
}

template <Numeric Real>
ETR_INLINE double lane_of(const Real& x, [[maybe_unused]] int lane) {
  if constexpr (width<Real> == 1) {
    return x;
  } else {
    return x[lane];
  }
}

template <Numeric Real>
ETR_INLINE double lane_sum(const Real& x) {
  double sum = lane_of(x, 0);
  ETR_UNROLL
  for (int lane = 1; lane < width<Real>; ++lane) sum += lane_of(x, lane);
  return sum;
}

}  // namespace etr::detail
