// The polish's constraints between two parts. Two balls have one: their gap. Any other pair has a
// separating plane as further unknowns, and a constraint for each vertex near it. That keeps every
// constraint smooth, also where faces lie flat on each other.
#pragma once

#include "etr/geometry/contact/body_data.hpp"
#include "etr/packing/polish/tuning.hpp"

namespace etr::detail {

/// Gaps are held at this many circumradii, which exceeds their rounding errors.
inline constexpr double clearance = 1e-14;

template <int Dim>
inline constexpr int spin_size = Dim == 2 ? 1 : 3;

/// The change of a neighbour's offset, then the first body's spin.
template <int Dim>
using Motion = Point<Dim + spin_size<Dim>>;

/// The gradient of n . a as a is turned.
template <Numeric Real, int Dim>
ETR_INLINE Vec<Real, spin_size<Dim>> torque(const Vec<Real, Dim>& a, const Vec<Real, Dim>& n) {
  return {cross(a, n)};
}

/// A neighbouring body, and the Newton system of all contacts with it.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Link {
  std::uint64_t key;
  Linear<Dim> turn;
  Point<Dim> translation;  // fractional
  Point<Dim> offset{};
  Linear<Dim + spin_size<Dim>> hessian{};
  Motion<Dim> force{};
  Motion<Dim> motion{};
  bool used = false;

  /// Subtracts the Hessian of n . a as a is turned.
  void add_spin_curvature(const Point<Dim>& a, const Point<Dim>& n) {
    for (int j = 0; j < spin_size<Dim>; ++j) {
      hessian[Dim + j][Dim + j] += dot(a, n);
      if constexpr (Dim == 3) {
        for (int i = 0; i < 3; ++i) hessian[3 + j][3 + i] -= (a[i] * n[j] + a[j] * n[i]) / 2;
      }
    }
  }
};

/// One inequality gap >= 0, with its slack and its multiplier, the load.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Row {
  int vertex;
  int side;  // 0 for the first body, 1 for the neighbour
  double gap = 0;
  double slack = 0;
  double load = 0;
  double trial_gap = 0;
  double slack_step = 0;
  double load_step = 0;
  Motion<Dim> by_motion{};
  Point<Dim> by_plane{};  // its tilts, then its level
};

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Plane {
  Point<Dim> normal;
  double level;

  [[nodiscard]] Plane moved(const Point<Dim>& step) const {
    const Point<Dim> tilted = normal + tangents_of(normal) * slice<0, Dim - 1>(step);
    const double inverse = 1 / norm(tilted);
    return {inverse * tilted, (level + step[Dim - 1]) * inverse};
  }
};

template <int Dim>
  requires PlaneOrSpace<Dim>
struct PartContact {
  /// A column for each unknown of the plane.
  using Coupling = Mat<double, Dim + spin_size<Dim>, Dim>;

  std::uint64_t key;
  int link;
  std::array<const BodyPart<Dim>*, 2> parts;
  Plane<Dim> plane;
  std::vector<Row<Dim>> rows{};
  // The plane's step is `plane_step` less the transpose of `follow` times the link's motion.
  Coupling follow{};
  Point<Dim> plane_step{};

  [[nodiscard]] bool of_balls() const { return parts[0]->count == 1 && parts[1]->count == 1; }

  /// `turned` holds the body's vertices in its present orientation.
  [[nodiscard]] double gap_of_balls(const Link<Dim>& to, const Cloud<Dim>& turned) const {
    const Point<Dim> between =
        to.offset + to.turn * turned[parts[1]->first] - turned[parts[0]->first];
    return norm(between) - parts[0]->radius - parts[1]->radius - clearance;
  }

  /// The gap of a vertex on that side is its dot product with the normal, plus the level.
  [[nodiscard]] Plane<Dim> seen_from(int side, const Plane<Dim>& at, const Link<Dim>& to) const {
    const double margin = parts[side]->radius + clearance / 2;
    if (side == 0) return {-at.normal, at.level - margin};
    return {transposed_times(to.turn, at.normal), dot(at.normal, to.offset) - at.level - margin};
  }

  /// Adds this contact, which must have a plane, to its link's Newton system.
  void assemble(Link<Dim>& to, const Cloud<Dim>& turned, double barrier, double damping) {
    const auto tangents = tangents_of(plane.normal);
    Linear<Dim> own{};
    follow = {};
    plane_step = {};
    double lever = 0;
    auto row = rows.begin();
    for (int side = 0; side < 2; ++side) {
      const Linear<Dim> facing = side == 0 ? -1.0 * identity<Dim>() : transposed(to.turn);
      const Point<Dim> normal = facing * plane.normal;
      const auto across = facing * tangents;
      const double moves = side;
      const Point<Dim - 1> aside = moves * transposed_times(tangents, to.offset);
      Point<Dim> moment{};
      double load = 0;
      for (; row != rows.end() && row->side == side; ++row) {
        const Point<Dim>& vertex = turned[row->vertex];
        row->by_motion = joined(moves * plane.normal, torque(vertex, normal));
        row->by_plane = joined(transposed_times(across, vertex) + aside, Point<1>{1 - 2 * moves});
        const double inverse = 1 / row->slack;
        const double stiffness = row->load * inverse;
        const double push = (barrier - row->load * (row->gap - row->slack)) * inverse;
        add_outer(to.hessian, stiffness * row->by_motion, row->by_motion);
        to.force += push * row->by_motion;
        add_outer(follow, row->by_motion, stiffness * row->by_plane);
        add_outer(own, row->by_plane, stiffness * row->by_plane);
        plane_step += push * row->by_plane;
        moment += row->load * vertex;
        load += row->load;
        lever += row->load * (row->slack + parts[side]->radius + damping);
      }
      // The curvature of the constraints, times their loads.
      to.add_spin_curvature(moment, normal);
      for (int k = 0; k + 1 < Dim; ++k) {
        follow[k] -= joined(moves * load * tangents[k], torque(moment, across[k]));
      }
    }
    for (int k = 0; k + 1 < Dim; ++k)
      own[k][k] += lever + 1e-15 * (own[k][k] + own[Dim - 1][Dim - 1]);
    eliminate_plane(to, own);
  }

 private:
  /// Symmetric Gaussian elimination, which stays accurate when stiffnesses differ by 1e20.
  void eliminate_plane(Link<Dim>& to, Linear<Dim> own) {
    ETR_UNROLL
    for (int k = Dim - 1; k >= 0; --k) {
      const double inverse = 1 / own[k][k];
      const Motion<Dim> scaled = inverse * follow[k];
      add_outer(to.hessian, -scaled, follow[k]);
      to.force -= plane_step[k] * scaled;
      follow[k] = scaled;
      plane_step[k] *= inverse;
      for (int i = 0; i < k; ++i) {
        follow[i] -= own[k][i] * scaled;
        plane_step[i] -= own[k][i] * plane_step[k];
        own[i] -= (own[k][i] * inverse) * own[k];
      }
      own[k] = inverse * own[k];
    }
    for (int k = 1; k < Dim; ++k) {
      for (int j = 0; j < k; ++j) {
        follow[k] -= own[k][j] * follow[j];
        plane_step[k] -= own[k][j] * plane_step[j];
      }
    }
  }
};

}  // namespace etr::detail
