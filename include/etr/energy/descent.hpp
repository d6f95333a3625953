// Takes a crystal down to the minimum of its basin, within its group, by BFGS.
#pragma once

#include <functional>

#include "etr/core/bfgs.hpp"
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
        map_(freedom.strains, std::move(spin_scales), std::move(torsion_scales)),
        sum_(std::move(sum)),
        size_(map_.size()) {}

  /// The energy at the minimum, or `collapsed` if none was reached.
  double run(Placement<3>& placement, const DescentSettings& settings = {}) {
    const double volume = std::abs(determinant(placement.lattice));
    map_.strain_length =
        descending::strain_length * std::cbrt(volume / static_cast<double>(group_->order()));
    straighten(placement);
    double energy = evaluate(placement, bfgs_.gradient);
    for (int k = 0; k < settings.dilations && energy == collapsed; ++k) {
      placement.lattice = descending::dilation * placement.lattice;
      energy = evaluate(placement, bfgs_.gradient);
    }
    bfgs_.forget(size_, descending::stiffness);
    scale_ = 1;
    double lowest = energy;
    Index idle = 0;
    for (Index step = 1; std::isfinite(energy) &&
                         static_cast<double>(step) < scale_ * static_cast<double>(300 + 30 * size_);
         ++step) {
      const double expected = bfgs_.aim();
      scale_ = std::max(1.0, -energy / descending::usual_energy);
      const double steepness = bfgs_.gradient.norm() / scale_;
      if (bfgs_.gradient.norm() < settings.flatness && expected < settings.flatness / 20)
        return energy;
      if (steepness < 1 && energy - 1 - 10 * expected > settings.ceiling) return energy;
      idle = energy < lowest - scale_ * descending::noise / 4 ? 0 : idle + 1;
      if (idle == 0) lowest = energy;
      if (steepness < 1 && idle > size_) return energy;
      if (!bfgs_.advance(*this, placement, trial_, energy,
                         {descending::longest_step, scale_ * descending::noise})) {
        if (bfgs_.is_fresh()) return steepness < 1 ? energy : collapsed;
        bfgs_.forget(size_, descending::stiffness);
      }
      if (std::abs(determinant(placement.lattice)) > descending::most_growth * volume) break;
      straighten(placement);
    }
    return collapsed;
  }

  [[nodiscard]] Index evaluations() const { return evaluations_; }

  double evaluate(const Placement<3>& placement, Eigen::VectorXd& gradient) {
    ++evaluations_;
    const double energy = sum_(placement, derivatives_);
    gradient.resize(size_);
    map_.project(placement, derivatives_, entries(gradient));
    return std::isfinite(energy + gradient.sum()) ? energy : collapsed;
  }

  void move(Placement<3>& placement, std::span<const double> direction, double length) const {
    map_.move(placement, direction, length);
  }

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

  const SpaceGroup* group_;
  const Freedom<3>* freedom_;
  CoordinateMap map_;
  EnergySum sum_;
  Index size_;

  Index evaluations_ = 0;
  double scale_ = 1;  // the energy over the usual one, and at least 1
  Gradient derivatives_;
  Placement<3> trial_{};
  Bfgs bfgs_;
};

}  // namespace etr::detail
