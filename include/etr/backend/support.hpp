// What every layer shares: the index type, argument checks and the archive concept.
#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace etr {

using Index = std::ptrdiff_t;

/// Saves or restores what it is called with. A component lists its state in a member
/// `void serialize(etr::Archive auto& archive) { archive(first, second); }`.
template <class T>
concept Archive = requires(T& archive, double& number, Index& count) { archive(number, count); };

namespace detail {

template <std::floating_point Number>
[[gnu::noinline]] void append(std::string& joined, Number number) {
  std::array<char, 32> digits{};
  joined.append(digits.data(), std::to_chars(digits.data(), &digits.back(), number).ptr);
}

template <std::integral Number>
[[gnu::noinline]] void append(std::string& joined, Number number) {
  joined += std::to_string(number);
}

inline void append(std::string& joined, char letter) { joined += letter; }
[[gnu::noinline]] inline void append(std::string& joined, std::string_view words) {
  joined += words;
}

template <class T>
concept Printable = std::is_arithmetic_v<T> || std::convertible_to<T, std::string_view>;

/// Joins text and numbers. A number gets the fewest digits that read back exactly, in any locale.
template <Printable... Pieces>
std::string text(const Pieces&... pieces) {
  std::string joined;
  (append(joined, pieces), ...);
  return joined;
}

/// Reports a caller's mistake.
template <Printable... Pieces>
[[noreturn, gnu::noinline, gnu::cold]] void refuse(const Pieces&... message) {
  throw std::invalid_argument(text(message...));
}

template <Printable... Pieces>
void require(bool condition, const Pieces&... message) {
  if (!condition) refuse(message...);
}

}  // namespace detail
}  // namespace etr
