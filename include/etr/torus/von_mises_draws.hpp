// Exact von Mises draws in SIMD lanes, by the ratio of uniforms for the tangent of half the angle.
// A point (u, v), uniform in a box, is accepted where r log r + 2 kappa v^2 <= 0 for r = u^2 + v^2,
// and then the angle is that of (u + iv)^2. About 70% are accepted, whatever kappa is.
#pragma once

#include <numbers>
#include <span>

#include "etr/core/checks.hpp"
#include "etr/core/elementary.hpp"
#include "etr/core/random.hpp"

namespace etr::detail {

/// No accepted |v| is above 1 / sqrt(max(2 e kappa, 1 + 2 kappa)). Halving the bits of a number
/// gives its inverse root within a range of 6.1%, and the factor lifts that range above the truth.
template <Numeric Real>
ETR_INLINE Real box_height(Real kappa) {
  const Real narrowness = larger(2 * std::numbers::e * kappa, 1.0 + 2.0 * kappa);
  return 1.1548 *
         std::bit_cast<Real>(0x5FE4000000000000U - (std::bit_cast<BitsOf<Real>>(narrowness) >> 1U));
}

/// The top half of a word as a signed fraction, at the middle of its step of 2^-31.
template <Numeric Real>
ETR_INLINE Real signed_fraction(BitsOf<Real> word) {
  return std::bit_cast<Real>(((word >> 12U) & 0xFFFFFFFF00000U) ^ 0x4008000000080000U) - 3.0;
}

template <Numeric Real>
ETR_INLINE Phasor<Real> doubled_angle(Real u, Real v) {
  const Real scale = 2.0 * v / (u * u + v * v);
  return {1.0 - v * scale, u * scale};
}

/// The plain reference, which also settles the few lanes that draw_von_mises() cannot. Four words
/// make four points: two from their low halves, and then two from their high halves.
[[gnu::noinline]] inline Phasor<double> draw_von_mises_plain(Generator<std::uint64_t>& generator,
                                                             double kappa) {
  for (;;) {
    const std::array words{generator(), generator(), generator(), generator()};
    for (int k = 0; k < 4; ++k) {
      const unsigned shift = k < 2 ? 32 : 0;
      const double u = signed_fraction<double>(words[k % 2] << shift);
      const double v = signed_fraction<double>(words[2 + k % 2] << shift) * box_height(kappa);
      const double r = u * u + v * v;
      if (r * std::log(r) + 2 * kappa * v * v <= 0) return doubled_angle(u, v);
    }
  }
}

/// Two numbers of single precision in each lane, one for each half of a word.
using Pairs = float __attribute__((vector_size(sizeof(Lanes))));
using PairInts = std::int32_t __attribute__((vector_size(sizeof(Lanes))));

ETR_INLINE Pairs paired(Lanes x) {
  // The top of a double, with its exponent rebiased, is the float just below it.
  const LaneBits bits = (std::bit_cast<LaneBits>(x) >> 29U) - (std::uint64_t{1023 - 127} << 23U);
  return std::bit_cast<Pairs>(bits | (bits << 32U));
}

/// 2^62 (r log r + 2 kappa v^2), with a Chebyshev polynomial for the logarithm of r's mantissa.
/// Wherever it is near 0, it is within `rough_error` of the truth.
ETR_INLINE Pairs rough_excess(LaneBits u_bits, LaneBits v_bits, Pairs height_squared,
                              Pairs steepness) {
  constexpr float ln2 = std::numbers::ln2_v<float>;
  const Pairs u = __builtin_convertvector(std::bit_cast<PairInts>(u_bits), Pairs);
  const Pairs w = __builtin_convertvector(std::bit_cast<PairInts>(v_bits), Pairs);
  const Pairs r = u * u + height_squared * (w * w);
  const auto bits = std::bit_cast<PairInts>(r);
  const Pairs m = std::bit_cast<Pairs>((bits & 0x7FFFFF) | 0x3F800000);
  // Read as an integer, a float is its exponent plus its mantissa.
  const Pairs sum = __builtin_convertvector(bits - ((127 + 62) << 23), Pairs);
  const Pairs logarithm =
      (ln2 - 1.93244319F) + (3.498906748F - ln2) * m + 0x1p-23F * ln2 * sum +
      m * m * ((-2.418999478F + 1.101739626F * m) + m * m * (-0.279001024F + 0.029808765F * m));
  return r * logarithm + steepness * (w * w);
}

inline constexpr float rough_error = 0x1p62F * 3e-5F;

/// The first accepted of each lane's four points.
struct RoughChoice {
  LaneBits u;  // in the top half
  LaneBits v;
  unsigned failed;    // a bit for each lane that accepted none
  unsigned doubtful;  // and for each that rounding may have misled
};

/// It has no comparisons, which the oldest instruction sets lack for words: sign bits serve
/// instead.
ETR_INLINE RoughChoice choose_point(Generator<LaneBits>& generator, Pairs height_squared,
                                    Pairs steepness) {
  const auto word = [](auto pairs) { return std::bit_cast<LaneBits>(pairs); };
  const auto signs = [&](LaneBits pairs) { return word(std::bit_cast<PairInts>(pairs) >> 31); };
  const std::array words{generator(), generator(), generator(), generator()};
  const Pairs first = rough_excess(words[0], words[2], height_squared, steepness);
  const Pairs second = rough_excess(words[1], words[3], height_squared, steepness);
  const LaneBits takes_first = signs(word(first));
  const LaneBits accepted = word(first) | word(second);
  const LaneBits takes_low = signs(accepted << 32U);
  const auto pick = [&](LaneBits a, LaneBits b) {
    const LaneBits both = (a & takes_first) | (b & ~takes_first);
    return ((both << 32U) & takes_low) | (both & ~takes_low);
  };
  constexpr float least = rough_error * rough_error;
  const LaneBits doubt = word(first * first - least) | word(second * second - least);
  return {pick(words[0], words[1]), pick(words[2], words[3]), sign_bits(~(accepted | takes_low)),
          sign_bits(doubt | (doubt << 32U))};
}

/// The most draws that draw_von_mises() takes at once. A block of chains then fits the first cache.
inline constexpr Index draw_block = 160;

template <std::semiregular Item>
using PerVector = std::array<Item, draw_block / lane_count>;

/// Draws an angle in each lane of the first `vectors`. Each loop is short, so that the processor
/// overlaps its iterations.
inline void draw_von_mises(Index vectors, PerVector<Generator<LaneBits>>& generators,
                           const PerVector<Lanes>& kappa, PerVector<Phasor<Lanes>>& angles) {
  // Not initialised, for speed: each entry is written before it is read.
  PerVector<Lanes> heights;
  PerVector<std::array<Pairs, 2>> shapes;
  PerVector<Generator<LaneBits>> before;
  PerVector<RoughChoice> choices;
  for (Index k = 0; k < vectors; ++k) {
    heights[k] = box_height(kappa[k]);
    const Lanes square = heights[k] * heights[k];
    shapes[k] = {paired(square + 1e-30), paired(2.0 * kappa[k] * square + 1e-30)};
  }
  for (Index k = 0; k < vectors; ++k) {
    // Member by member: GCC copies a struct in narrower pieces, which stalls the next load.
    before[k] = {generators[k].first, generators[k].second};
    choices[k] = choose_point(generators[k], shapes[k][0], shapes[k][1]);
  }
  for (Index k = 0; k < vectors; ++k) {
    angles[k] = doubled_angle(signed_fraction<Lanes>(choices[k].u),
                              signed_fraction<Lanes>(choices[k].v) * heights[k]);
    for (unsigned left = choices[k].failed | choices[k].doubtful; left != 0; left &= left - 1) {
      const int lane = std::countr_zero(left);
      const auto& start = (choices[k].doubtful >> lane & 1U) != 0 ? before[k] : generators[k];
      Generator<std::uint64_t> own{start.first[lane], start.second[lane]};
      const Phasor<double> angle = draw_von_mises_plain(own, kappa[k][lane]);
      angles[k].cos[lane] = angle.cos;
      angles[k].sin[lane] = angle.sin;
      generators[k].first[lane] = own.first;
      generators[k].second[lane] = own.second;
    }
  }
}

/// A generator for each position of the stream from `first` on.
inline void seed_lanes(const RandomStream& stream, Index first, Index vectors,
                       PerVector<Generator<LaneBits>>& generators) {
  LaneBits positions{};
  for (int lane = 0; lane < lane_count; ++lane) positions[lane] = first + lane;
  for (Index k = 0; k < vectors; ++k, positions += lane_count)
    generators[k] = Generator<LaneBits>::at(stream, positions);
}

/// Draws angles that share one concentration. `cosines` may be empty.
inline void draw_alike(const RandomStream& stream, double kappa, std::span<double> cosines,
                       std::span<double> sines) {
  // Not initialised, for speed: each entry is written before it is read.
  PerVector<Generator<LaneBits>> generators;
  PerVector<Lanes> concentrations;
  PerVector<Phasor<Lanes>> angles;
  for (Index first = 0; first < std::ssize(sines); first += draw_block) {
    const Index count = std::min(draw_block, std::ssize(sines) - first);
    const Index vectors = (count + lane_count - 1) / lane_count;
    std::fill_n(concentrations.begin(), vectors, splat<Lanes>(kappa));
    seed_lanes(stream, first, vectors, generators);
    draw_von_mises(vectors, generators, concentrations, angles);
    for (Index i = 0; i < count; i += lane_count) {
      if (!cosines.empty()) store(angles[i / lane_count].cos, &cosines[first + i], count - i);
      store(angles[i / lane_count].sin, &sines[first + i], count - i);
    }
  }
}

}  // namespace etr::detail
