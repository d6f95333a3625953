// The closed surface of a solid, from the triangles of a mesh.
#pragma once

#include <map>

#include "etr/geometry/part.hpp"

namespace etr::detail {

using Triangle = std::array<int, 3>;

struct Surface {
  Cloud<3> vertices;
  std::vector<Triangle> triangles;  // anticlockwise from outside

  [[nodiscard]] Cloud<3> corners(const Triangle& own) const {
    return {vertices[own[0]], vertices[own[1]], vertices[own[2]]};
  }

  /// Its normal, times twice its area.
  [[nodiscard]] Point<3> area(const Triangle& own) const {
    return cross(vertices[own[1]] - vertices[own[0]], vertices[own[2]] - vertices[own[0]]);
  }

  /// The triangles at each edge, whose ends are in order.
  [[nodiscard]] std::map<std::array<int, 2>, std::vector<int>> edges() const {
    std::map<std::array<int, 2>, std::vector<int>> all;
    for (int t = 0; t < std::ssize(triangles); ++t) {
      for (int k = 0; k < 3; ++k) {
        const auto [low, high] = std::minmax(triangles[t][k], triangles[t][(k + 1) % 3]);
        all[{low, high}].push_back(t);
      }
    }
    return all;
  }

  /// 1 if the triangle runs along the edge from its first end, and otherwise -1.
  [[nodiscard]] int sense(int triangle, const std::array<int, 2>& edge) const {
    const Triangle& own = triangles[triangle];
    return own[(std::ranges::find(own, edge[0]) - own.begin() + 1) % 3] == edge[1] ? 1 : -1;
  }

  /// By the winding number, with van Oosterom and Strackee's solid angles. Shells may overlap.
  [[nodiscard]] bool encloses(const Point<3>& point) const {
    double half_angle = 0;
    for (const Triangle& own : triangles) {
      const Point<3> a = unit(vertices[own[0]] - point);
      const Point<3> b = unit(vertices[own[1]] - point);
      const Point<3> c = unit(vertices[own[2]] - point);
      half_angle += std::atan2(dot(a, cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a));
    }
    return std::abs(half_angle) > std::numbers::pi;
  }
};

/// For each point, the place of one that stands for all within `tolerance` of it.
inline std::vector<int> representatives(const Cloud<3>& points, double tolerance) {
  std::vector<double> keys;
  for (const Point<3>& point : points) keys.push_back(dot(point, Point<3>{0.5381, 0.3197, 0.7799}));
  std::vector<int> chosen(points.size());
  std::vector<int> kept;
  for (const int k : sorted_places(keys)) {
    chosen[k] = k;
    for (auto near = kept.rbegin(); near != kept.rend() && keys[*near] >= keys[k] - tolerance;
         ++near) {
      if (norm(points[*near] - points[k]) <= tolerance) chosen[k] = *near;
    }
    if (chosen[k] == k) kept.push_back(k);
  }
  return chosen;
}

/// Joins vertices that coincide, and drops those that no triangle has.
inline Surface welded(const Surface& given, double tolerance) {
  const std::vector<int> chosen = representatives(given.vertices, tolerance);
  std::vector<int> places(chosen.size(), -1);
  Surface surface;
  for (Triangle own : given.triangles) {
    for (int& corner : own) corner = chosen[corner];
    if (own[0] == own[1] || own[1] == own[2] || own[2] == own[0]) continue;
    for (int& corner : own) {
      if (places[corner] < 0) {
        places[corner] = static_cast<int>(surface.vertices.size());
        surface.vertices.push_back(given.vertices[corner]);
      }
      corner = places[corner];
    }
    surface.triangles.push_back(own);
  }
  return surface;
}

/// Turns the fewer triangles of each patch the way of the others, and all if they face inwards.
inline void orient(Surface& surface) {
  const auto edges = surface.edges();
  std::vector<int> signs(surface.triangles.size());
  std::vector<std::vector<std::array<int, 2>>> beside(signs.size());  // with 1 where they agree
  for (const auto& [edge, pair] : edges) {
    if (pair.size() != 2) continue;
    const int agrees = -surface.sense(pair[0], edge) * surface.sense(pair[1], edge);
    for (int k = 0; k < 2; ++k) beside[pair[k]].push_back({pair[1 - k], agrees});
  }
  double volume = 0;
  for (int seed = 0; seed < std::ssize(signs); ++seed) {
    if (signs[seed] != 0) continue;
    std::vector<int> patch{seed};
    int votes = signs[seed] = 1;
    for (std::size_t k = 0; k < patch.size(); ++k) {
      for (const auto& [other, agrees] : beside[patch[k]]) {
        if (signs[other] != 0) continue;
        votes += signs[other] = agrees * signs[patch[k]];
        patch.push_back(other);
      }
    }
    for (const int t : patch) {
      Triangle& own = surface.triangles[t];
      if ((signs[t] < 0) != (votes < 0)) std::swap(own[0], own[1]);
      volume += dot(surface.area(own), surface.vertices[own[0]] - surface.vertices[0]);
    }
  }
  for (Triangle& own : surface.triangles) {
    if (volume < 0) std::swap(own[0], own[1]);
  }
}

/// Throws unless each edge is run along as often one way as the other. One edge may meet several
/// shorter ones.
inline void check_closed(const Surface& surface, double tolerance) {
  std::map<std::array<int, 2>, int> loose;
  std::vector<int> ends;
  for (const auto& [edge, triangles] : surface.edges()) {
    int sum = 0;
    for (const int t : triangles) sum += surface.sense(t, edge);
    if (sum == 0) continue;
    loose[edge] = sum;
    ends.insert(ends.end(), edge.begin(), edge.end());
  }
  std::map<std::array<int, 2>, int> pieces;
  for (const auto& [edge, sum] : loose) {
    const Point<3> along = surface.vertices[edge[1]] - surface.vertices[edge[0]];
    std::map<double, int> stops{{0, edge[0]}, {1, edge[1]}};
    for (std::size_t k = 0; k < ends.size() && ends.size() < 20'000; ++k) {
      const Point<3> offset = surface.vertices[ends[k]] - surface.vertices[edge[0]];
      const double share = dot(offset, along) / dot(along, along);
      if (share > 0 && share < 1 - 1e-12 && norm(offset - share * along) < tolerance)
        stops[share] = ends[k];
    }
    for (auto from = stops.begin(), to = std::next(from); to != stops.end(); from = to++) {
      const auto [low, high] = std::minmax(from->second, to->second);
      pieces[{low, high}] += from->second == low ? sum : -sum;
    }
  }
  std::erase_if(pieces, [](const auto& own) { return own.second == 0; });
  if (pieces.empty()) return;
  const Point<3>& end = surface.vertices[pieces.begin()->first[0]];
  refuse("the mesh is open: ", pieces.size(), " edges lack a face on one side, such as one from (",
         end[0], ", ", end[1], ", ", end[2], ")");
}

}  // namespace etr::detail
