// Several kinds of shape, each with a number of independent bodies.
#pragma once

#include "etr/geometry/limits.hpp"
#include "etr/geometry/shape.hpp"

namespace etr {

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Kind {
  Shape<Dim> shape;
  Index count = 1;  ///< In the asymmetric unit.
};

/// Its bodies are numbered from 0, kind after kind.
template <int Dim>
using Mixture = std::vector<Kind<Dim>>;

namespace detail {

/// Each body's kind. Throws unless the counts are within their limits.
template <int Dim>
std::vector<int> kinds_of_bodies(const Mixture<Dim>& mixture) {
  require(!mixture.empty(), "the list of shapes is empty");
  std::vector<int> kinds;
  for (int k = 0; k < std::ssize(mixture); ++k) {
    const Index count = mixture[k].count;
    require(count >= 1, "the count of shape ", k + 1, " is ", count, ", but must be at least 1");
    require(count <= most_bodies - std::ssize(kinds), "there are more than the limit of ",
            most_bodies, " independent bodies");
    kinds.insert(kinds.end(), count, k);
  }
  return kinds;
}

/// A shape for each independent body.
template <int Dim>
using Shapes = std::vector<Shape<Dim>>;

template <int Dim>
Shapes<Dim> shapes_of_bodies(const Mixture<Dim>& mixture) {
  Shapes<Dim> shapes;
  for (const int kind : kinds_of_bodies(mixture)) shapes.push_back(mixture[kind].shape);
  return shapes;
}

template <int Dim>
double total_volume(const Shapes<Dim>& shapes) {
  double sum = 0;
  for (const Shape<Dim>& shape : shapes) sum += shape.volume();
  return sum;
}

template <int Dim>
bool has_margins(const Mixture<Dim>& mixture) {
  return std::ranges::any_of(mixture, [](const Kind<Dim>& kind) {
    return std::ranges::any_of(kind.shape.parts(),
                               [](const Part<Dim>& part) { return part.margin > 0; });
  });
}

template <int Dim>
Mixture<Dim> without_margins(Mixture<Dim> mixture) {
  for (Kind<Dim>& kind : mixture) {
    std::vector<Part<Dim>> parts = kind.shape.parts();
    for (Part<Dim>& part : parts) part.margin = 0;
    kind.shape = {parts, kind.shape.volume(), Unchecked{}};
  }
  return mixture;
}

/// The largest circumradius of the shapes, with their margins.
template <int Dim>
double largest_circumradius(const Shapes<Dim>& shapes) {
  double largest = 0;
  for (const Shape<Dim>& shape : shapes) largest = std::max(largest, reach_of(shape));
  return largest;
}

}  // namespace detail
}  // namespace etr
