// The problem that is searched for a shape in a group, and the way back from it to a packing.
#pragma once

#include "etr/packing/cell/conventional.hpp"
#include "etr/packing/polish.hpp"

namespace etr::detail {

/// A linear image of a shape, made ready for the kernels.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Image {
  std::shared_ptr<const BodyData<Dim>> body;
  Linear<Dim> to_shape;

  static Image of(const Shape<Dim>& shape) {
    return {std::make_shared<const BodyData<Dim>>(shape), shape.circumradius() * identity<Dim>()};
  }

  /// An image whose volume is spread alike in all directions. A needle or a plate is then as
  /// easy as a round shape, in the groups whose packings survive a linear map.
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
    return Image{of(even).body, even.circumradius() * root};
  }
};

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Job {
  Group<Dim> group;
  Problem<Dim> problem;
  Linear<Dim> to_shape;

  /// In the shape's own units, and in a conventional cell.
  [[nodiscard]] Placement<Dim> for_shape(const Placement<Dim>& placement) const {
    if (!problem.freedom().affine) {
      return conventional(group, problem.freedom(),
                          {to_shape * placement.lattice, placement.position, placement.rotation});
    }
    return conventional(group, problem.freedom(),
                        {to_shape * (transposed(placement.rotation) * placement.lattice),
                         placement.position, identity<Dim>()});
  }
};

/// The neighbours of a body number about its circumscribed ball's volume over its own.
inline constexpr double most_slender = 1e5;

template <int Dim>
std::vector<Job<Dim>> make_jobs(const Shape<Dim>& shape, const std::vector<Group<Dim>>& groups,
                                PackingObjective objective) {
  require(!groups.empty(), "the list of groups is empty");
  const Image<Dim> plain = Image<Dim>::of(shape);
  std::optional<Image<Dim>> even;
  std::vector<Job<Dim>> jobs;
  for (const Group<Dim>& group : groups) {
    const bool evens = group.number() <= 2 && objective == PackingObjective::contact;
    if (evens && !even) even = Image<Dim>::evened(shape).value_or(plain);
    const Image<Dim>& image = evens && even ? *even : plain;
    require(image.body->volume * most_slender >= 1, "the shape is too slender for ", group.name(),
            ": its circumradius to the power ", Dim, " is over ", most_slender, " times its ",
            Dim == 2 ? "area" : "volume");
    jobs.push_back({group, {image.body, group, objective}, image.to_shape});
  }
  return jobs;
}

}  // namespace etr::detail
