// Few lanes have a neighbour near at the same step of a walk. This queue gathers their rays, and
// casts them when there is one for every lane.
#pragma once

#include "etr/geometry/contact/portal.hpp"

namespace etr::detail {

/// Lowers each lane's `gauge` to that of its neighbours, for convex bodies.
template <Numeric Real, int Dim>
class RayQueue {
 public:
  ETR_INLINE void push(Pair<Dim> pair, const Mat<Real, Dim>& turn, const Vec<Real, Dim>& offset,
                       Mask<Real> near, Real& gauge) {
    if constexpr (width<Real> == 1) {
      if (near) gauge = smaller(cast(pair, turn, offset, gauge, near), gauge);
    } else {
      if (&pair.own != own_ || &pair.other != other_) flush(gauge);
      own_ = &pair.own;
      other_ = &pair.other;
      for_each_lane(near, [&](int lane) {
        owners_[count_] = lane;
        ETR_UNROLL
        for (int j = 0; j < Dim; ++j) {
          offset_[j][count_] = offset[j][lane];
          ETR_UNROLL
          for (int i = 0; i < Dim; ++i) turn_[j][i][count_] = turn[j][i][lane];
        }
        if (++count_ == width<Real>) flush(gauge);
      });
    }
  }

  ETR_KERNEL void flush(Real& gauge) {
    if constexpr (width<Real> > 1) {
      if (count_ == 0) return;
      Real known{};
      for (int k = 0; k < count_; ++k) known[k] = gauge[owners_[k]];
      const Real found = cast({*own_, *other_}, turn_, offset_, known, known > 0.0);
      for (int k = 0; k < count_; ++k) gauge[owners_[k]] = smaller(found[k], gauge[owners_[k]]);
      count_ = 0;
    }
  }

 private:
  ETR_INLINE static Real cast(Pair<Dim> pair, const Mat<Real, Dim>& turn, const Vec<Real, Dim>& ray,
                              Real known, Mask<Real> open) {
    return 1.0 / cast_ray(pair, pair.own.parts[0], pair.other.parts[0], turn, ray, 1.0 / known,
                          splat<Real>(1e100), open)
                     .reach;
  }

  const Body<Dim>* own_ = nullptr;  // the kinds of the rays that wait
  const Body<Dim>* other_ = nullptr;
  Mat<Real, Dim> turn_{};
  Vec<Real, Dim> offset_{};
  std::array<int, width<Real>> owners_{};
  int count_ = 0;
};

}  // namespace etr::detail
