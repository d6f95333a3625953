// Reads packings that a user brings for shapes of their own. Needs nlohmann-json.
#pragma once

#include "etr/io/json_reader.hpp"

namespace etr {

/// From a result file, whose shapes these replace; or from an object with only a "lattice" and
/// "copies", in the inputs' coordinates, which is taken in P1. They may be loose, or overlap.
template <int Dim>
std::vector<Packing<Dim>> parse_packings(const std::string& name, std::string_view bytes,
                                         const std::vector<Shape<Dim>>& shapes);

#ifdef ETR_DEFINE_FILES

namespace detail {

template <int Dim>
Packing<Dim> bare_packing(const JsonFile& file, const Shapes<Dim>& shapes) {
  Placement<Dim> placement{file.get("lattice", json_rows<Dim>), {}};
  require(std::isnormal(determinant(placement.lattice)), "the cell is flat");
  if (determinant(placement.lattice) < 0) placement.lattice[0] = -placement.lattice[0];
  std::multimap<int, Site<double, Dim>> sites;
  file.for_each("copies", "copy", [&](const Json& copy) {
    const Index shape = copy.contains("shape") ? member(copy, "shape", json_whole) : 0;
    require(shape < std::ssize(shapes), "there is no shape ", shape);
    require(sites.size() < most_bodies, "there are more than the limit of ", most_bodies,
            " copies");
    Linear<Dim> rotation = identity<Dim>();
    if (copy.contains("rotation")) rotation = transposed(member(copy, "rotation", json_rows<Dim>));
    require(norm(rotation * transposed(rotation) - identity<Dim>()) < 0.05,
            "its rotation is not orthogonal");
    rotation = orthogonal_factor(rotation);
    const Point<Dim> centre =
        member(copy, "translation", json_point<Dim>) + rotation * to_point(shapes[shape].origin());
    sites.insert({static_cast<int>(shape), {inverse(placement.lattice) * centre, rotation}});
  });
  require(!sites.empty(), "it has no copies");
  std::vector<int> kinds;
  for (const auto& [kind, site] : sites) {
    kinds.push_back(kind);
    placement.sites.push_back(site);
  }
  return packing_of(Group<Dim>(1), kinds, placement, 0);
}

}  // namespace detail

template <int Dim>
std::vector<Packing<Dim>> parse_packings(const std::string& name, std::string_view bytes,
                                         const std::vector<Shape<Dim>>& shapes) {
  using namespace detail;
  const JsonFile file = within(name, [&] { return JsonFile(bytes); });
  if (!file.has("format")) return {within(name, [&] { return bare_packing(file, shapes); })};
  const AnyReport any = parse_result(name, bytes);
  const auto* const report = std::get_if<Report<Dim>>(&any);
  if (report == nullptr || report->shape_count() != std::ssize(shapes))
    refuse(name, ": its packings are not of ", shapes.size(), " shapes in ", Dim, " dimensions");
  std::vector<Packing<Dim>> packings;
  for (const Found<Dim>& found : report->result.found) {
    Placement<Dim> placement = placement_of(found.packing);
    for (int body = 0; auto& [position, rotation] : placement.sites) {
      const int shape = found.packing.shape_of(body++);
      position +=
          inverse(placement.lattice) *
          (rotation * (to_point(shapes[shape].origin()) - to_point(report->origin_of(shape))));
    }
    packings.push_back(moved_to(found.packing, placement, 0));
  }
  return packings;
}

#endif

}  // namespace etr
