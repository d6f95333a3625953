// The exact test that two convex parts do not overlap. It shares no code with the search. Two parts
// that come near pass only when a plane is found that every vertex has been checked against, so a
// failure to find one can refuse a good packing but never accept a bad one.
#pragma once

#include "etr/geometry/hull/separating_plane.hpp"

namespace etr::detail {

/// Whether b lies beyond a along a direction, but for `allowance`.
template <int Dim>
bool separates(const Point<Dim>& direction, const PlacedPart<Dim>& a, const PlacedPart<Dim>& b,
               double allowance) {
  const double length = norm(direction);
  const double gap = -support(b.vertices, -direction) - support(a.vertices, direction);
  return length > 0 && gap >= (a.radius + b.radius - allowance) * length;
}

/// The foot of the origin on the span of a simplex, if it falls inside.
template <int Dim>
bool project_origin(const Cloud<Dim>& simplex, Point<Dim>& foot) {
  const int sides = static_cast<int>(simplex.size()) - 1;
  Linear<Dim> axes{};
  foot = simplex.back();
  for (int k = 0; k < sides; ++k) {
    axes[k] = simplex[k] - simplex.back();
    for (int j = 0; j < 2 * k; ++j) axes[k] -= dot(axes[j % k], axes[k]) * axes[j % k];
    axes[k] = unit(axes[k]);
  }
  for (int k = 0; k < 2 * sides; ++k) foot -= dot(axes[k % sides], foot) * axes[k % sides];
  Point<Dim> rest = foot - simplex.back();
  double last_weight = 1;
  for (int k = sides - 1; k >= 0; --k) {
    const double weight = dot(rest, axes[k]) / dot(simplex[k] - simplex.back(), axes[k]);
    if (!(weight > 0)) return false;
    rest -= weight * (simplex[k] - simplex.back());
    last_weight -= weight;
  }
  return last_weight > 0;
}

/// The point nearest the origin on a simplex, whose unused corners are dropped. The last corner is
/// known to be used.
template <int Dim>
Point<Dim> nearest_on(Cloud<Dim>& simplex) {
  const Cloud<Dim> whole = simplex;
  Point<Dim> nearest = whole.back();
  simplex = {nearest};
  for (unsigned subset = 1; subset < 1U << (whole.size() - 1); ++subset) {
    Cloud<Dim> face;
    for (std::size_t k = 0; k + 1 < whole.size(); ++k) {
      if (((subset >> k) & 1U) != 0) face.push_back(whole[k]);
    }
    face.push_back(whole.back());
    Point<Dim> foot{};
    if (project_origin(face, foot) && norm(foot) < norm(nearest) * (1 + 1e-14)) {
      nearest = foot;
      simplex = face;
    }
  }
  return nearest;
}

/// For rounded parts: the shortest line between the cores, by Gilbert, Johnson and Keerthi's
/// method.
template <int Dim>
bool rounded_parts_clear(const PlacedPart<Dim>& a, const PlacedPart<Dim>& b, double allowance) {
  Cloud<Dim> simplex;
  Point<Dim> direction = b.vertices[0] - a.vertices[0];
  for (int step = 0; step < 200 && simplex.size() <= Dim; ++step) {
    if (separates(direction, a, b, allowance)) return true;
    const Point<Dim> corner =
        b.vertices[farthest(b.vertices, -direction)] - a.vertices[farthest(a.vertices, direction)];
    if (std::find(simplex.begin(), simplex.end(), corner) != simplex.end()) return false;
    simplex.push_back(corner);
    direction = nearest_on(simplex);
  }
  return false;
}

/// An edge, and the normals of its faces, all negated for the second part.
struct PlacedRidge {
  Point<3> along;
  Point<3> left;
  Point<3> right;
};

/// Two edges make a facet of the Minkowski difference where their arcs of normals cross.
inline bool edge_pair_separates(const PlacedRidge& first, const PlacedRidge& second,
                                const PlacedPart<3>& a, const PlacedPart<3>& b, double allowance) {
  const auto straddles = [](const PlacedRidge& arc, const Point<3>& pole) {
    return dot(arc.left, pole) * dot(arc.right, pole) < 1e-10;
  };
  if (!straddles(first, second.along) || !straddles(second, first.along)) return false;
  Point<3> axis = cross(first.along, second.along);
  if (dot(axis, first.left + first.right) < 0) axis = -axis;
  // Nearly parallel edges leave rounding along themselves.
  axis -= dot(axis, first.along) * first.along;
  return dot(axis, second.left + second.right) > 0 && separates(axis, a, b, allowance);
}

inline bool any_edge_pair_separates(const std::array<std::vector<PlacedRidge>, 2>& ridges,
                                    const PlacedPart<3>& a, const PlacedPart<3>& b,
                                    double allowance) {
  for (const PlacedRidge& first : ridges[0]) {
    for (const PlacedRidge& second : ridges[1]) {
      if (edge_pair_separates(first, second, a, b, allowance)) return true;
    }
  }
  return false;
}

/// The separating axis theorem, for the faces and edges within `depth` of the other part along the
/// line of centres.
template <int Dim>
bool polytopes_clear(const PlacedPart<Dim>& a, const PlacedPart<Dim>& b, double allowance,
                     double depth) {
  const Point<Dim> line = unit(b.centre - a.centre);
  if (separates(line, a, b, allowance)) return true;
  std::array<std::vector<PlacedRidge>, 2> ridges;
  for (int side = 0; side < 2; ++side) {
    const PlacedPart<Dim>& part = side == 0 ? a : b;
    const double sign = 1 - 2 * side;
    const Linear<Dim> facing = sign * part.rotation;
    const double front = -support((side == 0 ? b : a).vertices, -sign * line);
    const auto is_near = [&](int v) { return sign * dot(line, part.vertices[v]) > front - depth; };
    for (std::size_t f = 0; f < part.hull->faces.size(); ++f) {
      const std::vector<int>& face = part.hull->faces[f];
      if (std::any_of(face.begin(), face.end(), is_near) &&
          separates(facing * part.hull->normals[f], a, b, allowance)) {
        return true;
      }
    }
    if constexpr (Dim == 3) {
      for (const auto& [from, to, left, right] : part.hull->ridges) {
        if (!is_near(from) && !is_near(to)) continue;
        ridges[side].push_back(
            {unit(part.vertices[to] - part.vertices[from]), facing * left, facing * right});
      }
    }
  }
  if constexpr (Dim == 3) return any_edge_pair_separates(ridges, a, b, allowance);
  return false;
}

/// Whether the balls round the parts are clearly apart.
template <int Dim>
ETR_INLINE bool far_apart(const PlacedPart<Dim>& a, const PlacedPart<Dim>& b, double size) {
  const Point<Dim> between = b.centre - a.centre;
  const double safe = a.reach + b.reach + 1e-9 * size;
  return dot(between, between) > safe * safe;
}

/// Whether the parts overlap by no more than `allowance`. `size` is that of the whole shape.
template <int Dim>
bool parts_clear(const PlacedPart<Dim>& a, const PlacedPart<Dim>& b, double allowance,
                 double size) {
  allowance += (b.acceptor ? a.margin : 0) + (a.acceptor ? b.margin : 0);
  if (a.curve != nullptr || b.curve != nullptr)
    return separating_normal(a, b, allowance).has_value();
  if (a.radius + b.radius > 0) return rounded_parts_clear(a, b, allowance);
  return polytopes_clear(a, b, allowance, 0.01 * size) ||
         polytopes_clear(a, b, allowance, 10 * size);
}

}  // namespace etr::detail
