// The curved shapes by their names, such as ellipsoid:3,2,1.
#pragma once

#include <variant>

#include "etr/geometry/curved.hpp"
#include "etr/io/text/reals.hpp"

namespace etr::detail {

inline constexpr std::array<std::string_view, 5> curved_forms{
    "ellipsoid:A,B,C", "ellipse:A,B", "superball:E", "superdisc:E", "cylinder:R,H"};

/// For a name in lower case. Empty if it is of no such shape.
inline std::optional<std::variant<Shape<2>, Shape<3>>> curved_shape_named(std::string_view name) {
  const std::string_view kind = name.substr(0, name.find(':'));
  const auto* const form = std::ranges::find(
      curved_forms, kind, [](std::string_view own) { return own.substr(0, own.find(':')); });
  if (form == curved_forms.end()) return std::nullopt;
  std::vector<double> given;
  for (const std::string_view word : words_of(name.substr(kind.size()), ":, ")) {
    const auto [end, error] = read_number(word, given.emplace_back());
    require(error == std::errc() && end == word.data() + word.size(), "'", word, "' in '", name,
            "' is no number");
  }
  require(std::ssize(given) == 1 + std::ranges::count(*form, ','), "'", name, "' needs the form ",
          *form);
  if (kind == "ellipsoid") return ellipsoid(given[0], given[1], given[2]);
  if (kind == "ellipse") return ellipse(given[0], given[1]);
  if (kind == "superball") return superball(given[0]);
  if (kind == "superdisc") return superdisc(given[0]);
  return cylinder(given[0], given[1]);
}

}  // namespace etr::detail
