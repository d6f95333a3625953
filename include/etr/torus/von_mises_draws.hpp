// Exact von Mises draws in SIMD lanes, by the ratio of uniforms for the tangent of half the angle.
// A point (u, v), uniform in a box, is accepted where r log r + 2 kappa v^2 <= 0 for r = u^2 + v^2,
// and then the angle is that of (u + iv)^2. At least 72% are accepted, whatever kappa is.
#pragma once

#include <span>
#include <utility>

#include "etr/backend/elementary.hpp"
#include "etr/backend/random.hpp"
#include "etr/backend/support.hpp"

namespace etr::detail {

/// The inverse square of a bound on the accepted v.
template <Numeric Real>
ETR_INLINE Real box_narrowness(Real kappa) {
  return larger(2 * std::numbers::e * kappa, 1.0 + 2.0 * kappa);
}

/// Two random words make two points: one from their low halves, and one from their high halves.
template <Word Bits>
ETR_INLINE std::array<Bits, 2> points_of(const std::array<Bits, 2>& words) {
  constexpr std::uint64_t low = 0xFFFFFFFFU;
  return {(words[0] << 32U) | (words[1] & low), (words[0] & ~low) | (words[1] >> 32U)};
}

/// u in (0, 1), and v in (-box, box).
template <Numeric Real, Word Bits>
ETR_INLINE std::array<Real, 2> coordinates_of(Bits point, Real box) {
  constexpr std::uint64_t one = 0x3FF0000000080000U;  // 1, and half a step of 2^-32
  return {std::bit_cast<Real>(((point >> 12U) & 0xFFFFFFFF00000U) | one) - 1.0,
          box * (std::bit_cast<Real>(((point << 32U) >> 12U) | one) * 2.0 - 3.0)};
}

inline bool is_accepted(std::uint64_t point, double kappa) {
  const auto [u, v] = coordinates_of(point, 1 / std::sqrt(box_narrowness(kappa)));
  return (u * u + v * v) * std::log(u * u + v * v) + 2 * kappa * v * v <= 0;
}

/// The plain reference for draw_von_mises(), with the same random numbers.
inline Phasor<double> draw_von_mises_plain(const RandomStream& stream, Index position,
                                           double kappa) {
  for (std::uint64_t attempt = 0;; ++attempt) {
    for (const std::uint64_t point :
         points_of(stream.bits(static_cast<std::uint64_t>(position), attempt))) {
      if (!is_accepted(point, kappa)) continue;
      const auto [u, v] = coordinates_of(point, 1 / std::sqrt(box_narrowness(kappa)));
      return {(u * u - v * v) / (u * u + v * v), 2 * u * v / (u * u + v * v)};
    }
  }
}

/// Two single-precision numbers in each lane, one for each point.
using Pairs = float __attribute__((vector_size(sizeof(Lanes))));
using PairBits = std::uint32_t __attribute__((vector_size(sizeof(Lanes))));

ETR_INLINE Pairs doubled(Lanes x) {
  // The top of a double, with its exponent rebiased, is the float just below it.
  const LaneBits bits =
      (std::bit_cast<LaneBits>(x + 1e-30) >> 29U) - (std::uint64_t{1023 - 127} << 23U);
  return std::bit_cast<Pairs>(bits | (bits << 32U));
}

/// r log r + 2 kappa v^2 for both points, in single precision and with a Chebyshev polynomial for
/// the logarithm. Wherever it is near 0, it is within `rough_error` of the truth.
ETR_INLINE Pairs rough_excess(const std::array<LaneBits, 2>& words, Pairs box_squared,
                              Pairs steepness) {
  const auto from_one = [](PairBits mantissa) {
    return std::bit_cast<Pairs>(mantissa | 0x3F800000U);
  };
  const Pairs u = from_one(std::bit_cast<PairBits>(words[0]) >> 9U) - (1 - 0x1p-24F);
  const Pairs w = from_one(std::bit_cast<PairBits>(words[1]) >> 9U) * 2.0F - 3.0F;
  const Pairs r = u * u + box_squared * (w * w);
  const auto bits = std::bit_cast<PairBits>(r);
  const Pairs exponent = std::bit_cast<Pairs>((bits >> 23U) | 0x4B000000U) - (0x1p23F + 127);
  const Pairs m = from_one(bits & 0x7FFFFFU);
  const Pairs square = m * m;
  const Pairs logarithm =
      (-1.93244319F + 3.498906748F * m + std::numbers::ln2_v<float> * exponent) +
      square * ((-2.418999478F + 1.101739626F * m) + square * (-0.279001024F + 0.029808765F * m));
  return r * logarithm + steepness * (w * w);
}

inline constexpr float rough_error = 2e-5F;

/// The halves of each lane are set where its two points are accepted.
[[gnu::noinline]] inline LaneBits exact_verdicts(const std::array<LaneBits, 2>& words,
                                                 const Lanes& kappa) {
  LaneBits verdicts{};
  for (int lane = 0; lane < lane_count; ++lane) {
    const auto [low, high] = points_of<std::uint64_t>({words[0][lane], words[1][lane]});
    verdicts[lane] = (is_accepted(low, kappa[lane]) ? 1U : 0U) |
                     (is_accepted(high, kappa[lane]) ? std::uint64_t{1} << 32U : 0U);
  }
  return verdicts;
}

/// The most draws that draw_von_mises() takes at once.
inline constexpr Index draw_block = 304;

template <std::semiregular Item>
using PerVector = std::array<Item, draw_block / lane_count>;

using DrawBlock = PerVector<Lanes>;

/// Draws an angle in each lane of the first `vectors`, at stream positions from `first` on. Vectors
/// with a lane left to draw wait for the next pass, so that hardly a branch hangs on chance. Each
/// loop is short, so that the processor overlaps its iterations.
inline void draw_von_mises(const RandomStream& stream, Index first, Index vectors,
                           const DrawBlock& kappa, DrawBlock& cosines, DrawBlock& sines) {
  // Not initialised, for speed: each entry is written before it is read.
  DrawBlock boxes;
  PerVector<std::array<Pairs, 2>> shapes;
  PerVector<std::array<LaneBits, 2>> words;
  PerVector<LaneBits> chosen;
  PerVector<LaneBits> drawn;
  PerVector<Index> waiting;
  LaneBits positions{};
  for (int lane = 0; lane < lane_count; ++lane) positions[lane] = first + lane;
  for (Index k = 0; k < vectors; ++k) {
    boxes[k] = inverse_root(box_narrowness(kappa[k]));
    shapes[k] = {doubled(boxes[k] * boxes[k]), doubled(2.0 * kappa[k] * (boxes[k] * boxes[k]))};
    chosen[k] = drawn[k] = LaneBits{};
    waiting[k] = k;
  }
  for (Index attempt = 0, left = vectors; left > 0; ++attempt) {
    for (Index w = 0; w < left; ++w) {
      words[w] =
          stream.bits(positions + static_cast<std::uint64_t>(waiting[w] * lane_count), attempt);
    }
    for (Index w = 0; w < left; ++w) {
      const Index k = waiting[w];
      const Pairs excess = rough_excess(words[w], shapes[k][0], shapes[k][1]);
      LaneBits verdicts = (std::bit_cast<LaneBits>(excess) >> 31U) & 0x100000001U;
      if (any(std::bit_cast<LaneBits>(excess * excess < rough_error * rough_error) != 0U))
          [[unlikely]] {
        verdicts = exact_verdicts(words[w], kappa[k]);
      }
      const auto [low, high] = points_of(words[w]);
      chosen[k] = drawn[k] != 0U ? chosen[k] : ((verdicts & 1U) != 0U ? low : high);
      drawn[k] |= verdicts;
    }
    for (Index w = 0, count = std::exchange(left, 0); w < count; ++w) {
      waiting[left] = waiting[w];
      left += any(drawn[waiting[w]] == 0U) ? 1 : 0;
    }
  }
  for (Index k = 0; k < vectors; ++k) {
    const auto [u, v] = coordinates_of(chosen[k], boxes[k]);
    const Lanes scale = 2.0 * v / (u * u + v * v);
    cosines[k] = 1.0 - v * scale;
    sines[k] = u * scale;
  }
}

/// Draws angles that share one concentration. `cosines` may be empty.
inline void draw_alike(const RandomStream& stream, double kappa, std::span<double> cosines,
                       std::span<double> sines) {
  // Not initialised, for speed: each entry is written before it is read.
  std::array<DrawBlock, 3> blocks;
  for (Index first = 0; first < std::ssize(sines); first += draw_block) {
    const Index count = std::min(draw_block, std::ssize(sines) - first);
    const Index vectors = (count + lane_count - 1) / lane_count;
    std::fill_n(blocks[0].begin(), vectors, splat<Lanes>(kappa));
    draw_von_mises(stream, first, vectors, blocks[0], blocks[1], blocks[2]);
    if (!cosines.empty()) std::memcpy(&cosines[first], blocks[1].data(), count * sizeof(double));
    std::memcpy(&sines[first], blocks[2].data(), count * sizeof(double));
  }
}

}  // namespace etr::detail
