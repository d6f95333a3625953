// The strain that makes a predicted crystal most like a pattern.
#pragma once

#include "etr/diffraction/line_match.hpp"
#include "etr/molecule/atom_types.hpp"
#include "etr/packing/starts/random_draws.hpp"

namespace etr::detail {

/// The molecules stay rigid, and their centres keep their fractional coordinates.
class CellSearch {
 public:
  explicit CellSearch(const Measurement& measured)
      : stages_{{measured, 1.4, 3.5},
                {measured, 0.6, 3.2},
                {measured, 0.35, 2.8},
                {measured, 0.2, 2.5}} {}

  /// Strains the placement, and returns its misfit.
  double run(const std::vector<Molecule>& molecules, const SpaceGroup& group,
             Placement<3>& placement) const {
    constexpr double most_strain = 0.22;  // 15% on each of two axes
    const Freedom<3> freedom(group);
    placement = in_frame_of(freedom, placement);
    const Linear<3> first = placement.lattice;
    RandomDraws random{RandomStream(0)};
    std::vector<Trial> trials{{first}};
    for (std::size_t stage = 0; stage < stages_.size(); ++stage) {
      // The two broadest stages have random starts too, which share their intensities.
      const bool broad = stage < 2;
      for (std::size_t k = 0; broad && k < (stage == 0 ? 6 : 20) * freedom.strains.size(); ++k)
        trials.push_back({random_strain(freedom, random) * first});
      std::optional<LineMatch> match;
      for (Trial& trial : trials) {
        placement.lattice = broad ? first : trial.lattice;
        if (!match || !broad)
          match = match_of(stages_[stage], molecules, group, freedom, placement);
        const double misfit = match->descend(trial.lattice);
        const bool too_far = norm(trial.lattice * inverse(first) - identity<3>()) > most_strain;
        trial = too_far ? Trial{placement.lattice} : Trial{trial.lattice, misfit};
      }
      keep_best(trials, broad ? 8 : 2);
    }
    placement.lattice = trials[0].lattice;
    return trials[0].misfit;
  }

  /// With the cell as it is.
  [[nodiscard]] double misfit(const std::vector<Molecule>& molecules, const SpaceGroup& group,
                              Placement<3> placement) const {
    const Freedom<3> freedom(group);
    placement = in_frame_of(freedom, placement);
    return match_of(stages_.back(), molecules, group, freedom, placement)
        .descend(placement.lattice);
  }

 private:
  struct Trial {
    Linear<3> lattice;
    double misfit = 1;
  };

  /// A prediction has the volume more nearly right than the shape.
  static Linear<3> random_strain(const Freedom<3>& freedom, RandomDraws& random) {
    Linear<3> strain = identity<3>();
    for (const Linear<3>& own : freedom.strains)
      strain =
          strain + ((&own == freedom.strains.data() ? 0.025 : 0.05) * random.noise<1>()[0]) * own;
    return strain;
  }

  static void keep_best(std::vector<Trial>& trials, std::size_t count) {
    sort_by(trials, &Trial::misfit);
    std::vector<Trial> kept;
    for (const Trial& next : trials) {
      const auto is_near = [&](const Trial& own) {
        return norm(own.lattice * inverse(next.lattice) - identity<3>()) < 0.01;
      };
      if (kept.size() < count && std::ranges::none_of(kept, is_near)) kept.push_back(next);
    }
    trials = kept;
  }

  static LineMatch match_of(const BlurredPattern& pattern, const std::vector<Molecule>& molecules,
                            const SpaceGroup& group, const Freedom<3>& freedom,
                            const Placement<3>& placement) {
    constexpr double b_factor = 4;
    ScatteringAtoms atoms;
    for (std::size_t body = 0; const auto& [position, rotation] : placement.sites) {
      const BondGraph graph(molecules[body++]);
      for (int k = 0; k < graph.size(); ++k) {
        if (graph.number(k) == hydrogen) continue;
        atoms.scatterers.push_back({graph.number(k), graph.ends(k, hydrogen)});
        atoms.positions.push_back(position + inverse(placement.lattice) * (rotation * graph.at(k)));
      }
    }
    const std::vector<Isometry> operations = isometries_of(group);
    const std::vector<Miller> reflections =
        reflections_within(inverse_spacing_at(pattern.last_angle, pattern.radiation.wavelength),
                           placement.lattice, operations);
    std::vector<double> squares;
    squares.reserve(reflections.size());
    for (const Miller& own : reflections) {
      const double length = norm(reciprocal_of(placement.lattice) * own.index);
      squares.push_back(thermal_factor(b_factor, length) *
                        std::norm(atoms.structure_factor(own.index, length, operations)));
    }
    return {pattern, placement.lattice, freedom.strains, reflections, squares};
  }

  std::vector<BlurredPattern> stages_;  // ever sharper
};

}  // namespace etr::detail
