// Messages made of text and numbers, and the checks of arguments that throw them.
#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

#include "etr/core/index.hpp"

namespace etr::detail {

template <class T>
concept Printable = std::is_arithmetic_v<T> || std::convertible_to<T, std::string_view>;

/// Refers to one piece of a text. With its type erased, each message adds little to compile.
class Printed {
 public:
  template <Printable Value>
  explicit Printed(const Value* value)
      : value_(static_cast<const void*>(value)), append_(append<Value>) {}

  /// A literal, of whatever length.
  template <std::size_t Length>
  explicit Printed(const char (*letters)[Length])  // NOLINT(*-avoid-c-arrays)
      : value_(letters), append_(append_literal) {}

  [[gnu::noinline]] static std::string join(std::initializer_list<Printed> pieces) {
    std::string joined;
    for (const Printed& piece : pieces) piece.append_(joined, piece.value_);
    return joined;
  }

  [[noreturn, gnu::noinline, gnu::cold]] static void raise(std::initializer_list<Printed> pieces) {
    throw std::invalid_argument(join(pieces));
  }

 private:
  static void append_literal(std::string& joined, const void* letters) {
    joined += static_cast<const char*>(letters);
  }

  template <Printable Value>
  static void append(std::string& joined, const void* address) {
    const Value& value = *static_cast<const Value*>(address);
    if constexpr (std::is_arithmetic_v<Value> && !std::same_as<Value, char>) {
      std::array<char, 32> digits{};
      const char* const end = std::to_chars(digits.data(), &digits.back(), +value).ptr;
      joined.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
    } else {
      joined += value;
    }
  }

  const void* value_;
  void (*append_)(std::string&, const void*);
};

/// Joins text and numbers. A number gets the fewest digits that read back exactly, in any locale.
template <Printable... Pieces>
std::string text(const Pieces&... pieces) {
  return Printed::join({Printed(&pieces)...});
}

/// Reports a caller's mistake.
template <Printable... Pieces>
[[noreturn]] void refuse(const Pieces&... message) {
  Printed::raise({Printed(&message)...});
}

template <Printable... Pieces>
void require(bool condition, const Pieces&... message) {
  if (!condition) [[unlikely]]
    Printed::raise({Printed(&message)...});
}

}  // namespace etr::detail
