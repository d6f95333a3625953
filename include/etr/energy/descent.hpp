// Takes a crystal down to the minimum of its basin, within its group, by BFGS.
#pragma once

#include <functional>

#include "etr/core/dense.hpp"
#include "etr/crystal/conventional.hpp"
#include "etr/crystal/coordinate_map.hpp"
#include "etr/energy/sums/energy_sum.hpp"

namespace etr::detail {

struct DescentSettings {
  double flatness = 0.02;  // the gradient at which it stops, in kJ/mol for each angstrom
  /// It stops early once it cannot expect to get below this.
  double ceiling = std::numeric_limits<double>::infinity();
  int dilations = 0;  // that are tried on a start whose atoms collide
};

namespace descending {

/// In angstrom. A longer step saves evaluations in a loose cell, and leaps more basins.
inline constexpr double longest_step = 0.5;
/// The curvature that is first assumed, in kJ/mol for each square angstrom.
inline constexpr double stiffness = 30;
/// The length that a strain of 1 counts as, in sides of the asymmetric unit.
inline constexpr double strain_length = 0.7;
/// The fast sums are rough on this scale, in kJ/mol.
inline constexpr double noise = 2e-3;
/// Beyond this energy, in kJ/mol, the noise and the limits on the gradient grow with it.
inline constexpr double usual_energy = 150;
/// The least share of the assumed curvature that an update keeps.
inline constexpr double damping = 0.25;
/// A cell that grows by this factor is evaporating.
inline constexpr double most_growth = 8;
/// Starts are squeezed by a share of the cell, which drives long molecules into each other.
inline constexpr double dilation = 1.04;

}  // namespace descending

/// Its placements are in the frame of `freedom`.
class Descent {
 public:
  Descent(const SpaceGroup& group, const Freedom<3>& freedom, std::vector<Linear<3>> spin_scales,
          EnergySum sum, std::vector<Eigen::MatrixXd> torsion_scales = {})
      : group_(&group),
        freedom_(&freedom),
        map_(freedom, std::move(spin_scales), std::move(torsion_scales)),
        sum_(std::move(sum)),
        size_(map_.size()) {}

  /// The energy at the minimum, or `collapsed` if none was reached.
  double run(Placement<3>& placement, const DescentSettings& settings = {}) {
    const double volume = std::abs(determinant(placement.lattice));
    map_.strain_length =
        descending::strain_length * std::cbrt(volume / static_cast<double>(group_->order()));
    straighten(placement);
    double energy = evaluate(placement, gradient_);
    for (int k = 0; k < settings.dilations && energy == collapsed; ++k) {
      placement.lattice = descending::dilation * placement.lattice;
      energy = evaluate(placement, gradient_);
    }
    forget();
    scale_ = 1;
    double lowest = energy;
    Index idle = 0;
    for (Index step = 1; std::isfinite(energy) &&
                         static_cast<double>(step) < scale_ * static_cast<double>(300 + 30 * size_);
         ++step) {
      direction_.noalias() = -inverse_hessian_.lazyProduct(gradient_);
      scale_ = std::max(1.0, -energy / descending::usual_energy);
      const double steepness = gradient_.norm() / scale_;
      const double expected = -gradient_.dot(direction_);
      if (gradient_.norm() < settings.flatness && expected < settings.flatness / 20) return energy;
      if (steepness < 1 && energy - 1 - 10 * expected > settings.ceiling) return energy;
      idle = energy < lowest - scale_ * descending::noise / 4 ? 0 : idle + 1;
      if (idle == 0) lowest = energy;
      if (steepness < 1 && idle > size_) return energy;
      if (!advance(placement, energy)) {
        if (fresh_) return steepness < 1 ? energy : collapsed;
        forget();
      }
      if (std::abs(determinant(placement.lattice)) > descending::most_growth * volume) break;
      straighten(placement);
    }
    return collapsed;
  }

  [[nodiscard]] Index evaluations() const { return evaluations_; }

 private:
  /// Cells drift far, and the sums are slow in a slanted one.
  void straighten(Placement<3>& placement) const {
    const auto leans = [&](const Freedom<3>::Shear& shear) {
      const Point<3>& a = placement.lattice[shear.of];
      const Point<3>& b = placement.lattice[shear.to];
      return std::abs(dot(a, b)) > 1.2 * std::min(dot(a, a), dot(b, b));
    };
    if (std::ranges::any_of(freedom_->shears, leans)) shorten_basis(*group_, *freedom_, placement);
  }

  void forget() {
    inverse_hessian_.setIdentity(size_, size_);
    inverse_hessian_ /= descending::stiffness;
    fresh_ = true;
  }

  double evaluate(const Placement<3>& placement, Eigen::VectorXd& gradient) {
    ++evaluations_;
    const double energy = sum_(placement, derivatives_);
    gradient.resize(size_);
    map_.project(placement, derivatives_, entries(gradient));
    return std::isfinite(energy + gradient.sum()) ? energy : collapsed;
  }

  /// Steps along the direction, and back until the energy falls. False if it never does.
  bool advance(Placement<3>& placement, double& energy) {
    const double fall = gradient_.dot(direction_);
    double length = std::min(1.0, descending::longest_step / direction_.norm());
    for (int attempt = 0; attempt < 8 && fall < 0; ++attempt) {
      trial_ = placement;
      map_.move(trial_, entries(direction_), length);
      const double gain = evaluate(trial_, change_) - energy;
      if (gain <= 1e-3 * length * fall + scale_ * descending::noise) {
        std::swap(placement, trial_);
        energy += gain;
        learn(length);
        return true;
      }
      length *= std::clamp(-length * fall / (2 * (gain - length * fall)), 0.2, 0.6);
    }
    return false;
  }

  /// The update of Broyden, Fletcher, Goldfarb and Shanno. Where the energy curves down, Powell's
  /// damping keeps the model convex, and lengthens the next step.
  void learn(double length) {
    direction_ *= length;
    change_ -= gradient_;
    const double assumed = -length * gradient_.dot(direction_);
    const double met = change_.dot(direction_);
    const double least = descending::damping * assumed;
    const double trust = met < least ? (assumed - least) / (assumed - met) : 1;
    damped_ = trust * change_ - ((1 - trust) * length) * gradient_;
    gradient_ += change_;
    const double curvature = damped_.dot(direction_);
    change_.noalias() = inverse_hessian_.lazyProduct(damped_) / curvature;
    change_ -= (1 + damped_.dot(change_)) / (2 * curvature) * direction_;
    for (Index j = 0; j < size_; ++j)
      inverse_hessian_.col(j) -= direction_[j] * change_ + change_[j] * direction_;
    fresh_ = false;
  }

  const SpaceGroup* group_;
  const Freedom<3>* freedom_;
  CoordinateMap map_;
  EnergySum sum_;
  Index size_;

  Index evaluations_ = 0;
  double scale_ = 1;   // the energy over the usual one, and at least 1
  bool fresh_ = true;  // whether the model has learnt nothing yet
  Gradient derivatives_;
  Placement<3> trial_{};
  Eigen::MatrixXd inverse_hessian_;
  Eigen::VectorXd gradient_;
  Eigen::VectorXd direction_;
  Eigen::VectorXd change_;
  Eigen::VectorXd damped_;
};

}  // namespace etr::detail
