// Where a slender neighbour can be near, from the boxes round the two bodies. Two needles that
// cross have thousands of lattice points within their ellipsoids' reach, but only a few within
// these.
#pragma once

#include "etr/geometry/contact/body.hpp"

namespace etr::detail {

/// The fractional offsets x with |normal . x| <= 1 for every normal.
template <int Dim>
struct Slabs {
  std::array<Point<Dim>, Dim == 2 ? 4 : 15> normals;
  int count = 0;
};

/// The separating axes of the two boxes, with room for `margin` between them. `basis` and `turn`
/// are in the first body's frame.
template <int Dim>
ETR_OUTLINE void find_slabs(Pair<Dim> pair, const Linear<Dim>& turn, const Linear<Dim>& basis,
                            double margin, Slabs<Dim>& slabs) {
  slabs.count = 0;
  if (pair.own.box.size() < Dim || pair.other.box.size() < Dim) return;
  Linear<Dim> theirs{};
  for (int k = 0; k < Dim; ++k) theirs[k] = turn * pair.other.box[k].normal;
  const auto add = [&](const Point<Dim>& axis) {
    const double length = norm(axis);
    if (length < 1e-6) return;
    double width = margin * length;
    for (int k = 0; k < Dim; ++k) {
      width += pair.own.box[k].support * magnitude(dot(axis, pair.own.box[k].normal)) +
               pair.other.box[k].support * magnitude(dot(axis, theirs[k]));
    }
    slabs.normals[slabs.count++] = (1 / width) * transposed_times(basis, axis);
  };
  for (int k = 0; k < Dim; ++k) {
    add(pair.own.box[k].normal);
    add(theirs[k]);
    if constexpr (Dim == 3) {
      for (int j = 0; j < 3; ++j) add(cross(pair.own.box[k].normal, theirs[j]));
    }
  }
}

}  // namespace etr::detail
