// Numbers and names as the writers put them.
#pragma once

#include "etr/core/space.hpp"
#include "etr/core/words.hpp"
#include "etr/io/text/encoding.hpp"

namespace etr::detail {

/// With that many decimals, in any locale, and never as minus zero.
inline std::string decimal(double value, int decimals) {
  std::array<char, 400> digits{};
  const std::string result(
      digits.data(),
      std::to_chars(digits.data(), &digits.back(), value, std::chars_format::fixed, decimals).ptr);
  return result.find_first_not_of("-0.") == std::string::npos ? without(result, "-") : result;
}

inline std::string significant(double value, int figures) {
  std::array<char, 40> digits{};
  return {
      digits.data(),
      std::to_chars(digits.data(), &digits.back(), value, std::chars_format::general, figures).ptr};
}

template <int Size>
std::string coordinates(const Point<Size>& point, int decimals) {
  std::string result;
  for (const double x : point.entries) result += (result.empty() ? "" : " ") + decimal(x, decimals);
  return result;
}

inline std::string joined_by(const std::vector<std::string>& words, std::string_view separator) {
  std::string result;
  for (const std::string& word : words)
    result += text(&word == words.data() ? "" : separator, word);
  return result;
}

/// For text in XML and HTML.
inline std::string escaped(std::string_view words) {
  std::string result;
  for (const char c : printable(words)) {
    const bool special = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    result += special ? text("&#", static_cast<int>(c), ';') : text(c);
  }
  return result;
}

/// For formats that have no way to quote: a short word of letters, digits and a few marks.
inline std::string plain_word(std::string_view words) {
  std::string result(words.substr(0, 40));
  for (char& c : result) {
    if (!is_letter(c) && !is_digit(c) && c != '-' && c != '.') c = '_';
  }
  return result;
}

}  // namespace etr::detail
