// The polish's constraints between the balls of two bodies, with a pair of balls in each lane.
#pragma once

#include "etr/packing/polish/contact_rows.hpp"

namespace etr::detail {

/// Sums the Newton systems of one link's pairs of balls. With `double` it is the plain reference.
template <Numeric Real, int Dim, int Spins>
  requires PlaneOrSpace<Dim>
class BallSystem {
 public:
  /// Adds the contacts, which must all be of balls, to their link's system.
  static void assemble(LinkSystem<Dim, Spins>& system, std::span<PartContact<Dim>> contacts,
                       const Link<Dim>& to, const Cloud<Dim>& turned, double barrier) {
    BallSystem sum;
    for (std::size_t first = 0; first < contacts.size(); first += width<Real>) {
      const std::size_t count = std::min<std::size_t>(width<Real>, contacts.size() - first);
      sum.add(contacts.subspan(first, count), to, turned, barrier);
    }
    sum.add_to(system);
  }

 private:
  static constexpr int size = LinkSystem<Dim, Spins>::size;

  ETR_INLINE void add(std::span<PartContact<Dim>> contacts, const Link<Dim>& to,
                      const Cloud<Dim>& turned, double barrier) {
    // Spare lanes repeat the last contact, and carry no force.
    const auto at = [&](std::size_t lane) -> const PartContact<Dim>& {
      return contacts[std::min(lane, contacts.size() - 1)];
    };
    Vec<Real, Dim> a{};
    Vec<Real, Dim> b{};
    ETR_UNROLL
    for (int i = 0; i < Dim; ++i) {
      a[i] = gathered<Real>([&](int lane) { return turned[at(lane).parts[0]->first][i]; });
      b[i] = gathered<Real>([&](int lane) { return turned[at(lane).parts[1]->first][i]; });
    }
    const Real used = gathered<Real>([&](int lane) { return lane < std::ssize(contacts) ? 1 : 0; });
    const Real multiplier =
        used * gathered<Real>([&](int lane) { return at(lane).rows[0].multiplier; });
    const Real slack = gathered<Real>([&](int lane) { return at(lane).rows[0].slack; });
    const Real gap = gathered<Real>([&](int lane) { return at(lane).rows[0].gap; });

    const Linear<Dim> back = transposed(to.turn);
    const auto gradient_along = [&](const Vec<Real, Dim>& direction) {
      if constexpr (Spins == 0) {
        return direction;
      } else if constexpr (Spins == 1) {
        return joined(direction, torque(b, back * direction) - torque(a, direction));
      } else {
        return joined(direction, joined(-torque(a, direction), torque(b, back * direction)));
      }
    };
    const Vec<Real, Dim> between = to.turn * b - a + to.offset;
    const Real inverse = 1.0 / norm(between);
    const Vec<Real, Dim> normal = inverse * between;
    const Vec<Real, size> gradient = gradient_along(normal);
    add_square(multiplier / slack, gradient);
    force_ += (used * barrier - multiplier * (gap - slack)) / slack * gradient;
    for (int lane = 0; lane < std::ssize(contacts); ++lane) {
      ETR_UNROLL
      for (int i = 0; i < Dim; ++i) contacts[lane].rows[0].lever[i] = lane_of(normal[i], lane);
    }

    const Real bearing = multiplier < tuning::idle_multiplier ? Real{} : multiplier;
    if (!any(bearing > 0.0)) return;
    const auto tangents = tangents_of(normal);
    ETR_UNROLL
    for (int k = 0; k + 1 < Dim; ++k) add_square(-bearing * inverse, gradient_along(tangents[k]));
    if constexpr (Spins > 0) {
      add_outer(moments_[0], -bearing * a, normal);
      add_outer(moments_[Spins - 1], bearing * b, back * normal);
    }
  }

  /// Only the lower triangle is summed.
  ETR_INLINE void add_square(Real weight, const Vec<Real, size>& v) {
    ETR_UNROLL
    for (int j = 0; j < size; ++j) {
      ETR_UNROLL
      for (int i = j; i < size; ++i) hessian_[j][i] += weight * v[j] * v[i];
    }
  }

  ETR_INLINE void add_to(LinkSystem<Dim, Spins>& to) const {
    for (int j = 0; j < size; ++j) {
      to.force[j] += lane_sum(force_[j]);
      for (int i = j; i < size; ++i) {
        const double entry = lane_sum(hessian_[j][i]);
        to.hessian[j][i] += entry;
        if (i > j) to.hessian[i][j] += entry;
      }
    }
    if constexpr (Spins > 0) {
      for (int k = 0; k < Spins * Dim; ++k) {
        Point<Dim> moment{};
        for (int i = 0; i < Dim; ++i) moment[i] = lane_sum(moments_[k / Dim][k % Dim][i]);
        to.add_spin_curvature(k / Dim, moment, identity<Dim>()[k % Dim]);
      }
    }
  }

  Mat<Real, size> hessian_{};
  Vec<Real, size> force_{};
  std::array<Mat<Real, Dim>, Spins>
      moments_{};  // of the multipliers, which give the curvature in the spins
};

}  // namespace etr::detail
