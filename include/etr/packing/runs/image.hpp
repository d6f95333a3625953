// What is searched in place of the shapes, where something easier gives the same packings.
#pragma once

#include <optional>

#include "etr/geometry/contact/body_set.hpp"

namespace etr::detail {

/// A linear image of the shapes, made ready for the kernels.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Image {
  std::shared_ptr<const BodySet<Dim>> bodies;
  Linear<Dim> to_shape;

  static Image of(const Mixture<Dim>& mixture) {
    const auto bodies = prepared(mixture);
    return {bodies, bodies->size * identity<Dim>()};
  }

  /// An image whose volume is spread alike in all directions. A needle or a plate is then as
  /// easy as a round shape, in the groups whose packings of one body survive a linear map.
  static std::optional<Image> evened(const Shape<Dim>& shape) {
    Linear<Dim> spread{};
    for (std::size_t k = 0; k < shape.parts().size(); ++k) {
      if (shape.parts()[k].radius > 0) return std::nullopt;
      add_spread(spread, hulls_of(shape)[k], shape.circumradius());
    }
    const Linear<Dim> root = shape.circumradius() * transposed(upper_root(spread));
    if (!(norm(root) * norm(inverse(root)) > Dim + 1e-3)) return std::nullopt;
    std::vector<Part<Dim>> parts;
    for (const Polytope<Dim>& hull : hulls_of(shape)) {
      parts.push_back({to_eigen(transformed(hull.vertices, inverse(root)))});
    }
    const Shape<Dim> even(parts, shape.volume() / determinant(root));
    if (norm(to_point(even.origin())) > 1e-9 * even.circumradius()) return std::nullopt;
    return Image{prepared<Dim>({{even}}), even.circumradius() * root};
  }
};

/// Rounded coordinates dent a smooth outline, which then falls into many pieces. Its hull, with the
/// true volume, is searched instead. Empty for any other shape.
template <int Dim>
std::optional<Shape<Dim>> without_dents(const Shape<Dim>& shape) {
  constexpr std::size_t many_parts = 8;
  constexpr double most_dents = 2e-3;  // of the volume, which bounds the density that can be lost
  if (shape.parts().size() < many_parts) return std::nullopt;
  Cloud<Dim> points;
  for (const auto& [corners, radius] : shape.parts()) {
    if (radius > 0) return std::nullopt;
    for (const Point<Dim>& corner : to_cloud(corners)) points.push_back(corner);
  }
  Shape<Dim> hull({{to_eigen(points)}}, shape.volume());
  if (hulls_of(hull)[0].volume > (1 + most_dents) * shape.volume()) return std::nullopt;
  return hull;
}

}  // namespace etr::detail
