// A packing without its group or shapes, in the library's own small algebra.
#pragma once

#include <algorithm>

#include "etr/crystal/site.hpp"
#include "etr/geometry/limits.hpp"
#include "etr/molecule/conformation.hpp"
#include "etr/symmetry/group.hpp"

namespace etr::detail {

/// The group's operations in its primitive cell.
template <int Dim>
Index primitive_order(const Group<Dim>& group) {
  return group.order() / std::ranges::count_if(group.operations(), &Operation<Dim>::is_translation);
}

/// A copy of an independent body.
template <int Dim>
struct Pose {
  Linear<Dim> rotation;
  Point<Dim> centre;
  int body = 0;
};

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Placement {
  Linear<Dim> lattice;
  std::vector<Site<double, Dim>> sites;
  std::vector<Conformation> conformations{};  // of each body, if any is flexible

  /// For each body in turn, its image under each operation.
  [[nodiscard]] std::vector<Pose<Dim>> poses(const Group<Dim>& group) const {
    std::vector<Pose<Dim>> result;
    result.reserve(sites.size() * group.order());
    const Linear<Dim> to_fractional = inverse(lattice);
    for (int body = 0; body < std::ssize(sites); ++body) {
      for (const Operation<Dim>& operation : group.operations()) {
        Linear<Dim> turn = linear_part(operation);
        Point<Dim> centre = turn * sites[body].position + shift_part(operation);
        for (double& x : centre.entries) x -= std::floor(x);
        // These two are exact as they are, however long the cell.
        if (!operation.is_translation() && !operation.is_inversion())
          turn = lattice * turn * to_fractional;
        result.push_back({turn * sites[body].rotation, lattice * centre, body});
      }
    }
    return result;
  }

  /// The whole arrangement, turned by an orthogonal `frame`, with its lattice times `factor`.
  [[nodiscard]] Placement mapped(const Linear<Dim>& frame, double factor) const {
    Placement result{factor * (frame * lattice), sites, conformations};
    for (Site<double, Dim>& site : result.sites) site.rotation = frame * site.rotation;
    return result;
  }

  void serialize(Archive auto& archive) {
    Index count = std::ssize(sites);
    if (format_version(archive) > 1) archive(count);
    require(count >= 0 && count <= most_bodies, "it holds ", count, " bodies");
    sites.resize(format_version(archive) > 1 ? count : 1);
    for (int j = 0; j < Dim; ++j) {
      archive(lattice[j].entries);
      for (auto& [position, rotation] : sites) archive(position[j], rotation[j].entries);
    }
    if (format_version(archive) < 3) return;
    bool flexible = !conformations.empty();
    archive(flexible);
    conformations.resize(flexible ? sites.size() : 0);
    for (Conformation& own : conformations) archive(own);
  }
};

/// Throws unless the lattice has the group's symmetry, and the rotations are orthogonal.
template <int Dim>
void validate(const Group<Dim>& group, const Placement<Dim>& placement) {
  const auto is_finite = [](const Site<double, Dim>& site) {
    return std::isfinite(norm(site.position));
  };
  require(std::isnormal(determinant(placement.lattice)) &&
              std::ranges::all_of(placement.sites, is_finite),
          "the packing's lattice and position must be finite, and its cell not flat");
  const auto is_orthogonal = [](const Linear<Dim>& matrix) {
    return norm(matrix * transposed(matrix) - identity<Dim>()) < 1e-9;
  };
  for (const Site<double, Dim>& site : placement.sites)
    require(is_orthogonal(site.rotation), "the packing's rotation is not orthogonal");
  for (const Pose<Dim>& pose : placement.poses(group)) {
    require(is_orthogonal(pose.rotation), "the lattice does not have the symmetry of ",
            group.name());
  }
}

}  // namespace etr::detail
