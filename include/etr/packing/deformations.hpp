// For objectives other than density: the group's parameters about a packing, and its neighbours.
#pragma once

#include "etr/packing/polish.hpp"

namespace etr {

/// The bodies whose centres lie within `distance` of the first copy's, which is not among them.
template <int Dim>
  requires PlaneOrSpace<Dim>
std::vector<Copy<Dim>> neighbours(const Packing<Dim>& packing, double distance) {
  const detail::Placement<Dim> placement = detail::placement_of(packing);
  validate(packing.group, placement);
  detail::require(distance >= 0 && std::pow(distance, Dim) < 1e7 * packing.cell_volume(),
                  "the distance is ", distance, ", but must be from 0 to a few hundred cells");
  const std::vector<detail::Pose<Dim>> poses = placement.poses(packing.group);
  std::vector<Copy<Dim>> result;
  for (const auto& [rotation, offset] : neighbours(placement.lattice, poses, 0, distance)) {
    result.push_back({to_eigen(rotation), to_eigen(poses[0].centre + offset)});
  }
  return result;
}

/// Every change of a packing that keeps its group: strains of the cell, then moves of the body in
/// units of the side of its share of the cell, then turns in radians. Zero is the packing itself.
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
    return std::ssize(freedom_.strains) + std::ssize(freedom_.moves) + detail::spin_size<Dim>;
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
    detail::Point<Dim> move{};
    detail::Point<detail::spin_size<Dim>> spin{};
    for (const detail::Linear<Dim>& direction : freedom_.strains)
      strain = strain + x[k++] * direction;
    for (const detail::Point<Dim>& direction : freedom_.moves) move += x[k++] * direction;
    for (double& angle : spin.entries) angle = x[k++];
    const auto [lattice, position, rotation] = detail::placement_of(packing_);
    const double side =
        std::pow(packing_.cell_volume() / static_cast<double>(packing_.group.order()), 1.0 / Dim);
    return {packing_.group, to_eigen(frame_ * strain * transposed(frame_) * lattice),
            to_eigen(position + inverse(lattice) * (side * (frame_ * move))),
            to_eigen(rotation_by(spin) * rotation), packing_.density / determinant(strain)};
  }

 private:
  Packing<Dim> packing_;
  detail::Freedom<Dim> freedom_;
  detail::Linear<Dim> frame_{};
};

}  // namespace etr
