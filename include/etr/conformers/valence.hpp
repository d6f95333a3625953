// A molecule's bonds, angles and dihedrals, each with a rough force constant. Together they model
// the Hessian, so that a relaxation needs few calculations.
#pragma once

#include "etr/molecule/torsions.hpp"

namespace etr::detail {

struct InternalCoordinate {
  /// A straight angle has no plane, so it counts as the three components of its bend.
  enum Kind : std::uint8_t { length, angle, twist, bend_x, bend_y, bend_z };

  struct Value {
    double value;
    std::array<Point<3>, 4> by_atom;
  };

  Kind kind;
  std::vector<int> atoms;
  double stiffness;  // in kJ/mol for each square angstrom or radian

  [[nodiscard]] Value at(const Cloud<3>& positions) const {
    const Point<3> u = positions[atoms[0]] - positions[atoms[1]];
    if (kind == length) return {norm(u), {unit(u), -unit(u)}};
    const Point<3> v = positions[atoms[2]] - positions[atoms[1]];
    if (kind == twist) return twist_at(u, v, positions[atoms[3]] - positions[atoms[2]]);
    const auto across = [](const Point<3>& arm, const Point<3>& direction) {
      return (1 / norm(arm)) * (direction - dot(direction, unit(arm)) * unit(arm));
    };
    if (kind == angle) {
      const double sine = std::max(norm(cross(unit(u), unit(v))), 0.05);
      const Point<3> first = (-1 / sine) * across(u, unit(v));
      const Point<3> last = (-1 / sine) * across(v, unit(u));
      return {std::atan2(norm(cross(u, v)), dot(u, v)), {first, -first - last, last}};
    }
    const Point<3> axis = identity<3>()[kind - bend_x];
    return {dot(unit(u) + unit(v), axis),
            {across(u, axis), -across(u, axis) - across(v, axis), across(v, axis)}};
  }

  [[nodiscard]] double difference(double to, double from) const {
    return kind == twist ? centred_angle(to - from) : to - from;
  }

 private:
  /// From the first arm, the axis and the last arm, after Blondel and Karplus.
  static Value twist_at(const Point<3>& near, const Point<3>& axis, const Point<3>& far) {
    const Point<3> m = cross(axis, near);
    const Point<3> n = cross(axis, far);
    const Point<3> first = (-norm(axis) / dot(m, m)) * m;
    const Point<3> last = (norm(axis) / dot(n, n)) * n;
    const Point<3> lever =
        (1 / dot(axis, axis)) * (dot(near, axis) * first + dot(far, axis) * last);
    return {dihedral(near, {}, axis, axis + far), {first, lever - first, -lever - last, last}};
  }
};

/// Those about one axis, which share the stiffness.
inline std::vector<InternalCoordinate> dihedrals_of(const Torsion& torsion, double stiffness) {
  const auto& [near, far] = torsion.ends;
  std::vector<InternalCoordinate> all;
  for (const int a : near.arms) {
    for (const int d : far.arms) {
      all.push_back({InternalCoordinate::twist,
                     {a, near.atom, far.atom, d},
                     stiffness / static_cast<double>(near.arms.size() * far.arms.size())});
    }
  }
  return all;
}

inline void add_angles(const BondGraph& graph, int centre, std::vector<InternalCoordinate>& all) {
  using enum InternalCoordinate::Kind;
  const std::vector<int>& arms = graph.bonded(centre);
  bool any_straight = false;
  for (const int a : arms) {
    for (const int b : arms) {
      if (a >= b) continue;
      if (is_straight(graph.at(a), graph.at(centre), graph.at(b))) {
        any_straight = true;
        for (const auto kind : {bend_x, bend_y, bend_z}) all.push_back({kind, {a, centre, b}, 200});
        continue;
      }
      const bool light = graph.number(a) == hydrogen || graph.number(b) == hydrogen;
      all.push_back({angle, {a, centre, b}, light ? 300.0 : 520.0});
    }
  }
  // A flat centre's angles do not hold it in its plane.
  for (std::size_t k = 0; arms.size() == 3 && !any_straight && k < 3; ++k) {
    all.push_back({twist,
                   {arms[(k + 1) % 3], centre, arms[k], arms[(k + 2) % 3]},
                   graph.number(centre) == carbon ? 25.0 : 5.0});
  }
}

inline std::vector<InternalCoordinate> valence_coordinates(const Molecule& molecule) {
  const BondGraph graph(molecule);
  std::vector<InternalCoordinate> all;
  for (int a = 0; a < graph.size(); ++a) {
    for (const int b : graph.bonded(a)) {
      if (a > b) continue;
      const auto [light, heavy] = std::minmax({graph.number(a), graph.number(b)});
      double stiffness = 2300 / std::pow(stretch(molecule.atoms[a], molecule.atoms[b]), 7);
      if (light == hydrogen) stiffness = heavy == nitrogen || heavy == oxygen ? 4200 : 3100;
      all.push_back({InternalCoordinate::length, {a, b}, (heavy > fluorine ? 0.7 : 1) * stiffness});
    }
    add_angles(graph, a, all);
  }
  for (const Torsion& torsion : all_torsions(molecule)) {
    const auto saturated = std::ranges::count_if(
        torsion.ends, [](const Torsion::End& end) { return end.arms.size() > 2; });
    constexpr std::array stiffnesses{100.0, 12.0, 50.0};
    for (InternalCoordinate& own : dihedrals_of(torsion, stiffnesses.at(saturated)))
      all.push_back(std::move(own));
  }
  return all;
}

}  // namespace etr::detail
