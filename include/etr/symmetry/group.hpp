// Plane groups and space groups, by number and by symbol.
#pragma once

#include <memory>
#include <optional>
#include <span>

#include "etr/symmetry/operation.hpp"
#include "etr/symmetry/plane_group_table.hpp"
#include "etr/symmetry/space_group_table.hpp"

namespace etr {
namespace detail {

inline std::span<const Setting> settings_of(int dimension) {
  return dimension == 2 ? std::span<const Setting>(plane_group_table) : space_group_table;
}

/// What follows the colon: an origin choice, or the axes of a rhombohedral group.
inline std::string_view choice_of(std::string_view symbol) {
  return symbol.substr(std::min(symbol.find(':'), symbol.size() - 1) + 1);
}

/// "P21/n" for both "P 1 21/n 1" and "P 1 1 21/n".
inline std::string shortest_symbol(const Setting& setting) {
  const bool monoclinic = setting.number >= 3 && setting.number <= 15;
  std::string result;
  for (const std::string_view word : words_of(setting.symbol.substr(0, setting.symbol.find(':')))) {
    if (!monoclinic || word != "1") result += word;
  }
  return result;
}

/// The short symbol where that means this setting, and otherwise the full one.
inline std::string name_of(const Setting& setting) {
  const std::vector<std::string_view> words = words_of(setting.symbol);
  const bool along_b = words.size() == 4 && words[1] == "1" && words[3] == "1";
  return along_b ? shortest_symbol(setting) : without(setting.symbol, " ");
}

inline bool is_spelt(const Setting& setting, const std::string& spelling) {
  const auto matches = [&](std::string_view known) {
    // Older books write the cubic groups without the bar on the 3.
    return lower_case(known) == spelling ||
           (setting.number >= 200 && known.find("-3") != std::string_view::npos &&
            lower_case(without(known, "-")) == spelling);
  };
  return text(setting.number) == spelling || matches(shortest_symbol(setting)) ||
         matches(without(setting.symbol.substr(0, setting.symbol.find(':')), " ")) ||
         std::ranges::any_of(words_of(setting.others), matches);
}

/// In ASCII, from a symbol as it is printed: with subscripts, bars over digits, and long dashes.
inline std::string plain_symbol(std::string_view printed) {
  std::string plain;
  while (!printed.empty()) {
    const std::string_view three = printed.substr(0, 3);
    const bool bar =
        !plain.empty() && (printed.starts_with("\u0304") || printed.starts_with("\u0305"));
    std::size_t length = 3;
    if (three >= "\u2080" && three <= "\u2089" && three.size() == 3) {
      plain += static_cast<char>('0' + (static_cast<unsigned char>(three[2]) & 0xFU));
    } else if (three == "\u2212" || (three >= "\u2010" && three <= "\u2014")) {
      plain += '-';
    } else if (three == "\u2044" || three == "\u2215") {
      plain += '/';
    } else if (bar || printed.starts_with("\u00A0")) {
      plain.insert(plain.size() - (bar ? 1 : 0), 1, bar ? '-' : ' ');
      length = 2;
    } else {
      plain += printed[0];
      length = 1;
    }
    printed.remove_prefix(length);
  }
  return plain;
}

/// With no choice given, the origin is on a centre of inversion, and the axes are hexagonal.
inline const Setting* find_setting(int dimension, std::string_view symbol) {
  const std::string typed = lower_case(without(plain_symbol(symbol), " _(){}"));
  if (typed.empty()) return nullptr;
  const std::string spelling = typed.substr(0, typed.find(':'));
  const std::string_view choice = choice_of(typed);
  for (const Setting& setting : settings_of(dimension)) {
    const std::string offered = lower_case(choice_of(setting.symbol));
    const bool possible = is_digit(typed[0]) || typed[0] == lower_case(setting.symbol[0]);
    if (possible && (choice.empty() ? offered != "1" : offered == choice) &&
        is_spelt(setting, spelling)) {
      return &setting;
    }
  }
  return nullptr;
}

/// Plane groups are told from space groups by their lower-case letter.
inline bool names_plane_group(std::string_view symbol) {
  symbol = trimmed(symbol);
  return (symbol.starts_with('p') || symbol.starts_with('c')) && find_setting(2, symbol) != nullptr;
}

ETR_API const Setting& setting_named(int dimension, std::string_view symbol);

#ifdef ETR_DEFINE_SEARCHES
ETR_API const Setting& setting_named(int dimension, std::string_view symbol) {
  require(dimension == 2 || !names_plane_group(symbol), "'", symbol,
          "' is a plane group, but a space group is needed: those start with a capital letter");
  if (const Setting* setting = find_setting(dimension, symbol)) return *setting;
  const std::span<const Setting> settings = settings_of(dimension);
  const char* const kind = dimension == 2 ? "plane group" : "space group";
  require(symbol.find_first_not_of("-0123456789") != std::string_view::npos, "there is no ", kind,
          " '", symbol, "': they are numbered from 1 to ", settings.back().number);
  require(dimension == 3 || find_setting(3, symbol) == nullptr, "'", symbol,
          "' is a space group, but a plane group is needed");
  std::vector<std::string> names(settings.size());
  std::ranges::transform(settings, names.begin(), name_of);
  refuse("unknown ", kind, " '", symbol, "'",
         suggestion(without(plain_symbol(symbol), " _()"), names));
}
#endif

/// The numbers at the ends of a range such as 1-5. Empty for any other word.
inline std::optional<std::array<int, 2>> range_of(int dimension, std::string_view item) {
  const std::string plain = without(plain_symbol(item), " ");
  const std::vector<std::string_view> ends = words_of(plain, "-");
  if (ends.size() != 2 || !std::ranges::all_of(without(plain, "-"), is_digit) ||
      std::ranges::count(plain, '-') != 1)
    return std::nullopt;
  const std::array range{setting_named(dimension, ends[0]).number,
                         setting_named(dimension, ends[1]).number};
  require(range[0] <= range[1], "the range of groups '", item, "' runs backwards");
  return range;
}

}  // namespace detail

/// A crystallographic group in one setting. Copies are cheap.
template <int Dim>
  requires PlaneOrSpace<Dim>
class Group {
 public:
  /// From a symbol such as "p4g", "P21/c", "P 1 21/n 1", "R-3:R" or "Fddd:1", or from a number.
  explicit Group(std::string_view symbol)
      : setting_(&detail::setting_named(Dim, symbol)),
        operations_(std::make_shared<const std::vector<Operation<Dim>>>(
            detail::generate<Dim>(setting_->generators))) {}

  explicit Group(int number) : Group(detail::text(number)) {}

  [[nodiscard]] int number() const { return setting_->number; }

  /// Such as "P21/n". The constructor reads it back as the same setting.
  [[nodiscard]] std::string name() const { return detail::name_of(*setting_); }

  /// Such as "P 1 21/n 1".
  [[nodiscard]] std::string_view symbol() const { return setting_->symbol; }

  /// One for each copy in the conventional cell, the identity first.
  [[nodiscard]] const std::vector<Operation<Dim>>& operations() const { return *operations_; }
  [[nodiscard]] Index order() const { return std::ssize(*operations_); }

  /// Whether some copies are mirror images of others.
  [[nodiscard]] bool mirrors() const {
    return std::ranges::any_of(*operations_, [](const Operation<Dim>& operation) {
      return determinant(detail::linear_part(operation)) < 0;
    });
  }

  bool operator==(const Group& other) const { return setting_ == other.setting_; }

 private:
  const detail::Setting* setting_;
  std::shared_ptr<const std::vector<Operation<Dim>>> operations_;
};

using PlaneGroup = Group<2>;
using SpaceGroup = Group<3>;

/// Whether a list asks for the plane, by a lower-case symbol. Throws if it has space groups too.
inline bool names_plane_groups(std::string_view list) {
  const std::vector<std::string_view> items = detail::words_of(list, ",");
  const bool flat = std::ranges::any_of(items, detail::names_plane_group);
  for (const std::string_view item : items) {
    detail::require(!flat || !detail::trimmed(item).starts_with('P'), "'", item,
                    "' is a space group, and cannot be searched along with plane groups");
  }
  return flat;
}

/// Reads symbols, numbers and ranges such as 1-5, between commas. "all" is every group, "sohncke"
/// those that mirror nothing, and "common" the ten most usual for molecular crystals (in the plane,
/// all 17).
template <int Dim>
  requires PlaneOrSpace<Dim>
std::vector<Group<Dim>> groups(std::string_view list);

#ifdef ETR_DEFINE_SEARCHES
template <int Dim>
  requires PlaneOrSpace<Dim>
std::vector<Group<Dim>> groups(std::string_view list) {
  std::vector<Group<Dim>> result;
  const auto add = [&result](const Group<Dim>& group) {
    if (std::ranges::find(result, group) == result.end()) result.push_back(group);
  };
  for (const std::string_view item : detail::words_of(list, ",")) {
    const std::string word = detail::lower_case(detail::trimmed(item));
    if (const auto range = detail::range_of(Dim, item)) {
      for (int number = (*range)[0]; number <= (*range)[1]; ++number) add(Group<Dim>(number));
    } else if (word == "common" && Dim == 3) {
      for (const int number : {14, 2, 15, 19, 4, 61, 33, 9, 29, 5}) add(Group<Dim>(number));
    } else if (word == "all" || word == "common" || word == "sohncke") {
      for (int number = 1; number <= detail::settings_of(Dim).back().number; ++number) {
        const Group<Dim> group(number);
        if (word != "sohncke" || !group.mirrors()) add(group);
      }
    } else {
      const std::string hint = detail::suggestion(word, {"common", "sohncke"});
      detail::require(hint.empty() || detail::find_setting(Dim, item) != nullptr, "unknown group '",
                      item, "'", hint);
      add(Group<Dim>(detail::trimmed(item)));
    }
  }
  detail::require(!result.empty(), "the list of groups is empty");
  return result;
}
#endif

}  // namespace etr
