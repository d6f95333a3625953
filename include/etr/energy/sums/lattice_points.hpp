// The points of a lattice within a ball.
#pragma once

#include "etr/core/linear.hpp"

namespace etr::detail {

/// The whole numbers from `first` to `last`.
struct Span {
  int first;
  int last;
};

/// Calls visit(span, k, l) for each row of whole vectors (h, k, l) with |root * (steps + shift)| <=
/// radius, from the layer `least_layer` on. `root` is upper triangular.
template <std::invocable<Span, int, int> Visit>
ETR_INLINE void for_each_row(const Linear<3>& root, const Point<3>& shift, double radius,
                             int least_layer, const Visit& visit) {
  const Point<3> per_length{1 / root[0][0], 1 / root[1][1], 1 / root[2][2]};
  const auto span = [&](int axis, double lean, double room) {
    const double middle = -shift[axis] - lean * per_length[axis];
    const double half = std::sqrt(std::max(room, 0.0)) * per_length[axis];
    return Span{static_cast<int>(nearest_integer(middle - half + 0.5)),
                static_cast<int>(nearest_integer(middle + half - 0.5))};
  };
  const Span layers = span(2, 0, radius * radius);
  for (int l = std::max(layers.first, least_layer); l <= layers.last; ++l) {
    const Point<3> layer = (l + shift[2]) * root[2];
    const double room = radius * radius - layer[2] * layer[2];
    const Span rows = span(1, layer[1], room);
    for (int k = rows.first; k <= rows.last; ++k) {
      const Point<3> row = layer + (k + shift[1]) * root[1];
      visit(span(0, row[0], room - row[1] * row[1]), k, l);
    }
  }
}

}  // namespace etr::detail
