// A flexible molecule's geometry and relaxed strain at any torsions, from a nearby conformer.
#pragma once

#include "etr/conformers/clashes.hpp"
#include "etr/conformers/conformer_table.hpp"
#include "etr/molecule/reshaped.hpp"
#include "etr/molecule/torsion_symmetry.hpp"

namespace etr::detail {

/// A conformation, and the isometry that takes it to some atoms.
struct PosedConformation {
  Conformation conformation;
  Isometry pose;
  double misfit;  // of the worst atom, but for hydrogens on carbon, in angstrom
};

class StrainModel {
 public:
  /// The largest misfit, in angstrom, of a conformer with the right rings and pyramids.
  static constexpr double fitting = 0.7;

  /// The table is of this molecule, in its order of atoms.
  StrainModel(const Molecule& molecule, ConformerTable table)
      : table_(std::move(table)),
        molecule_(reshaped(molecule, table_.conformers.at(0).atoms)),
        tree_(molecule_, table_.torsions),
        symmetry_(molecule_, table_.torsions),
        matcher_(molecule_) {
    symmetry_.mirrors = symmetry_.mirrors && table_.series.size() == 1;
    for (const Conformer& own : table_.conformers) {
      angles_.push_back(angles_of(table_.torsions, own.atoms));
      clashes_.push_back(distant_clashes(with_positions(molecule_, own.atoms), tree_));
    }
    const BondGraph graph(molecule_);
    for (int k = 0; k < graph.size(); ++k) {
      if (graph.number(k) != hydrogen || graph.size() < 3) heavy_.push_back(k);
      if (graph.number(k) != hydrogen || graph.is_polar_hydrogen(k)) telling_.push_back(k);
    }
  }

  [[nodiscard]] const ConformerTable& table() const { return table_; }
  [[nodiscard]] const TorsionTree& tree() const { return tree_; }
  [[nodiscard]] const Molecule& molecule() const { return molecule_; }  // as the lowest conformer
  [[nodiscard]] const std::vector<int>& skeleton() const { return heavy_; }
  [[nodiscard]] int conformer_count() const { return static_cast<int>(angles_.size()); }

  [[nodiscard]] Conformation unturned(int conformer) const {
    return {conformer, std::vector<double>(tree_.size())};
  }

  /// From their mean.
  [[nodiscard]] Cloud<3> atoms(const Conformation& own) const {
    return tree_.turned(table_.conformers[own.conformer].atoms, own.turns);
  }

  /// With its strain as its energy.
  [[nodiscard]] Molecule molecule(const Conformation& own) const {
    Molecule result = reshaped(molecule_, atoms(own));
    result.energy = strain(own);
    return result;
  }

  /// `atoms` are the conformation's. It adds to the torques and to the slopes.
  double strain(const Conformation& own, const Cloud<3>& atoms, TorsionTree::Torques& torques,
                std::span<double> slopes) const {
    constexpr double concentration = 2;  // of the von Mises bell by which the residual fades
    const Conformer& conformer = table_.conformers[own.conformer];
    const std::size_t count = own.turns.size();
    std::array<double, most_torsions> angles{};
    std::array<Phasor<double>, most_torsions> turns{};
    double exponent = 0;
    double residual = conformer.residual;
    for (std::size_t k = 0; k < count; ++k) {
      angles.at(k) = angles_[own.conformer][k] + own.turns[k];
      const auto [c, s] = turns.at(k) = phasor_of_turns(own.turns[k] / two_pi);
      exponent += concentration * (c - 1);
      residual += conformer.residual_slopes[k] * s;
    }
    const double bell = std::exp(exponent);
    for (std::size_t k = 0; k < count; ++k) {
      const auto [c, s] = turns.at(k);
      slopes[k] += bell * (conformer.residual_slopes[k] * c - concentration * s * residual);
    }
    const auto pull = [&](int atom, const Point<3>& by) {
      torques.add(tree_.fragment_of(atom), atoms[atom], by);
    };
    return TorsionPhases({angles.data(), count}).sum(table_.series[conformer.ring_shape], slopes) +
           bell * residual + clashes_[own.conformer].energy(atoms, pull);
  }

  [[nodiscard]] double strain(const Conformation& own) const {
    TorsionTree::Torques torques;
    std::array<double, most_torsions> slopes{};
    return strain(own, atoms(own), torques, slopes);
  }

  /// The same shape from a nearer conformer, if there is one whose rings and pyramids fit. The pose
  /// mirrors it only if that is allowed, and it is the same compound.
  [[nodiscard]] std::optional<PosedConformation> from_nearer(const Conformation& own,
                                                             bool may_mirror) const {
    constexpr double margin = 0.1;  // in radians, lest it go to and fro
    constexpr std::size_t most_tries = 4;
    std::vector<double> angles = angles_[own.conformer];
    for (std::size_t k = 0; k < angles.size(); ++k) angles[k] += own.turns[k];
    const std::vector<Image> images =
        images_within(angles, may_mirror && symmetry_.mirrors,
                      torsion_distance(angles, angles_[own.conformer]) - margin);
    for (std::size_t k = 0; k < std::min(most_tries, images.size()); ++k) {
      PosedConformation posed = laid_on(images[k], atoms(own));
      if (posed.misfit < fitting) return posed;
    }
    return std::nullopt;
  }

  /// From the nearest conformer that fits it or its mirror image, or else from the one that comes
  /// closest. The misfit is infinite if it has other bonds or another charge.
  [[nodiscard]] PosedConformation fitted_to(const Molecule& other) const {
    PosedConformation best{{}, {}, HUGE_VAL};
    const std::vector<int> order = matcher_.match(other);
    if (order.empty() || net_charge(other) != net_charge(molecule_)) return best;
    const Cloud<3> target = picked(positions_of(other), order);
    for (const Image& image : images_within(angles_of(table_.torsions, target), true, 1e9)) {
      PosedConformation posed = laid_on(image, target);
      if (posed.misfit < best.misfit - 0.1) best = std::move(posed);
      if (best.misfit < fitting / 2) break;
    }
    return best;
  }

 private:
  struct Image {
    Conformation conformation;
    const Flip* flip;
    bool mirrored;
    double distance;
  };

  /// Nearest first.
  [[nodiscard]] std::vector<Image> images_within(const std::vector<double>& angles,
                                                 bool with_mirror, double limit) const {
    std::vector<Image> all;
    if (limit <= 0) return all;
    symmetry_.for_each_image(
        angles, with_mirror,
        [&](const std::vector<double>& image, const Flip& flip, bool mirrored) {
          for (int conformer = 0; conformer < conformer_count(); ++conformer) {
            const double distance = torsion_distance(image, angles_[conformer]);
            if (distance >= limit) continue;
            all.push_back({{conformer, image}, &flip, mirrored, distance});
            for (std::size_t k = 0; double& turn : all.back().conformation.turns)
              turn = centred_angle(turn - angles_[conformer][k++]);
          }
        });
    sort_by(all, &Image::distance);
    return all;
  }

  [[nodiscard]] PosedConformation laid_on(const Image& image, const Cloud<3>& target) const {
    const Cloud<3> own = atoms(image.conformation);
    const auto superposed = [&](const Cloud<3>& fixed, const std::vector<int>& chosen) {
      const auto turns = best_turns(covariance_of(picked(own, chosen), picked(fixed, chosen)));
      const Linear<3>& turn = turns[(determinant(turns[0]) < 0) == image.mirrored ? 0 : 1];
      return Isometry{turn, mean(picked(fixed, chosen)) - turn * mean(picked(own, chosen))};
    };
    const auto [turn, shift] = superposed(picked(target, image.flip->partners), heavy_);
    const Cloud<3> matched =
        picked(target, matcher_.nearest(transformed(own, turn, shift), target));
    PosedConformation posed{image.conformation, superposed(matched, counting(own.size())), 0};
    for (const int k : telling_) {
      posed.misfit =
          std::max(posed.misfit, norm(posed.pose.turn * own[k] + posed.pose.shift - matched[k]));
    }
    return posed;
  }

  ConformerTable table_;
  Molecule molecule_;
  TorsionTree tree_;
  TorsionSymmetry symmetry_;
  AtomMatcher matcher_;
  std::vector<std::vector<double>> angles_;  // of each conformer
  std::vector<Clashes> clashes_;
  std::vector<int> heavy_;
  std::vector<int> telling_;  // and the polar hydrogens
};

}  // namespace etr::detail
