// Splitting and comparing names.
#pragma once

#include <algorithm>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace etr::detail {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline char lower_case(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; }

inline bool is_letter(char c) { return lower_case(c) >= 'a' && lower_case(c) <= 'z'; }

inline std::string lower_case(std::string_view word) {
  std::string result(word);
  for (char& c : result) c = lower_case(c);
  return result;
}

inline std::string without(std::string_view word, std::string_view unwanted) {
  std::string result(word);
  std::erase_if(result, [&](char c) { return unwanted.find(c) != std::string_view::npos; });
  return result;
}

inline std::string_view trimmed(std::string_view word) {
  word.remove_prefix(std::min(word.find_first_not_of(" \t"), word.size()));
  return word.substr(0, word.find_last_not_of(" \t") + 1);
}

/// The pieces between separators, without empty ones.
inline std::vector<std::string_view> words_of(std::string_view line,
                                              std::string_view separators = " \t") {
  std::vector<std::string_view> words;
  words.reserve(8);
  const auto separates = [separators](char c) {
    return std::find(separators.begin(), separators.end(), c) != separators.end();
  };
  for (std::size_t start = 0, end = 0; start < line.size(); start = ++end) {
    while (end < line.size() && !separates(line[end])) ++end;
    if (end > start) words.push_back(line.substr(start, end - start));
  }
  return words;
}

/// Levenshtein's distance, ignoring case.
inline std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t swap = diagonal + (lower_case(letter) == lower_case(b[j]) ? 0 : 1);
      diagonal = std::exchange(row[j + 1], std::min({swap, row[j] + 1, row[j + 1] + 1}));
    }
  }
  return row.back();
}

/// "; did you mean 'NAME'?", or nothing if no name is near.
inline std::string suggestion(std::string_view typed, const std::vector<std::string>& names) {
  std::string_view nearest;
  std::size_t least = 2 + typed.size() / 3;
  for (const std::string& name : names) {
    const std::size_t distance = edit_distance(typed, name);
    if (distance < least) {
      least = distance;
      nearest = name;
    }
  }
  return nearest.empty() ? "" : "; did you mean '" + std::string(nearest) + "'?";
}

}  // namespace etr::detail
