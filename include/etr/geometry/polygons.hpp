// The built-in plane shapes.
#pragma once

#include <numbers>
#include <optional>

#include "etr/core/words.hpp"
#include "etr/geometry/shape.hpp"

namespace etr {

/// Its circumradius is 1.
inline Shape<2> regular_polygon(int sides) {
  detail::require(sides >= 3 && sides <= detail::most_vertices,
                  "a regular polygon needs from 3 to ", detail::most_vertices, " sides, but got ",
                  sides);
  Points<2> vertices(2, sides);
  for (int k = 0; k < sides; ++k) {
    const double angle = 2 * std::numbers::pi * k / sides;
    vertices(0, k) = std::cos(angle);
    vertices(1, k) = std::sin(angle);
  }
  return convex_hull(vertices);
}

inline std::vector<std::string> plane_shape_names() {
  return {"triangle", "square",   "pentagon",         "hexagon",    "heptagon",
          "octagon",  "enneagon", "decagon",          "hendecagon", "dodecagon",
          "disc",     "cairo",    "triangle-30-60-90"};
}

/// One of plane_shape_names(), or "polygon:N". Empty for any other name.
inline std::optional<Shape<2>> plane_shape(std::string_view name) {
  constexpr double root = std::numbers::sqrt3;
  if (name == "disc" || name == "disk" || name == "circle") return disc();
  if (name == "nonagon") return regular_polygon(9);
  if (name == "undecagon") return regular_polygon(11);
  if (name == "triangle-30-60-90") return polygon(Points<2>{{0, root, 0}, {0, 0, 1}});
  if (name == "cairo") {
    const double foot = (root - 1) / 2;
    return polygon(Points<2>{{-foot, foot, root / 2, 0, -root / 2},
                             {0, 0, root / 2, (root + 1) / 2, root / 2}});
  }
  if (constexpr std::string_view prefix = "polygon:"; name.starts_with(prefix)) {
    const std::string digits(name.substr(prefix.size()));
    detail::require(
        !digits.empty() && digits.size() < 10 && std::ranges::all_of(digits, detail::is_digit), "'",
        name, "' needs a number of sides, as in polygon:17");
    return regular_polygon(std::stoi(digits));
  }
  const std::vector<std::string> names = plane_shape_names();
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) return std::nullopt;
  return regular_polygon(3 + static_cast<int>(found - names.begin()));
}

}  // namespace etr
