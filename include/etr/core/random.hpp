// Counter-based random numbers: each is a pure function of a seed and a position, so neither the
// number of threads nor the order of work can change it.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "etr/core/lanes.hpp"

namespace etr {

class RandomStream;

namespace detail {

template <Word Bits>
ETR_INLINE Bits rotated(Bits word, unsigned places) {
  return (word << places) | (word >> (64 - places));
}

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
    b = rotated(b, rotations[round % 8]) ^ a;
    if (round % 4 == 3) {
      const unsigned injection = round / 4 + 1;
      a += keys[injection % 3];
      b += keys[(injection + 1) % 3] + injection;
    }
  }
  return {a, b};
}

/// Xoroshiro128+ (Blackman and Vigna, 2018), for the many numbers that one chain needs. A word
/// costs a quarter of one from Threefry. The state must not be zero.
template <Word Bits>
struct Generator {
  Bits first;
  Bits second;

  /// The generator of that position in the stream.
  static Generator at(const RandomStream& stream, Bits position);

  ETR_INLINE Bits operator()() {
    const Bits word = first + second;
    second ^= first;
    first = rotated(first, 24) ^ second ^ (second << 16U);
    second = rotated(second, 37);
    return word;
  }
};

}  // namespace detail

/// An immutable table of random numbers, which can be split into independent tables.
class RandomStream {
 public:
  explicit RandomStream(std::uint64_t seed) : key_{seed, 0} {}

  [[nodiscard]] RandomStream split(std::integral auto label) const {
    RandomStream child = *this;
    child.key_ = words(static_cast<std::uint64_t>(label), ~std::uint64_t{0});
    return child;
  }

  [[nodiscard]] std::uint64_t word(std::integral auto position) const {
    return words(static_cast<std::uint64_t>(position), 0)[0];
  }

  /// Uniform between 0 and 1, both excluded.
  [[nodiscard]] double uniform(std::integral auto position) const {
    return std::bit_cast<double>((word(position) >> 12U) | 0x3FF0000000000000U) - (1 - 0x1p-53);
  }

 private:
  template <detail::Word Bits>
  friend struct detail::Generator;

  [[nodiscard, gnu::noinline]] std::array<std::uint64_t, 2> words(std::uint64_t position,
                                                                  std::uint64_t purpose) const {
    return detail::threefry(key_, position, purpose);
  }

  std::array<std::uint64_t, 2> key_;
};

template <detail::Word Bits>
detail::Generator<Bits> detail::Generator<Bits>::at(const RandomStream& stream, Bits position) {
  const auto& [first, second] = threefry(stream.key_, position, Bits{} + 1U);
  return {first, second | 1U};
}

}  // namespace etr
