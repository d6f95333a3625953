// What the words that name an atom can stand for, before its surroundings are looked at.
#pragma once

#include <cstdint>

#include "etr/io/text/text_file.hpp"
#include "etr/molecule/molecule.hpp"

namespace etr::detail {

enum class WordKind : std::uint8_t {
  symbol,         // the format promises an element
  label,          // most often a symbol or an atomic number, as in XYZ
  name,           // free, but it usually starts with the element
  indented_name,  // in PDB's columns, where that marks an element of one letter
  type,           // of a force field
};

struct Reading {
  int number;
  double doubt = 0;
  bool by_initial = false;  // the word has other letters, which were passed over
};

/// The first run of letters, after any digits.
inline std::string_view letters_of(std::string_view word) {
  while (!word.empty() && is_digit(word[0])) word.remove_prefix(1);
  return word.substr(0, std::find_if_not(word.begin(), word.end(), is_letter) - word.begin());
}

/// A lone pair, a ring's centre, a ghost, or a water model's extra site.
inline bool names_dummy(std::string_view word) {
  const std::string letters = lower_case(letters_of(word));
  return word.starts_with('*') || letters.starts_with("lp") || letters.starts_with("ep") ||
         letters.starts_with("dum") ||
         std::ranges::count(words_of("x xx du bq gh m mw drud"), letters) > 0;
}

/// CHARMM's and Amber's names for ions.
inline int ion_named(const std::string& letters, WordKind kind) {
  const Fields names = words_of("lit sod pot cal rub ces bar cad ip im");
  constexpr std::array numbers{3, 11, 19, 20, 37, 55, 56, 48, 11, 17};
  const auto found = std::ranges::find(names, letters);
  const bool known = found != names.end() && (letters.size() == 3 || kind == WordKind::type);
  return known ? numbers.at(found - names.begin()) : 0;
}

/// The doubts of a word's first two letters as a symbol, and of its first alone.
inline std::array<double, 2> doubts_of(std::string_view word, WordKind kind, bool capitalised) {
  const std::string letters = lower_case(letters_of(word));
  const bool halogen = letters.starts_with("cl") || letters.starts_with("br");
  if (letters.size() > 2) return halogen ? std::array{0.0, 0.3} : std::array{0.6, 0.0};
  if (kind == WordKind::label) return {0, word.size() == 2 ? 1 : 0.3};
  if (capitalised) return {0, kind == WordKind::type ? 0.5 : 1.5};
  // Many programs indent these too.
  if (halogen || letters == "si" || letters == "se" || kind == WordKind::name) return {0, 0.3};
  return {kind == WordKind::type ? 0.3 : 0.8, 0};
}

/// "CA" is calcium or a carbon, "SOD" is sodium or a sulfur, and "OW" can only be an oxygen.
inline std::vector<Reading> readings_of(std::string_view word, WordKind kind) {
  if (const std::optional<double> value = parse_number(word)) {
    const bool known = (kind == WordKind::label || kind == WordKind::symbol) && *value >= 1 &&
                       *value <= element_table.size() && *value == std::floor(*value);
    return known ? std::vector<Reading>{{static_cast<int>(*value)}} : std::vector<Reading>{};
  }
  const std::string_view letters = letters_of(word);
  const std::string lower = lower_case(letters);
  if (lower.empty() || lower.size() > 4 || lower == "opls") return {};
  const int whole = atomic_number(lower).value_or(0);
  const bool capitalised = lower.size() > 1 && letters[0] != lower[0] && letters[1] == lower[1];
  const bool spelt_out = capitalised && kind == WordKind::label;
  if (kind == WordKind::symbol || lower.size() == 1 || (spelt_out && whole != 0))
    return whole != 0 ? std::vector<Reading>{{whole}} : std::vector<Reading>{};
  std::vector<Reading> readings;
  const int ion = ion_named(lower, kind);
  if (ion != 0) readings.push_back({ion});
  const auto [of_pair, of_initial] = doubts_of(word, kind, capitalised);
  if (spelt_out && of_pair > 0) return readings;
  if (const auto pair = atomic_number(lower.substr(0, 2)); pair && *pair != ion)
    readings.push_back({*pair, of_pair});
  if (std::string_view("hbcnofpsi").find(lower[0]) != std::string_view::npos) {
    const double doubt = readings.empty() ? 0 : std::max(of_initial, ion != 0 ? 0.5 : 0);
    readings.push_back({atomic_number(lower.substr(0, 1)).value_or(0), doubt, true});
  }
  return readings;
}

/// From D and T, and from a label such as 13C. 2H is more often a second hydrogen.
inline int mass_number_in(std::string_view word, WordKind kind, int number) {
  const std::string letters = lower_case(letters_of(word));
  if (number == hydrogen)
    return static_cast<int>(letters == "d") * 2 + static_cast<int>(letters == "t") * 3;
  if (kind != WordKind::label || letters.empty() || atomic_number(letters) != number) return 0;
  const double before = parse_number(word.substr(0, word.size() - letters.size())).value_or(0);
  return std::abs(before - element(number).mass) < 2.5 ? static_cast<int>(before) : 0;
}

}  // namespace etr::detail
