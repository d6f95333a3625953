// Where one independent body lies.
#pragma once

#include "etr/core/small.hpp"

namespace etr::detail {

template <Numeric Real, int Dim>
struct Site {
  Vec<Real, Dim> position;  // fractional
  Mat<Real, Dim> rotation;
};

}  // namespace etr::detail
