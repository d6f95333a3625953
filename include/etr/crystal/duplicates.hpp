// What is needed to tell whether two packings of the same bodies are one arrangement.
#pragma once

#include "etr/crystal/distance_distribution.hpp"
#include "etr/geometry/contact/body_data.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
struct DuplicateTest {
  std::vector<Cloud<Dim>> landmarks;  // of each body
  double length = 0;                  // the unit of the distances and the tolerance
  double tolerance = 0;

  static DuplicateTest of(const Shapes<Dim>& shapes, double tolerance) {
    DuplicateTest test{landmarks_of(shapes), 0, tolerance};
    for (const Shape<Dim>& shape : shapes) test.length = std::max(test.length, thickness_of(shape));
    return test;
  }

  [[nodiscard]] std::vector<DistanceRow> pdd(const Group<Dim>& group,
                                             const Placement<Dim>& placement) const {
    return distance_distribution(landmarks, group, placement, length);
  }
};

}  // namespace etr::detail
