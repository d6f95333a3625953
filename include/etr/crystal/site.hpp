// Where one independent body lies.
#pragma once

#include "etr/core/small.hpp"

namespace etr::detail {

template <Numeric Real, int Dim>
struct Site {
  Vec<Real, Dim> position;  // fractional
  Mat<Real, Dim> rotation;
};

/// The numbers in a rotation vector.
template <int Dim>
inline constexpr int spin_size = Dim == 2 ? 1 : 3;

}  // namespace etr::detail
