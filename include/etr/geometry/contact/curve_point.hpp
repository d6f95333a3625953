// The support function of a curve, for the kernels. support_point() is its plain reference.
#pragma once

#include "etr/geometry/contact/body.hpp"

namespace etr::detail {

/// The farthest point of the unit superball, or of a user's body.
template <int Dim>
ETR_KERNEL Point<Dim> unit_curve_point(const BodyCurve<Dim>& curve, const Point<Dim>& along) {
  double largest = 0;
  for (int k = 0; k < Dim; ++k) largest = larger(magnitude(along[k]), largest);
  if (!(largest > 0)) return {};
  const Point<Dim> scaled = (1 / largest) * along;
  if (curve.own != nullptr) return curve.own(curve.context, unit(scaled));
  Point<Dim> point{};
  for (int k = 0; k < Dim; ++k) {
    const double size = magnitude(along[k]);
    point[k] = std::copysign(
        size == largest ? 1 : std::pow(size / largest, 1 / (curve.exponent - 1)), along[k]);
  }
  return std::pow(dot(point, scaled), -1 / curve.exponent) * point;
}

template <Numeric Real, int Dim>
ETR_OUTLINE void add_curve_point(const BodyCurve<Dim>& curve, const Vec<Real, Dim>& direction,
                                 Vec<Real, Dim>& point) {
  Vec<Real, Dim> along{};
  for (int k = 0; k < Dim; ++k) along[k] = dot(direction, curve.axes[k]);
  if (curve.exponent == 2 && curve.own == nullptr) {
    along = (1.0 / (norm(along) + 1e-300)) * along;
  } else if constexpr (width<Real> == 1) {
    along = unit_curve_point(curve, along);
  } else {
    for (int lane = 0; lane < width<Real>; ++lane) {
      Point<Dim> own{};
      for (int k = 0; k < Dim; ++k) own[k] = along[k][lane];
      own = unit_curve_point(curve, own);
      for (int k = 0; k < Dim; ++k) along[k][lane] = own[k];
    }
  }
  point += curve.axes * along;
}

}  // namespace etr::detail
