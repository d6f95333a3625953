// Takes skeletons in a fixed cell down to a minimum of the misfit.
#pragma once

#include "etr/core/bfgs.hpp"
#include "etr/crystal/coordinate_map.hpp"
#include "etr/prediction/powder/job.hpp"

namespace etr::detail {

class MisfitDescent {
 public:
  int texture = 0;  // its place in the stage's table

  /// The job and its stage must outlive it.
  MisfitDescent(const PowderJob& job, const MisfitStage& stage)
      : job_(&job),
        textures_(&stage.textures),
        sum_(stage.sum),
        to_fractional_(inverse(job.target().lattice)),
        atoms_(job.size()) {
    gradient_.by_torsion.resize(job.size());
  }

  /// It stops once five steps gain less than that share, or cannot be expected to reach the
  /// ceiling.
  double run(Placement<3>& placement, double least_gain, double ceiling = HUGE_VAL) {
    constexpr double stiffness = 0.15;  // for each square angstrom
    bfgs_.forget(map_.size(), stiffness);
    return bfgs_.descend(*this, placement, {.longest = 1}, [&](double before, double now) {
      const double gain = before - now;
      return gain < least_gain * now || now - 3 * gain > ceiling;
    });
  }

  /// Scales the variables for these conformations. That serves for others near them too.
  void prepare(const Placement<3>& placement) {
    std::vector<Linear<3>> spin_scales;
    std::vector<Eigen::MatrixXd> torsion_scales;
    for (int body = 0; body < job_->size(); ++body) {
      const Cloud<3> atoms = job_->skeleton(body).atoms(placement.conformations[body]);
      spin_scales.push_back(spin_scale(atoms));
      torsion_scales.push_back(torsion_scale(job_->skeleton(body).tree, atoms));
    }
    map_ = {{}, std::move(spin_scales), std::move(torsion_scales)};
  }

  double misfit(const Placement<3>& placement) {
    positions_.clear();
    for (int body = 0; const auto& [position, rotation] : placement.sites) {
      const Skeleton& skeleton = job_->skeleton(body);
      const auto& [conformer, turns] = placement.conformations[body];
      skeleton.tree.turn(skeleton.conformers[conformer].atoms, turns, atoms_[body], {}, none_);
      const Linear<3> turn = to_fractional_ * rotation;
      for (const Point<3>& atom : atoms_[body++]) positions_.push_back(position + turn * atom);
    }
    return sum_(positions_, textures_->entries[texture].scales, derivatives_);
  }

  double evaluate(const Placement<3>& placement, Eigen::VectorXd& gradient) {
    const double value = misfit(placement);
    gradient_.clear(placement.sites.size());
    for (std::size_t body = 0, next = 0; body < atoms_.size(); ++body) {
      const TorsionTree& tree = job_->skeleton(static_cast<int>(body)).tree;
      const Linear<3>& rotation = placement.sites[body].rotation;
      const Linear<3> turn = to_fractional_ * rotation;
      TorsionTree::Torques torques;
      Point<3> force{};
      Point<3> moment{};
      for (int k = 0; const Point<3>& atom : atoms_[body]) {
        const Point<3> pull = transposed_times(turn, derivatives_.by_position[next++]);
        torques.add(tree.fragment_of(k++), atom, pull);
        force += pull;
        moment += cross(atom, pull);
      }
      gradient_.by_move[body] = rotation * force;
      gradient_.by_turn[body] = determinant(rotation) * (rotation * moment);
      gradient_.by_torsion[body].assign(tree.size(), 0);
      tree.add_torques(atoms_[body], torques, gradient_.by_torsion[body]);
    }
    gradient.resize(map_.size());
    map_.project(placement, gradient_, entries(gradient));
    return value;
  }

  void move(Placement<3>& placement, std::span<const double> direction, double length) const {
    map_.move(placement, direction, length);
  }

  /// Of the latest placement.
  [[nodiscard]] const std::vector<float>& intensities() const { return derivatives_.intensities; }

 private:
  const PowderJob* job_;
  const TextureTable* textures_;
  MisfitSum sum_;
  Linear<3> to_fractional_;
  CoordinateMap map_{{}, {}};
  Bfgs bfgs_;

  std::vector<Cloud<3>> atoms_;  // of each body, in its own frame
  Cloud<3> none_;
  Cloud<3> positions_;
  MisfitDerivatives derivatives_;
  Gradient gradient_;
};

}  // namespace etr::detail
