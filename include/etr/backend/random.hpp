// Counter-based random numbers: each is a pure function of a seed and a position, so neither the
// number of threads nor the order of work can change it.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "etr/backend/lanes.hpp"

namespace etr {
namespace detail {

/// Threefry-2x64 with 13 rounds (Salmon, Moraes, Dror and Shaw, 2011). It needs no multiplication,
/// so it vectorises on every processor.
template <Word Bits>
ETR_INLINE std::array<Bits, 2> threefry(std::array<std::uint64_t, 2> key, Bits a, Bits b) {
  constexpr std::array<unsigned, 8> rotations{16, 42, 12, 31, 16, 32, 24, 21};
  const std::array<std::uint64_t, 3> keys{key[0], key[1], key[0] ^ key[1] ^ 0x1BD11BDAA9FC1A22U};
  a += keys[0];
  b += keys[1];
  ETR_UNROLL
  for (unsigned round = 0; round < 13; ++round) {
    a += b;
    b = ((b << rotations[round % 8]) | (b >> (64 - rotations[round % 8]))) ^ a;
    if (round % 4 == 3) {
      const unsigned injection = round / 4 + 1;
      a += keys[injection % 3];
      b += keys[(injection + 1) % 3] + injection;
    }
  }
  return {a, b};
}

/// A uniform number strictly between 0 and 1, from the top 52 bits.
template <Numeric Real, Word Bits>
ETR_INLINE Real unit_interval(Bits bits) {
  return std::bit_cast<Real>((bits >> 12U) | 0x3FF0000000000000U) - (1 - 0x1p-53);
}

}  // namespace detail

/// An immutable table of random numbers, which can be split into independent tables.
class RandomStream {
 public:
  explicit RandomStream(std::uint64_t seed) : key_{seed, 0} {}

  [[nodiscard]] RandomStream split(std::integral auto label) const {
    RandomStream child = *this;
    child.key_ = detail::threefry(key_, static_cast<std::uint64_t>(label), ~std::uint64_t{0});
    return child;
  }

  /// Two words for each position and attempt.
  template <detail::Word Bits>
  [[nodiscard]] ETR_INLINE std::array<Bits, 2> bits(Bits position, std::uint64_t attempt) const {
    return detail::threefry(key_, position, Bits{} + attempt);
  }

  /// Uniform between 0 and 1, both excluded.
  [[nodiscard]] double uniform(std::integral auto position) const {
    return detail::unit_interval<double>(bits(static_cast<std::uint64_t>(position), 0)[0]);
  }

 private:
  std::array<std::uint64_t, 2> key_;
};

}  // namespace etr
