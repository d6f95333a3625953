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
  Point<Dim> point{};
  Linear<Dim - 1> radii{};  // of curvature, along the tangents

  /// By differences over the angle `step`. At a flat point the radii have no bound, and Newton's
  /// method would swing ever wider; so they are at least what the last step met.
  void measure(const BodyCurve<Dim>& curve, const Linear<Dim>& rotation, const Point<Dim>& normal,
               const Mat<double, Dim, Dim - 1>& tangents, double step) {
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

 private:
  Point<Dim> last_normal_{};  // both in the body's frame
  Point<Dim> last_point_{};
};

}  // namespace etr::detail
