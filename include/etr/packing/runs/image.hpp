// What is searched in place of the shapes, where something easier gives the same packings.
#pragma once

#include <optional>

#include "etr/geometry/contact/body_set.hpp"
#include "etr/geometry/hull/merging.hpp"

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
      add_spread(spread, faceted_hulls_of(shape)[k], shape.circumradius());
    }
    const Linear<Dim> root = shape.circumradius() * transposed(upper_root(spread));
    if (!(norm(root) * norm(inverse(root)) > Dim + 1e-3)) return std::nullopt;
    std::vector<Part<Dim>> parts;
    for (const Part<Dim>& part : shape.parts()) parts.push_back(mapped(part, inverse(root), {}, 1));
    const Shape<Dim> even(parts, shape.volume() / determinant(root), Unchecked{});
    if (norm(to_point(even.origin())) > 1e-9 * even.circumradius()) return std::nullopt;
    return Image{prepared<Dim>({{even}}), reach_of(even) * root};
  }
};

/// Rounded coordinates dent a smooth outline, which then falls into many pieces. Its hull, with the
/// true volume, is searched instead. Empty for any other shape.
template <int Dim>
std::optional<Shape<Dim>> without_dents(const Shape<Dim>& shape) {
  constexpr std::size_t many_parts = 8;
  constexpr double most_dents = 2e-3;  // of the volume, which bounds the density that can be lost
  if (shape.parts().size() < many_parts || is_curved(shape)) return std::nullopt;
  Cloud<Dim> points;
  for (const auto& [corners, radius] : shape.parts()) {
    if (radius > 0) return std::nullopt;
    for (const Point<Dim>& corner : to_cloud(corners)) points.push_back(corner);
  }
  Shape<Dim> hull({{to_eigen(points)}}, shape.volume(), Unchecked{});
  if (hulls_of(hull)[0].volume > (1 + most_dents) * shape.volume()) return std::nullopt;
  return hull;
}

/// A shape of far fewer parts that contains this one, with the true volume. Empty if there is none.
template <int Dim>
std::optional<Shape<Dim>> coarsened(const Shape<Dim>& shape) {
  constexpr Index few_parts = 10;
  // Above this a search is too slow to visit many basins, so more volume may be added.
  constexpr Index many_parts = Dim == 2 ? 100 : 32;
  constexpr double slight_growth = 0.01;
  constexpr double most_growth = 0.3;
  const Index count = std::ssize(shape.parts());
  const double radius = shape.parts()[0].radius;
  const auto is_plain = [&](const Part<Dim>& part) {
    return part.radius == radius && !part.curve && part.points.cols() > Dim;
  };
  if (count < 2 * few_parts || !std::ranges::all_of(shape.parts(), is_plain)) return std::nullopt;
  Merger<Dim> merger(hulls_of(shape), 1e-9 * shape.circumradius());
  for (double growth = 0; merger.count() > few_parts; merger.merge()) {
    growth += std::max(0.0, merger.next_cost()) / shape.volume();
    if (growth > (merger.count() > many_parts ? most_growth : slight_growth)) break;
  }
  if (3 * merger.count() > 2 * count) return std::nullopt;
  std::vector<Part<Dim>> parts;
  for (const Cloud<Dim>& piece : merger.pieces()) parts.push_back({to_eigen(piece), radius});
  return Shape<Dim>(parts, shape.volume(), Unchecked{});
}

}  // namespace etr::detail
