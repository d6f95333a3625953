// Lanes of single precision, for sums whose result is later worked out again in double.
#pragma once

#include <numbers>

#include "etr/core/elementary.hpp"

namespace etr::detail {

inline constexpr int float_count = 2 * lane_count;
using Floats = float __attribute__((vector_size(4 * float_count)));
using FloatMask = decltype(Floats{} < Floats{});
using Floats3 = std::array<Floats, 3>;

/// Bit i is set if lane i is below the limit.
ETR_INLINE unsigned lanes_below(Floats x, float limit) {
#if defined(__AVX512DQ__)
  return _mm512_cmp_ps_mask(x, _mm512_set1_ps(limit), _CMP_LT_OQ);
#elif defined(__AVX__)
  return static_cast<unsigned>(_mm256_movemask_ps(std::bit_cast<__m256>(x < limit)));
#elif defined(__SSE2__)
  return static_cast<unsigned>(_mm_movemask_ps(std::bit_cast<__m128>(x < limit)));
#else
  unsigned bits = 0;
  for (unsigned lane = 0; lane < float_count; ++lane) bits |= (x[lane] < limit ? 1U : 0U) << lane;
  return bits;
#endif
}

ETR_INLINE Floats load_floats(const float* source) {
  Floats x{};
  std::memcpy(&x, source, sizeof x);
  return x;
}

ETR_INLINE void store_floats(Floats x, float* target) { std::memcpy(target, &x, sizeof x); }

/// Stores the chosen lanes side by side. It may overwrite a whole vector.
ETR_INLINE void store_chosen(Floats x, unsigned chosen, float* target) {
#if defined(__AVX512DQ__)
  store_floats(_mm512_maskz_compress_ps(static_cast<__mmask16>(chosen), x), target);
#else
  for (; chosen != 0; chosen &= chosen - 1) *target++ = x[std::countr_zero(chosen)];
#endif
}

/// 0, 1, 2 and so on.
ETR_INLINE Floats lane_numbers() {
  return []<int... Lane>(std::integer_sequence<int, Lane...>) {
    return Floats{static_cast<float>(Lane)...};
  }(std::make_integer_sequence<int, float_count>{});
}

ETR_INLINE double total(Floats x) {
  // Shuffles, since a cast to an array would keep the caller's sum in memory.
  const auto sums = [x]<int... Part>(std::integer_sequence<int, Part...>) {
    return (... +
            __builtin_shufflevector(x, x, 4 * Part, 4 * Part + 1, 4 * Part + 2, 4 * Part + 3));
  }(std::make_integer_sequence<int, float_count / 4>{});
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

ETR_INLINE Floats least_of(Floats a, Floats b) { return a < b ? a : b; }
ETR_INLINE Floats greatest_of(Floats a, Floats b) { return a > b ? a : b; }

ETR_INLINE Floats dot(const Floats3& a, const Floats3& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

ETR_INLINE Floats3 cross(const Floats3& a, const Floats3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// 1 / sqrt(x), for positive x.
ETR_INLINE Floats inverse_root(Floats x) {
#if defined(__AVX512DQ__)
  const Floats root = _mm512_maskz_rsqrt14_ps(0xffff, x);
  return root * (1.5F - 0.5F * root * (x * root));
#elif defined(__AVX__)
  return 1.0F / Floats(_mm256_sqrt_ps(x));
#elif defined(__SSE2__)
  return 1.0F / Floats(_mm_sqrt_ps(x));
#else
  for (int lane = 0; lane < float_count; ++lane) x[lane] = 1 / std::sqrt(x[lane]);
  return x;
#endif
}

template <std::size_t Terms>
ETR_INLINE Floats polynomial(const std::array<float, Terms>& terms, Floats x) {
  Floats sum = terms[Terms - 1] - Floats{};
  ETR_UNROLL
  for (std::size_t k = 2; k <= Terms; ++k) sum = sum * x + terms[Terms - k];
  return sum;
}

/// The Taylor series of inverse_factorials(), with term k times first_factor * ratio^k.
template <std::size_t Terms>
constexpr std::array<float, Terms> float_series(int first, int stride, double ratio,
                                                double first_factor = 1) {
  const std::array<double, Terms> exact = inverse_factorials<Terms>(first, stride, ratio);
  std::array<float, Terms> rounded{};
  for (std::size_t k = 0; k < Terms; ++k) rounded[k] = static_cast<float>(first_factor * exact[k]);
  return rounded;
}

inline constexpr float float_rounding_shift = 0x1.8p23F;

/// 2^x, to 3e-6, for x from -126 to 126.
ETR_INLINE Floats power_of_two(Floats x) {
  using Words = std::uint32_t __attribute__((vector_size(sizeof(Floats))));
  constexpr auto series = float_series<6>(0, 1, std::numbers::ln2);
  const Floats shifted = x + float_rounding_shift;
  const Floats fraction = polynomial(series, x - (shifted - float_rounding_shift));
  return std::bit_cast<Floats>(std::bit_cast<Words>(fraction) +
                               (std::bit_cast<Words>(shifted) << 23U));
}

/// The cosine and the sine, to 1e-6.
ETR_INLINE std::array<Floats, 2> phasor_of_turns(Floats turns) {
  constexpr auto cosine = float_series<6>(0, 2, -pi * pi);
  constexpr auto sine = float_series<6>(1, 2, -pi * pi, pi);
  turns -= (turns + float_rounding_shift) - float_rounding_shift;
  const Floats c = polynomial(cosine, turns * turns);
  const Floats s = turns * polynomial(sine, turns * turns);
  return {(c - s) * (c + s), 2.0F * c * s};
}

}  // namespace etr::detail
