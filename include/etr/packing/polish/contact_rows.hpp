// The polish's constraints between two parts. Two balls have one: their gap. Any other pair has a
// separating plane as further unknowns, and a constraint for each vertex near it. That keeps every
// constraint smooth, also where faces lie flat on each other.
#pragma once

#include <compare>

#include "etr/packing/polish/curved_side.hpp"

namespace etr::detail {

/// One inequality gap >= 0, with its slack and its Lagrange multiplier.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Row {
  int vertex;
  int side;  // 0 for the first body, 1 for the neighbour
  double gap = 0;
  double slack = 0;
  double multiplier = 0;
  double trial_gap = 0;
  double slack_step = 0;
  double multiplier_step = 0;
  // Between balls, their normal. Otherwise the vertex's place along the plane, and then 1.
  Point<Dim> lever{};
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

/// Orders contacts, so that those of a link lie together.
struct ContactKey {
  std::uint64_t link;
  std::uint32_t parts;

  auto operator<=>(const ContactKey&) const = default;
};

template <int Dim>
  requires PlaneOrSpace<Dim>
struct PartContact {
  ContactKey key;
  int link;
  std::array<const BodyPart<Dim>*, 2> parts;  // their radii hold half the clearance
  Plane<Dim> plane;
  double allowance = 0;  // an overlap of the start that each row still excuses
  std::vector<Row<Dim>> rows{};
  // The plane's step is `plane_step` less the transpose of `follow` times the link's motion.
  Mat<double, LinkSystem<Dim, 2>::size, Dim> follow{};
  Point<Dim> plane_step{};
  std::vector<CurvedSide<Dim>> curved{};  // both sides, if either part is

  [[nodiscard]] bool of_balls() const { return parts[0]->is_ball() && parts[1]->is_ball(); }

  /// For a curved part on that side, whose body is turned by `rotation`.
  void measure_curve(int side, const Link<Dim>& to, const Linear<Dim>& rotation) {
    curved.resize(2);
    const Linear<Dim> facing = side == 0 ? -1.0 * identity<Dim>() : transposed(to.turn);
    const double slack = std::ranges::min(rows, {}, &Row<Dim>::slack).slack;
    curved[side].measure(*parts[side]->curve, rotation, facing * plane.normal,
                         facing * tangents_of(plane.normal),
                         std::clamp(slack, tuning::least_difference, tuning::most_difference));
  }

  /// `turned` holds the bodies' vertices in their present orientations.
  [[nodiscard]] double gap_of_balls(const Link<Dim>& to, const Cloud<Dim>& turned) const {
    const Point<Dim> between =
        to.offset + to.turn * turned[parts[1]->first] - turned[parts[0]->first];
    return norm(between) - touching_distance(*parts[0], *parts[1]) + allowance;
  }

  /// The gap of a vertex on that side is its dot product with the normal, plus the level.
  [[nodiscard]] Plane<Dim> seen_from(int side, const Plane<Dim>& at, const Link<Dim>& to) const {
    const double margin = parts[side]->radius - allowance;
    if (side == 0) return {-at.normal, at.level - margin};
    return {transposed_times(to.turn, at.normal), dot(at.normal, to.offset) - at.level - margin};
  }

  /// Adds this contact, which must have a plane, to its link's Newton system.
  template <int Spins>
  void assemble(LinkSystem<Dim, Spins>& system, const Link<Dim>& to, const Cloud<Dim>& turned,
                double barrier, double damping) {
    PlaneSystem<Spins> own{};
    const auto tangents = tangents_of(plane.normal);
    Row<Dim>* row = rows.data();
    double lever = add_side<0>(system, own, row, tangents, to, turned, barrier, damping);
    lever += add_side<1>(system, own, row, tangents, to, turned, barrier, damping);
    for (int k = 0; k + 1 < Dim; ++k)
      own.hessian[k][k] += lever + 1e-15 * (own.hessian[k][k] + own.hessian[Dim - 1][Dim - 1]);
    eliminate_plane(system, own);
  }

  /// Completes the plane's step. Returns, for each side, what a row's lever must be multiplied by
  /// to give the change of its gap.
  std::array<Point<Dim>, 2> follow_motion(const LinkMotion<Dim>& motion, const Link<Dim>& to) {
    plane_step -=
        transposed_times(follow, joined(motion.shift, joined(motion.spins[0], motion.spins[1])));
    const auto tangents = tangents_of(plane.normal);
    const Point<Dim - 1> tilt = slice<0, Dim - 1>(plane_step);
    // A body's spin counts as the opposite turn of the plane.
    const auto tilt_against = [&](const Spin<Dim>& spin) {
      return tilt - transposed_times(tangents, velocity(spin, plane.normal));
    };
    const double approach = dot(plane.normal, motion.shift) + dot(tangents * tilt, to.offset);
    return {joined(tilt_against(motion.spins[0]), Point<1>{plane_step[Dim - 1]}),
            joined(tilt_against(image_of(motion.spins[1], to.turn)),
                   Point<1>{approach - plane_step[Dim - 1]})};
  }

 private:
  /// In the plane's tilts and then its level.
  template <int Spins>
  struct PlaneSystem {
    Linear<Dim> hessian;
    Point<Dim> force;
    Mat<double, LinkSystem<Dim, Spins>::size, Dim> coupling;  // with the link's unknowns
  };

  /// Every gradient of a row is linear in its lever, so the rows are summed in those few numbers
  /// first. Returns what holds the plane's tilt.
  template <int Side, int Spins>
  ETR_INLINE double add_side(LinkSystem<Dim, Spins>& system, PlaneSystem<Spins>& own,
                             Row<Dim>*& row, const Mat<double, Dim, Dim - 1>& tangents,
                             const Link<Dim>& to, const Cloud<Dim>& turned, double barrier,
                             double damping) {
    const Linear<Dim> facing = Side == 0 ? -1.0 * identity<Dim>() : transposed(to.turn);
    const Point<Dim> normal = Side == 0 ? -plane.normal : facing * plane.normal;
    const auto across = facing * tangents;
    Linear<Dim> stiffness{};
    Point<Dim> push{};
    Point<Dim> moment{};
    double multiplier = 0;
    double hold = 0;
    const int first_fixed = parts[Side]->first + parts[Side]->moving;
    for (; row != rows.data() + rows.size() && row->side == Side; ++row) {
      Point<Dim> vertex = turned[row->vertex];
      if (row->vertex < first_fixed) [[unlikely]] {
        const CurvedSide<Dim>& side = curved[Side];
        vertex += side.point;
        add_at(push, 0, row->multiplier * side.lag);
        for (int k = 0; k + 1 < Dim; ++k) add_at(stiffness[k], 0, row->multiplier * side.radii[k]);
      }
      row->lever = joined(transposed_times(across, vertex), Point<1>{1});
      const double inverse = 1 / row->slack;
      add_outer(stiffness, (row->multiplier * inverse) * row->lever, row->lever);
      push += ((barrier - row->multiplier * (row->gap - row->slack)) * inverse) * row->lever;
      moment += row->multiplier * vertex;
      multiplier += row->multiplier;
      hold += row->multiplier * (row->slack + parts[Side]->radius + damping);
    }

    const Point<Dim - 1> aside = transposed_times(tangents, to.offset);
    const auto by_plane = [&](const Point<Dim>& lever) {
      if (Side == 0) return lever;
      return joined(slice<0, Dim - 1>(lever) + lever[Dim - 1] * aside, Point<1>{-lever[Dim - 1]});
    };
    Mat<double, spin_size<Dim>, Dim - 1> twists{};
    for (int k = 0; k + 1 < Dim; ++k) twists[k] = torque(across[k], normal);
    constexpr int slot = LinkSystem<Dim, Spins>::slot(Side);
    const auto add_by_motion = [&](auto& target, const Point<Dim>& lever) {
      add_at(target, slot, twists * slice<0, Dim - 1>(lever));
      if (Side == 1) add_at(target, 0, lever[Dim - 1] * plane.normal);
    };

    own.force += by_plane(push);
    add_by_motion(system.force, push);
    Linear<Dim> mixed{};
    ETR_UNROLL
    for (int k = 0; k < Dim; ++k) mixed[k] = by_plane(stiffness[k]);
    mixed = transposed(mixed);
    ETR_UNROLL
    for (int k = 0; k < Dim; ++k) {
      own.hessian[k] += by_plane(mixed[k]);
      add_by_motion(own.coupling[k], mixed[k]);
      if (Side == 1) add_by_motion(system.hessian[k], plane.normal[k] * stiffness[Dim - 1]);
    }
    ETR_UNROLL
    for (int i = 0; i < spin_size<Dim>; ++i) {
      Point<Dim> response = twists[0][i] * stiffness[0];
      if constexpr (Dim == 3) response += twists[1][i] * stiffness[1];
      add_by_motion(system.hessian[slot + i], response);
    }

    // The curvature of the constraints, times their multipliers.
    system.add_spin_curvature(Side, moment, normal);
    ETR_UNROLL
    for (int k = 0; k + 1 < Dim; ++k) {
      add_at(own.coupling[k], slot, -torque(moment, across[k]));
      if (Side == 1) add_at(own.coupling[k], 0, -multiplier * tangents[k]);
    }
    return hold;
  }

  /// Symmetric Gaussian elimination, which stays accurate when stiffnesses differ by 1e20.
  template <int Spins>
  ETR_INLINE void eliminate_plane(LinkSystem<Dim, Spins>& system, PlaneSystem<Spins>& own) {
    auto& [hessian, step, coupling] = own;
    ETR_UNROLL
    for (int k = Dim - 1; k >= 0; --k) {
      const double inverse = 1 / hessian[k][k];
      const auto scaled = inverse * coupling[k];
      add_outer(system.hessian, -scaled, coupling[k]);
      system.force -= step[k] * scaled;
      coupling[k] = scaled;
      step[k] *= inverse;
      for (int i = 0; i < k; ++i) {
        coupling[i] -= hessian[k][i] * scaled;
        step[i] -= hessian[k][i] * step[k];
        hessian[i] -= (hessian[k][i] * inverse) * hessian[k];
      }
      hessian[k] = inverse * hessian[k];
    }
    ETR_UNROLL
    for (int k = 0; k < Dim; ++k) {
      for (int j = 0; j < k; ++j) {
        coupling[k] -= hessian[k][j] * coupling[j];
        step[k] -= hessian[k][j] * step[j];
      }
      std::ranges::copy(coupling[k].entries, follow[k].entries.begin());
    }
    plane_step = step;
  }
};

}  // namespace etr::detail
