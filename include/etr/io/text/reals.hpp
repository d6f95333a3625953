// std::from_chars, also for the libraries that have it only for integers: libc++ before 20.
#pragma once

#include <charconv>
#include <cmath>
#include <cstdlib>
#include <memory>

#include "etr/core/checks.hpp"
#include "etr/core/words.hpp"

namespace etr::detail {

/// Takes "inf", "infinity" or "nan" off the front.
inline double take_special(std::string_view& rest) {
  for (const std::string_view word : {"infinity", "inf", "nan"}) {
    if (lower_case(rest.substr(0, word.size())) != word) continue;
    rest.remove_prefix(word.size());
    return word == "nan" ? NAN : HUGE_VAL;
  }
  return 0;
}

/// Takes an exponent, if there is one, off the front.
inline long take_exponent(std::string_view& rest) {
  if (rest.size() < 2 || lower_case(rest[0]) != 'e') return 0;
  const bool negative = rest[1] == '-';
  const std::size_t first = negative || rest[1] == '+' ? 2 : 1;
  std::size_t end = first;
  long power = 0;
  for (; end < rest.size() && is_digit(rest[end]); ++end)
    power = std::min(10 * power + (rest[end] - '0'), 1'000'000'000L);
  if (end > first) rest.remove_prefix(end);
  return negative ? -power : power;
}

/// The point goes into the exponent, so that the locale cannot mislead strtod.
inline std::from_chars_result real_by_strtod(std::string_view word, double& value) {
  const double sign = word.starts_with('-') ? -1 : 1;
  std::string_view rest = word.substr(sign < 0 ? 1 : 0);
  if (const double special = take_special(rest); special != 0) {
    value = std::copysign(special, sign);
    return {std::to_address(rest.begin()), {}};
  }
  std::string digits;
  long decimals = 0;
  for (bool pointed = false; !rest.empty() && (is_digit(rest[0]) || (rest[0] == '.' && !pointed));
       rest.remove_prefix(1)) {
    decimals += pointed ? 1 : 0;
    pointed = pointed || rest[0] == '.';
    if (rest[0] != '.') digits += rest[0];
  }
  if (digits.empty()) return {std::to_address(word.begin()), std::errc::invalid_argument};
  const double size =
      std::strtod(text(digits, 'e', take_exponent(rest) - decimals).c_str(), nullptr);
  const bool lost =
      std::isinf(size) || (size == 0 && digits.find_first_not_of('0') != std::string::npos);
  if (!lost) value = sign * size;
  return {std::to_address(rest.begin()), lost ? std::errc::result_out_of_range : std::errc()};
}

template <class Number>
  requires std::is_arithmetic_v<Number>
std::from_chars_result read_number(std::string_view word, Number& value) {
  const char* const first = std::to_address(word.begin());
  if constexpr (requires { std::from_chars(first, first, value); }) {
    return std::from_chars(first, std::to_address(word.end()), value);
  } else {
    double real = value;
    const std::from_chars_result result = real_by_strtod(word, real);
    value = static_cast<Number>(real);
    return result;
  }
}

}  // namespace etr::detail
