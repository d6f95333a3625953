// A curved part's side of a contact. Its rows follow its support point, and the surface's curvature
// stiffens them against the tilt of the plane.
#pragma once

#include "etr/geometry/contact/curve_point.hpp"
#include "etr/packing/polish/link.hpp"

namespace etr::detail {

/// The lowest point of a curve along a normal, for a body that is turned by `rotation`.
template <int Dim>
Point<Dim> lowest_point(const BodyCurve<Dim>& curve, const Linear<Dim>& rotation,
                        const Point<Dim>& normal) {
  Point<Dim> point{};
  add_curve_point(curve, -transposed_times(rotation, normal), point);
  return rotation * point;
}

template <int Dim>
  requires PlaneOrSpace<Dim>
class CurvedSide {
 public:
  using Tangents = Mat<double, Dim, Dim - 1>;

  Point<Dim> point{};
  Linear<Dim - 1> radii{};  // of curvature, along the tangents
  Point<Dim - 1> lag{};     // how far the support point is ahead of `point`, by those radii

  /// `step` is the angle over which the curvature counts.
  void measure(const BodyCurve<Dim>& curve, const Linear<Dim>& rotation, const Point<Dim>& normal,
               const Tangents& tangents, double step) {
    if (curve.exponent > 2 && curve.own == nullptr) {
      measure_superball(curve, rotation * curve.axes, normal, tangents, step);
    } else {
      measure_by_differences(curve, rotation, normal, tangents, step);
    }
  }

  /// Takes the tilt of the Newton step.
  void foresee(const Point<Dim - 1>& tilt) { move_ = drift_ + response_ * tilt; }

  void advance(double fraction) {
    place_ += fraction * move_;
    moved_ = true;
  }

 private:
  /// At a flat point the radii have no bound, and Newton's method would swing ever wider; so they
  /// are at least what the last step met.
  void measure_by_differences(const BodyCurve<Dim>& curve, const Linear<Dim>& rotation,
                              const Point<Dim>& normal, const Tangents& tangents, double step) {
    const auto at = [&](const Point<Dim>& own) { return lowest_point(curve, rotation, own); };
    point = at(normal);
    for (int k = 0; k + 1 < Dim; ++k) {
      const Point<Dim> change = at(normal - step * tangents[k]) - at(normal + step * tangents[k]);
      radii[k] = (0.5 / step) * transposed_times(tangents, change);
    }
    radii = 0.5 * (radii + transposed(radii));
    const Point<Dim - 1> tilt = transposed_times(tangents, rotation * last_normal_);
    const Point<Dim - 1> slide = transposed_times(tangents, point - rotation * last_point_);
    const double square = dot(tilt, tilt);
    const double excess = dot(slide, tilt) - dot(tilt, radii * tilt);
    if (square > 1e-26 && excess > 0) add_outer(radii, (excess / square / square) * tilt, tilt);
    last_normal_ = transposed_times(rotation, normal);
    last_point_ = transposed_times(rotation, point);
  }

  /// Where the surface is all but flat, the normal says little of the point. There the point is an
  /// unknown of its own, like a multiplier, and the surface's normal at it is linearised instead.
  void measure_superball(const BodyCurve<Dim>& curve, const Linear<Dim>& axes,
                         const Point<Dim>& normal, const Tangents& tangents, double step) {
    const Point<Dim> along = -transposed_times(axes, normal);
    const Point<Dim> exact = unit_curve_point(curve, along);
    const double height = dot(along, exact);
    const Point<Dim> slope = (1 / height) * along;
    const Linear<Dim> sliding = axes * (identity<Dim>() - outer(exact, slope));
    const double power = curve.exponent - 1;
    const double edge = std::pow(tuning::flat_slope, 1 / power);
    radii = {};
    lag = {};
    for (int k = 0; k < Dim; ++k) {
      const bool flat = moved_ && std::abs(slope[k]) < tuning::flat_slope;
      place_[k] = flat ? std::clamp(place_[k], -edge, edge) : exact[k];
      const double bend = std::pow(std::abs(place_[k]), power - 1);
      const double radius = 1 / (power * bend + tuning::least_bend * step);
      const Point<Dim - 1> seen = transposed_times(tangents, sliding[k]);
      drift_[k] = radius * (slope[k] - bend * place_[k]);
      lag += drift_[k] * seen;
      add_outer(radii, (radius / height) * seen, seen);
      for (int i = 0; i + 1 < Dim; ++i) response_[i][k] = -radius / height * seen[i];
    }
    point = axes * exact + sliding * (place_ - exact);
  }

  Point<Dim> last_normal_{};  // both in the body's frame
  Point<Dim> last_point_{};
  Point<Dim> place_{};  // on the unit superball
  Point<Dim> drift_{};  // its step is this, plus the response to the tilt
  Tangents response_{};
  Point<Dim> move_{};
  bool moved_ = false;
};

}  // namespace etr::detail
