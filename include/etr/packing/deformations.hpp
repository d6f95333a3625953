// For objectives other than density: the group's parameters about a packing, and its neighbours.
#pragma once

#include "etr/packing/polish.hpp"

namespace etr {

/// The copies whose centres lie within `distance` of that body's first copy, which is not among
/// them.
template <int Dim>
  requires PlaneOrSpace<Dim>
std::vector<Copy<Dim>> neighbours(const Packing<Dim>& packing, double distance, int body = 0) {
  const detail::Placement<Dim> placement = detail::placement_of(packing);
  validate(packing.group, placement);
  detail::require(distance >= 0 && std::pow(distance, Dim) < 1e7 * packing.cell_volume(),
                  "the distance is ", distance, ", but must be from 0 to a few hundred cells");
  detail::require(body >= 0 && body <= std::ssize(packing.others), "there is no body ", body);
  const std::size_t first = body * packing.group.order();
  const std::vector<detail::Pose<Dim>> poses = placement.poses(packing.group);
  std::vector<Copy<Dim>> result;
  for (const auto& [rotation, offset, other] :
       neighbours(placement.lattice, poses, first, distance)) {
    result.push_back({to_eigen(rotation), to_eigen(poses[first].centre + offset),
                      packing.shape_of(other), other});
  }
  return result;
}

/// Every change of a packing that keeps its group: strains of the cell, then for each body its
/// moves, in units of the side of the asymmetric unit, and its turns in radians. Zero is the
/// packing itself.
template <int Dim>
  requires PlaneOrSpace<Dim>
class Deformations {
 public:
  explicit Deformations(Packing<Dim> packing)
      : packing_(std::move(packing)), freedom_(packing_.group) {
    validate(packing_.group, detail::placement_of(packing_));
    frame_ = orthogonal_factor(detail::to_linear(packing_.lattice) * inverse(freedom_.reference));
  }

  [[nodiscard]] Index size() const {
    return std::ssize(freedom_.strains) + std::ssize(freedom_.moves) + detail::spin_size<Dim> +
           std::ssize(packing_.others) * (Dim + detail::spin_size<Dim>);
  }

  /// Each variable from -reach to reach.
  [[nodiscard]] Domain domain(double reach) const {
    detail::require(reach > 0 && reach <= 0.4, "the reach is ", reach,
                    ", but must be above 0 and at most 0.4");
    return std::vector(size(), bounded(-reach, reach));
  }

  /// The result may overlap.
  [[nodiscard]] Packing<Dim> at(const Eigen::VectorXd& x) const {
    detail::require(x.size() == size(), "there are ", size(), " variables, but got ", x.size());
    Index k = 0;
    detail::Linear<Dim> strain = detail::identity<Dim>();
    for (const detail::Linear<Dim>& direction : freedom_.strains)
      strain = strain + x[k++] * direction;
    const double side =
        std::pow(packing_.cell_volume() / static_cast<double>(packing_.group.order()), 1.0 / Dim);
    detail::Placement<Dim> placement = detail::placement_of(packing_);
    for (auto& site : placement.sites) {
      detail::Point<Dim> move{};
      if (&site == placement.sites.data()) {
        for (const detail::Point<Dim>& direction : freedom_.moves) move += x[k++] * direction;
      } else {
        for (double& shift : move.entries) shift = x[k++];
      }
      detail::Point<detail::spin_size<Dim>> spin{};
      for (double& angle : spin.entries) angle = x[k++];
      site.position += inverse(placement.lattice) * (side * (frame_ * move));
      site.rotation = rotation_by(spin) * site.rotation;
    }
    placement.lattice = frame_ * strain * transposed(frame_) * placement.lattice;
    return moved_to(packing_, placement, packing_.density / determinant(strain));
  }

 private:
  Packing<Dim> packing_;
  detail::Freedom<Dim> freedom_;
  detail::Linear<Dim> frame_{};
};

}  // namespace etr
