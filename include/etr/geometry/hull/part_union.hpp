// The volume of a union of convex parts.
#pragma once

#include "etr/geometry/hull/ball_union.hpp"
#include "etr/geometry/hull/cell.hpp"
#include "etr/geometry/hull/faceting.hpp"

namespace etr::detail {

struct UnionVolume {
  double value;
  double accuracy;  // relative
};

template <int Dim>
double part_volume(const Part<Dim>& part, const Polytope<Dim>& hull) {
  return part.curve ? curved_volume(part) : hull.volume_grown_by(part.radius);
}

/// Leaves of the pieces what lies outside a polyhedron.
inline void subtract(std::vector<ConvexCell>& pieces, const Polytope<3>& other, double size) {
  for (ConvexCell& piece : std::exchange(pieces, {})) {
    std::vector<ConvexCell> outside;
    ConvexCell rest = piece;
    for (std::size_t f = 0; f < other.faces.size() && !rest.faces.empty(); ++f) {
      const Point<3>& normal = other.normals[f];
      auto [below, above] =
          rest.cut({normal, dot(normal, other.vertices[other.faces[f][0]])}, 1e-13 * size);
      rest = std::move(below);
      if (!above.faces.empty()) outside.push_back(std::move(above));
    }
    if (rest.volume() < 1e-14 * size * size * size) outside = {std::move(piece)};
    pieces.insert(pieces.end(), outside.begin(), outside.end());
  }
}

/// Whether a face of the first has all of the second in front of it.
inline bool faces_away(const Polytope<3>& a, const Polytope<3>& b, double tolerance) {
  for (std::size_t f = 0; f < a.faces.size(); ++f) {
    if (support(b.vertices, -a.normals[f]) + dot(a.normals[f], a.vertices[a.faces[f][0]]) <
        tolerance)
      return true;
  }
  return false;
}

/// Exact: each polyhedron counts with what the earlier ones leave of it. Empty if that falls into
/// too many pieces.
inline std::optional<double> polyhedra_volume(const std::vector<Polytope<3>>& hulls, double size) {
  double work = 0;
  double sum = 0;
  for (std::size_t i = 0; i < hulls.size(); ++i) {
    std::vector<ConvexCell> pieces{ConvexCell::of(hulls[i])};
    for (std::size_t j = 0; j < i; ++j) {
      if (faces_away(hulls[j], hulls[i], 1e-13 * size) ||
          faces_away(hulls[i], hulls[j], 1e-13 * size))
        continue;
      for (const ConvexCell& piece : pieces)
        work += static_cast<double>(piece.faces.size() * hulls[j].faces.size());
      if (work > 1e8) return std::nullopt;
      subtract(pieces, hulls[j], size);
    }
    for (const ConvexCell& piece : pieces) sum += piece.volume();
  }
  return sum;
}

/// In the plane, from prisms on the polygons.
inline std::optional<double> polyhedra_volume(const std::vector<Polytope<2>>& hulls, double size) {
  std::vector<Polytope<3>> prisms;
  for (const Polytope<2>& hull : hulls) {
    Polytope<3>& prism = prisms.emplace_back();
    const int count = static_cast<int>(hull.vertices.size());
    prism.normals = {{0, 0, -1}, {0, 0, 1}};
    prism.faces.resize(2);
    for (int k = 0; k < count; ++k) {
      for (int end = 0; end < 2; ++end) {
        prism.vertices.push_back(joined(hull.vertices[k], Point<1>{end * size}));
        prism.faces[end].push_back(2 * k + end);
      }
      const int next = 2 * ((k + 1) % count);
      prism.normals.push_back(joined(hull.normals[k], Point<1>{}));
      prism.faces.push_back({2 * k, next, next + 1, 2 * k + 1});
    }
  }
  const std::optional<double> volume = polyhedra_volume(prisms, size);
  return volume ? std::optional(*volume / size) : std::nullopt;
}

/// A part between many of its tangent planes, as lines along the last axis meet it.
template <int Dim>
struct Chords {
  Point<Dim> centre;
  double reach = 0;
  Cloud<Dim> normals;
  std::vector<double> levels{};

  Chords(const Part<Dim>& part, const Polytope<Dim>& hull, const Linear<Dim>& frame)
      : centre(frame * mean(hull.vertices)), normals(even_directions<Dim>(1000)) {
    normals.insert(normals.end(), hull.normals.begin(), hull.normals.end());
    for (Point<Dim>& normal : normals) {
      const Point<Dim> point =
          frame * (support_point(hull.vertices, part, normal) + part.radius * normal);
      normal = frame * normal;
      levels.push_back(dot(normal, point));
      reach = std::max(reach, 1.02 * norm(point - centre));
    }
  }

  /// Where the line enters and leaves. It misses if those are the wrong way round.
  [[nodiscard]] std::array<double, 2> along(const Point<Dim - 1>& line) const {
    if (norm(line - slice<0, Dim - 1>(centre)) > reach) return {1, 0};
    std::array ends{centre[Dim - 1] - reach, centre[Dim - 1] + reach};
    for (std::size_t k = 0; k < normals.size() && ends[0] < ends[1]; ++k) {
      const double at =
          (levels[k] - dot(slice<0, Dim - 1>(normals[k]), line)) / normals[k][Dim - 1];
      if (normals[k][Dim - 1] > 0) ends[1] = std::min(ends[1], at);
      if (normals[k][Dim - 1] < 0) ends[0] = std::max(ends[0], at);
    }
    return ends;
  }
};

/// The share of the parts' total volume that their union has, from evenly spread lines. Most of the
/// error is the same in both, and cancels.
template <int Dim>
double uncovered_share(const std::vector<Part<Dim>>& parts, const std::vector<Polytope<Dim>>& hulls,
                       double size) {
  constexpr int lines = 30'000;
  const Linear<Dim> frame = rotation_by(slice<0, 2 * Dim - 3>(Point<3>{0.5381, 0.3197, 0.7799}));
  std::vector<Chords<Dim>> all;
  all.reserve(parts.size());
  for (std::size_t k = 0; k < parts.size(); ++k) all.emplace_back(parts[k], hulls[k], frame);
  double total = 0;
  double covered = 0;
  for (int k = 0; k < lines; ++k) {
    const Point<2> place{2 * (k + 0.5) / lines - 1, 2 * std::fmod(k * std::numbers::phi, 1) - 1};
    std::vector<std::array<double, 2>> chords;
    for (const Chords<Dim>& own : all) {
      const std::array<double, 2> ends = own.along(size * slice<0, Dim - 1>(place));
      if (ends[0] < ends[1]) chords.push_back(ends);
    }
    std::sort(chords.begin(), chords.end());
    double reached = -2 * size;
    for (const auto& [from, to] : chords) {
      total += to - from;
      covered += std::max(0.0, to - std::max(from, reached));
      reached = std::max(reached, to);
    }
  }
  return total > 0 ? covered / total : 1;
}

/// The parts lie within `size` of the origin.
template <int Dim>
UnionVolume volume_of_union(const std::vector<Part<Dim>>& parts,
                            const std::vector<Polytope<Dim>>& hulls, double size) {
  constexpr double exact = 1e-9;
  if (parts.size() == 1) return {part_volume(parts[0], hulls[0]), parts[0].curve ? 1e-3 : exact};
  Cloud<Dim> centres;
  std::vector<double> radii;
  bool curved = false;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    centres.insert(centres.end(), hulls[k].vertices.begin(), hulls[k].vertices.end());
    radii.push_back(parts[k].radius);
    curved = curved || parts[k].curve;
  }
  if (!curved && centres.size() == radii.size())
    return {union_volume(centres, radii), Dim == 2 ? exact : 1e-3};
  if (!curved && std::ranges::max(radii) == 0) {
    if (const std::optional<double> volume = polyhedra_volume(hulls, size)) return {*volume, exact};
  }
  double sum = 0;
  for (std::size_t k = 0; k < parts.size(); ++k) sum += part_volume(parts[k], hulls[k]);
  return {sum * uncovered_share(parts, hulls, size), Dim == 2 ? 1e-3 : 1e-2};
}

}  // namespace etr::detail
