// Lays a cluster of one crystal's molecules on the like cluster of another.
#pragma once

#include "etr/crystal/alignments.hpp"

namespace etr::detail {

/// The molecules of a cluster, and those of the other crystal among which their partners are
/// sought.
inline constexpr std::size_t cluster_size = 15;
inline constexpr std::size_t surroundings_size = 60;

class Overlay {
 public:
  Overlay() = default;
  explicit Overlay(const std::vector<Molecule>& molecules) : species_(species_of(molecules)) {}

  /// Throws unless they have the same skeletons as the first molecules.
  [[nodiscard]] std::vector<std::vector<Member>> members_of(
      const std::vector<Molecule>& molecules) const {
    std::vector<std::vector<Member>> members;
    std::vector<int> met(species_.size());
    for (const Molecule& molecule : molecules) {
      members.emplace_back();
      for (const Molecule& fragment : heavy_fragments(molecule)) {
        const std::optional<Member> member = as_member(species_, fragment);
        if (!member) {
          refuse("the crystal to compare with has no molecule with the skeleton of ",
                 molecule.formula());
        }
        members.back().push_back(*member);
        met[member->species] = 1;
      }
    }
    for (std::size_t k = 0; k < met.size(); ++k) {
      require(met[k] == 1,
              "the crystal to compare with has another molecule too, with the skeleton ",
              species_[k].molecule.formula());
    }
    return members;
  }

  /// Lays each cluster on the surroundings that suit it best, and returns the worst RMSD. A fit as
  /// good as `enough` is not bettered.
  [[nodiscard]] double rmsd(const std::vector<Cluster>& clusters,
                            const std::vector<Cluster>& surroundings, double enough = 0) const {
    const double slack = enough > 0 ? std::max(0.8, 1.5 * enough) : 1.8;
    double worst = 0;
    for (const Cluster& own : clusters) {
      double least = std::numeric_limits<double>::infinity();
      for (const Cluster& other : surroundings) {
        for (const Turn& turn : likely_turns(species_[0].matcher, own, other, slack)) {
          if (least > enough) least = std::min(least, misfit(own, other, turn));
        }
      }
      worst = std::max(worst, least);
    }
    return worst;
  }

 private:
  using Turn = Linear<3>;

  /// The atoms of the nearest molecule that is still free, in their best order. Empty if none is.
  [[nodiscard]] Cloud<3> partner_of(const Member& member, const Cluster& others,
                                    std::vector<int>& free) const {
    const auto distance = [&](int k) {
      const Point<3> between = others[k].centre - member.centre;
      return others[k].species == member.species ? dot(between, between) : HUGE_VAL;
    };
    const auto nearest = std::ranges::min_element(free, {}, distance);
    if (nearest == free.end() || distance(*nearest) == HUGE_VAL) return {};
    const Cloud<3>& atoms = others[*nearest].atoms;
    free.erase(nearest);
    return picked(atoms, species_[member.species].matcher.nearest(member.atoms, atoms));
  }

  /// Pairs the molecules and superposes them, a few times over. The figure is that of the worst
  /// species or, if one does not fit, of the worst molecule.
  [[nodiscard]] double misfit(const Cluster& own, const Cluster& other, const Turn& turn) const {
    constexpr double hopeless = 3;  // angstrom
    Isometry move{turn, {}};
    double worst_species = 0;
    double worst_molecule = 0;
    for (int pass = 0; pass < 3 && worst_species < hopeless; ++pass) {
      Cloud<3> moving;
      Cloud<3> fixed;
      std::vector<Cloud<3>> partners;
      std::vector<int> free = counting(other.size());
      for (const Member& member : own) {
        const Cloud<3>& partner = partners.emplace_back(partner_of(
            {member.species, transformed(member.atoms, move.turn, move.shift)}, other, free));
        if (partner.empty()) return HUGE_VAL;
        moving.insert(moving.end(), member.atoms.begin(), member.atoms.end());
        fixed.insert(fixed.end(), partner.begin(), partner.end());
      }
      move = superposition(moving, fixed);
      std::vector<double> means(species_.size());
      worst_molecule = 0;
      for (std::size_t k = 0; const Member& member : own) {
        const double square =
            mean_square(transformed(member.atoms, move.turn, move.shift), partners[k++]);
        means[member.species] +=
            square / static_cast<double>(std::ranges::count(own, member.species, &Member::species));
        worst_molecule = std::max(worst_molecule, std::sqrt(square));
      }
      worst_species = std::sqrt(std::ranges::max(means));
    }
    return worst_molecule < fitting_rmsd ? worst_species : worst_molecule;
  }

  std::vector<Species> species_;
};

}  // namespace etr::detail
