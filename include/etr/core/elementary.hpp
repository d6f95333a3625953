// Elementary functions in SIMD lanes, by Taylor series on a reduced range. Each is accurate to a
// few units in the last place of 1.
#pragma once

#include <array>
#include <numbers>

#include "etr/core/lanes.hpp"

namespace etr::detail {

inline constexpr double pi = std::numbers::pi;
inline constexpr double two_pi = 2 * pi;

template <Numeric Real>
struct Phasor {
  Real cos;
  Real sin;
};

/// The even and the odd terms apart, which halves the wait for each product.
template <Numeric Real, std::size_t Terms>
ETR_INLINE Real horner(const std::array<double, Terms>& coefficients, Real x) {
  std::array<Real, 2> sums{};
  ETR_UNROLL
  for (std::size_t back = 1; back <= Terms; ++back) {
    Real& sum = sums[(Terms - back) % 2];
    const double term = coefficients[Terms - back];
    sum = back <= 2 ? splat<Real>(term) : sum * (x * x) + term;
  }
  return sums[1] * x + sums[0];
}

/// sign^k / (first + stride k)!
template <std::size_t Terms>
constexpr std::array<double, Terms> inverse_factorials(int first, int stride, double sign) {
  std::array<double, Terms> series{};
  double term = 1;
  int order = first;
  for (std::size_t k = 0; k < Terms; ++k) {
    series[k] = term;
    for (int step = 0; step < stride; ++step) term /= ++order;
    term *= sign;
  }
  return series;
}

/// For |angle| <= pi / 2.
template <Numeric Real>
ETR_INLINE Phasor<Real> small_phasor(Real angle) {
  constexpr auto cosine = inverse_factorials<11>(0, 2, -1);
  constexpr auto sine = inverse_factorials<11>(1, 2, -1);
  const Real square = angle * angle;
  return {horner(cosine, square), angle * horner(sine, square)};
}

/// The same angle, within half a turn of 0.
template <Numeric Real>
ETR_INLINE Real centred_turns(Real turns) {
  return turns - nearest_integer(turns);
}

template <Numeric Real>
ETR_INLINE Phasor<Real> phasor_of_turns(Real turns) {
  const auto [c, s] = small_phasor(pi * centred_turns(turns));
  return {(c - s) * (c + s), 2.0 * c * s};
}

/// The angle of (x, y) as a fraction of a turn, in [0, 1].
template <Numeric Real>
ETR_INLINE Real turns_of(Real x, Real y) {
  constexpr auto series = [] {
    std::array<double, 20> terms{};
    for (std::size_t k = 0; k < terms.size(); ++k) {
      terms[k] = (k % 2 == 0 ? 1.0 : -1.0) / (two_pi * static_cast<double>(2 * k + 1));
    }
    return terms;
  }();
  const Real low = smaller(magnitude(x), magnitude(y));
  const Real high = larger(magnitude(x), magnitude(y));
  const Mask<Real> shifted = low > (std::numbers::sqrt2 - 1) * high;
  const Real tangent = (shifted ? low - high : low) / (shifted ? low + high : high);
  Real turns = tangent * horner(series, tangent * tangent);
  turns = shifted ? turns + 0.125 : turns;
  turns = magnitude(y) > magnitude(x) ? 0.25 - turns : turns;
  turns = x < 0.0 ? 0.5 - turns : turns;
  return y < 0.0 ? 1.0 - turns : turns;
}

/// For x < 700. Arguments below -700 count as -700.
template <Numeric Real>
ETR_INLINE Real exponential(Real x) {
  if constexpr (width<Real> == 1) {
    return std::exp(x);
  } else {
    constexpr auto series = inverse_factorials<14>(0, 1, 1);
    const Real binary = larger(x, splat<Real>(-700)) * std::numbers::log2e;
    const Real shifted = binary + rounding_shift;
    const Real rest = (binary - (shifted - rounding_shift)) * std::numbers::ln2;
    const Real power = std::bit_cast<Real>((std::bit_cast<LaneBits>(shifted) + 1023U) << 52U);
    return horner(series, rest) * power;
  }
}

}  // namespace etr::detail
