// What a polish is told.
#pragma once

#include <functional>

#include "etr/packing/polish/tuning.hpp"

namespace etr::detail {

struct PolishSettings {
  /// The share of the volume that the barrier holds open at first. More smooths over small basins.
  double looseness = tuning::first_looseness;
  /// The polish gives up once it is clear that this density is out of reach.
  double least_density = 0;
  /// If set, it is polled now and then, and ends the polish by returning true.
  const std::function<bool()>* cancelled = nullptr;
};

}  // namespace etr::detail
