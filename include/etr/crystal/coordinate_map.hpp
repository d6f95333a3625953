// The variables of a local search over a crystal, and the changes of placement that they stand for.
#pragma once

#include <span>

#include "etr/core/dense.hpp"
#include "etr/crystal/gradient.hpp"
#include "etr/crystal/placement.hpp"
#include "etr/molecule/torsion_tree.hpp"
#include "etr/symmetry/freedom.hpp"

namespace etr::detail {

/// Takes a spin, measured by how far it moves the atoms, to one in radians in the molecule's frame.
inline Linear<3> spin_scale(const Cloud<3>& atoms) {
  Linear<3> inertia = identity<3>();
  for (const Point<3>& atom : atoms) {
    inertia = inertia + (1 / static_cast<double>(atoms.size())) *
                            (dot(atom, atom) * identity<3>() - outer(atom, atom));
  }
  return inverse(upper_root(inertia));
}

/// Takes turns of the torsions, measured by how far they move the atoms, to radians. The first
/// three rows are the spin, in the molecule's frame, that keeps it from turning as a whole.
inline Eigen::MatrixXd torsion_scale(const TorsionTree& tree, const Cloud<3>& atoms) {
  constexpr double least_arm = 0.6;  // in angstrom: a hydrogen moves little, and feels much
  const auto count = static_cast<Index>(tree.size());
  if (count == 0) return {};
  Eigen::MatrixXd moves(3 * std::ssize(atoms), 3 + count);
  for (int k = 0; k < 3 + count; ++k) {
    Cloud<3> own = k < 3 ? atoms : tree.velocities(atoms, k - 3);
    for (Point<3>& atom : std::span(own).first(k < 3 ? own.size() : 0))
      atom = cross(identity<3>()[k], atom);
    moves.col(k) = to_eigen(own).reshaped();
  }
  Eigen::MatrixXd metric = moves.transpose().lazyProduct(moves) / static_cast<double>(atoms.size());
  metric.diagonal().head<3>().array() += 0.01;
  metric.diagonal().tail(count).array() += least_arm * least_arm;
  const Eigen::MatrixXd unit = Eigen::MatrixXd::Identity(3 + count, 3 + count).rightCols(count);
  return Cholesky(metric).matrixU().solve(unit);
}

/// The variables are the group's strains, then each body's move and spin, and then each body's
/// torsions, all in angstrom. They are measured from the latest placement, whose lattice must be in
/// the frame of the group's Freedom.
class CoordinateMap {
 public:
  double strain_length = 1;  // that a strain of 1 counts as

  /// There is a spin_scale() for each body and, if any is flexible, a torsion_scale(). The strains
  /// are a Freedom's, or none to hold the cell, and must outlive the map.
  CoordinateMap(std::span<const Linear<3>> strains, std::vector<Linear<3>> spin_scales,
                std::vector<Eigen::MatrixXd> torsion_scales = {})
      : strains_(strains),
        spin_scales_(std::move(spin_scales)),
        torsion_scales_(std::move(torsion_scales)) {}

  [[nodiscard]] Index size() const {
    Index count = std::ssize(strains_) + 6 * std::ssize(spin_scales_);
    for (const Eigen::MatrixXd& scale : torsion_scales_) count += scale.cols();
    return count;
  }

  /// From Cartesian derivatives to those by the variables.
  void project(const Placement<3>& placement, const Gradient& gradient,
               std::span<double> projected) const {
    std::size_t k = 0;
    for (const Linear<3>& strain : strains_)
      projected[k++] = dot(gradient.by_strain, strain) / strain_length;
    for (std::size_t body = 0; body < spin_scales_.size(); ++body) {
      const Point<3> by_spin = transposed_times(placement.sites[body].rotation * spin_scales_[body],
                                                gradient.by_turn[body]);
      for (const double x : joined(gradient.by_move[body], by_spin).entries) projected[k++] = x;
    }
    for (std::size_t body = 0; const Eigen::MatrixXd& scale : torsion_scales_) {
      const Linear<3>& rotation = placement.sites[body].rotation;
      const Point<3> by_spin =
          determinant(rotation) * transposed_times(rotation, gradient.by_turn[body]);
      for (Index j = 0; j < scale.cols(); ++j) {
        double sum = dot(by_spin, to_point<3>(scale.col(j).head<3>()));
        for (Index i = 0; i <= j; ++i) sum += scale(3 + i, j) * gradient.by_torsion[body][i];
        projected[k++] = sum;
      }
      ++body;
    }
  }

  /// Changes the variables by `length` times `direction`.
  void move(Placement<3>& placement, std::span<const double> direction, double length) const {
    std::size_t k = 0;
    const auto next = [&] { return length * direction[k++]; };
    Linear<3> strain{};
    for (const Linear<3>& own : strains_) strain = strain + next() / strain_length * own;
    const Linear<3> to_fractional = inverse(placement.lattice);
    for (std::size_t body = 0; auto& [position, rotation] : placement.sites) {
      position += to_fractional * Point<3>{next(), next(), next()};
      const Point<3> spin = rotation * (spin_scales_[body++] * Point<3>{next(), next(), next()});
      rotation = rotation_by(spin) * rotation;
    }
    for (std::size_t body = 0; const Eigen::MatrixXd& scale : torsion_scales_) {
      Point<3> spin{};
      for (Index j = 0; j < scale.cols(); ++j) {
        const double by = next();
        spin += by * to_point<3>(scale.col(j).head<3>());
        for (Index i = 0; i <= j; ++i)
          placement.conformations[body].turns[i] += by * scale(3 + i, j);
      }
      Linear<3>& rotation = placement.sites[body++].rotation;
      rotation = rotation * rotation_by(spin);
    }
    placement.lattice = (identity<3>() + strain + 0.5 * (strain * strain)) * placement.lattice;
  }

 private:
  std::span<const Linear<3>> strains_;
  std::vector<Linear<3>> spin_scales_;
  std::vector<Eigen::MatrixXd> torsion_scales_;
};

}  // namespace etr::detail
