// The built-in solids. The Platonic and Archimedean ones come from Wythoff's construction: each is
// the orbit of one point under a reflection group, or under its rotations.
#pragma once

#include <numbers>
#include <optional>

#include "etr/geometry/shape.hpp"

namespace etr {
namespace detail {

struct Uniform {
  std::string_view name;
  int branch;       // the group's Coxeter diagram is [branch, 3]
  Point<3> ringed;  // 1 for each mirror that the point is off
  bool snub = false;
};

inline constexpr std::array<Uniform, 18> uniform_solids{{
    {"tetrahedron", 3, {1, 0, 0}},
    {"cube", 4, {1, 0, 0}},
    {"octahedron", 4, {0, 0, 1}},
    {"dodecahedron", 5, {1, 0, 0}},
    {"icosahedron", 5, {0, 0, 1}},
    {"truncated-tetrahedron", 3, {1, 1, 0}},
    {"cuboctahedron", 4, {0, 1, 0}},
    {"truncated-cube", 4, {1, 1, 0}},
    {"truncated-octahedron", 4, {0, 1, 1}},
    {"rhombicuboctahedron", 4, {1, 0, 1}},
    {"truncated-cuboctahedron", 4, {1, 1, 1}},
    {"snub-cube", 4, {1, 1, 1}, true},
    {"icosidodecahedron", 5, {0, 1, 0}},
    {"truncated-dodecahedron", 5, {1, 1, 0}},
    {"truncated-icosahedron", 5, {0, 1, 1}},
    {"rhombicosidodecahedron", 5, {1, 0, 1}},
    {"truncated-icosidodecahedron", 5, {1, 1, 1}},
    {"snub-dodecahedron", 5, {1, 1, 1}, true},
}};

/// The point that three rotations each move by 1, by Newton's method.
inline Point<3> snub_point(const std::array<Linear<3>, 3>& rotations, Point<3> point) {
  for (int step = 0; step < 30; ++step) {
    Linear<3> gradients{};
    Point<3> excess{};
    for (int k = 0; k < 3; ++k) {
      const Linear<3> move = rotations[k] - identity<3>();
      excess[k] = dot(move * point, move * point) - 1;
      gradients[k] = 2.0 * transposed_times(move, move * point);
    }
    point -= transposed_times(inverse(gradients), excess);
  }
  return point;
}

inline Cloud<3> wythoff_vertices(const Uniform& solid) {
  const double lean = -std::cos(pi / solid.branch);
  const Linear<3> mirrors = upper_root<3>({1, lean, 0, lean, 1, -0.5, 0, -0.5, 1});
  std::array<Linear<3>, 3> moves{};
  for (int k = 0; k < 3; ++k) moves[k] = identity<3>() - 2.0 * outer(mirrors[k], mirrors[k]);
  Cloud<3> orbit{0.5 * transposed_times(inverse(mirrors), solid.ringed)};
  if (solid.snub) {
    moves = {moves[0] * moves[1], moves[1] * moves[2], moves[2] * moves[0]};
    orbit[0] = snub_point(moves, orbit[0]);
  }
  for (std::size_t i = 0; i < orbit.size(); ++i) {
    for (const Linear<3>& move : moves) {
      const Point<3> image = move * orbit[i];
      if (norm(orbit[farthest(orbit, image)] - image) > 1e-6) orbit.push_back(image);
    }
  }
  return orbit;
}

}  // namespace detail

inline std::vector<std::string> solid_names() {
  std::vector<std::string> names{"sphere", "triangular-bipyramid"};
  for (const detail::Uniform& uniform : detail::uniform_solids) names.emplace_back(uniform.name);
  return names;
}

/// One of solid_names(), with edges of length 1. Empty for any other name.
inline std::optional<Shape<3>> solid(std::string_view name) {
  if (name == "sphere") return sphere();
  if (name == "triangular-bipyramid") {
    const double r = 1 / std::numbers::sqrt3;
    const double h = std::sqrt(2.0 / 3);
    return convex_hull(
        Points<3>{{r, -r / 2, -r / 2, 0, 0}, {0, 0.5, -0.5, 0, 0}, {0, 0, 0, h, -h}});
  }
  for (const detail::Uniform& uniform : detail::uniform_solids) {
    if (uniform.name == name) return convex_hull(to_eigen(wythoff_vertices(uniform)));
  }
  return std::nullopt;
}

}  // namespace etr
