// Charges that are scaled up for a crystal's polarisation would make a polar conformer look better
// than it is, since nothing pays for them. So each conformer pays back what the scaling gains it in
// a continuum.
#pragma once

#include "etr/energy/sums/energy_sum.hpp"
#include "etr/molecule/torsion_tree.hpp"

namespace etr::detail {

/// To first order in the torsions, near one conformer.
class PolarisationCost {
 public:
  /// The sites' charges have been multiplied by `scale`.
  PolarisationCost(const Sites& sites, double scale, const TorsionTree& tree, const Cloud<3>& atoms,
                   const RidingPoints& points)
      : slopes_(tree.size()) {
    constexpr double radius = 2;  // in angstrom, in Still's generalised Born formula
    const double weight = coulomb_constant * (1 - 1 / (scale * scale));
    TorsionTree::Torques torques;
    for (std::size_t i = 0; i < sites.size() && weight != 0; ++i) {
      for (std::size_t j = 0; j < sites.size(); ++j) {
        const Point<3> between = points.at[i] - points.at[j];
        const double square = dot(between, between);
        const double overlap = std::exp(-square / (4 * radius * radius));
        const double length = std::sqrt(square + radius * radius * overlap);
        const double energy = weight * sites[i].charge * sites[j].charge / length;
        value_ += energy / 2;
        torques.add(points.fragments[i], points.at[i],
                    -energy * (1 - overlap / 4) / (length * length) * between);
      }
    }
    tree.add_torques(atoms, torques, slopes_);
  }

  [[nodiscard]] double unturned() const { return value_; }

  /// It adds to the slopes.
  double at(const std::vector<double>& turns, std::vector<double>& slopes) const {
    double sum = value_;
    for (std::size_t k = 0; k < turns.size(); ++k) {
      const auto [c, s] = phasor_of_turns(turns[k] / two_pi);
      sum += slopes_[k] * s;
      slopes[k] += slopes_[k] * c;
    }
    return sum;
  }

 private:
  double value_ = 0;
  std::vector<double> slopes_;
};

}  // namespace etr::detail
