// Lays a cluster of one crystal's molecules on the like cluster of another.
#pragma once

#include "etr/crystal/clusters.hpp"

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
    double worst = 0;
    for (const Cluster& own : clusters) {
      double least = std::numeric_limits<double>::infinity();
      for (const Cluster& other : surroundings) {
        for (const Turn& turn : likely_turns(own, other)) {
          if (least > enough) least = std::min(least, misfit(own, other, turn));
        }
      }
      worst = std::max(worst, least);
    }
    return worst;
  }

 private:
  using Turn = Linear<3>;

  /// The rotations and reflections that lay one central molecule on the other.
  [[nodiscard]] std::vector<Turn> likely_turns(const Cluster& own, const Cluster& other) const {
    Cloud<3> aside = own[0].atoms;
    const Point<3> along = aside[outermost(aside)];
    for (Point<3>& point : aside) point = cross(point, along);
    if (extent(aside) <= 0.3 * norm(along) || aside.size() < 3)
      return turns_by_neighbours(own, other);
    std::vector<Turn> turns;
    for (const std::vector<int>& order : species_[0].symmetries) {
      for (const Turn& turn :
           best_turns(covariance_of(own[0].atoms, picked(other[0].atoms, order))))
        turns.push_back(turn);
    }
    return turns;
  }

  /// A point or a rod fixes no orientation, so two neighbours are laid on each pair that may do.
  static std::vector<Turn> turns_by_neighbours(const Cluster& own, const Cluster& other) {
    constexpr double slack = 0.8;
    std::vector<Turn> turns;
    if (own.size() < 3) return turns;
    const auto width = [&](const Member& member) {
      return norm(cross(own[1].centre, member.centre)) / dot(member.centre, member.centre);
    };
    const Member& second = *std::ranges::max_element(own.begin() + 2, own.end(), {}, width);
    const auto suits = [](const Member& a, const Member& b) {
      return a.species == b.species && std::abs(norm(a.centre) - norm(b.centre)) < slack;
    };
    const double apart = norm(own[1].centre - second.centre);
    for (const Member& p : other) {
      for (const Member& q : other) {
        if (!suits(own[1], p) || !suits(second, q) ||
            std::abs(norm(p.centre - q.centre) - apart) > slack)
          continue;
        for (const Turn& turn :
             best_turns(outer(p.centre, own[1].centre) + outer(q.centre, second.centre)))
          turns.push_back(turn);
      }
    }
    return turns;
  }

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
    const auto overlap = [&](const std::vector<int>& order) {
      double sum = 0;
      for (std::size_t k = 0; k < order.size(); ++k) sum += dot(member.atoms[k], atoms[order[k]]);
      return sum;
    };
    const std::vector<std::vector<int>>& orders = species_[member.species].symmetries;
    std::vector<double> overlaps(orders.size());
    std::ranges::transform(orders, overlaps.begin(), overlap);
    return picked(atoms, orders[std::ranges::max_element(overlaps) - overlaps.begin()]);
  }

  /// Pairs the molecules and superposes them, a few times over.
  [[nodiscard]] double misfit(const Cluster& own, const Cluster& other, const Turn& turn) const {
    constexpr double hopeless = 3;  // angstrom
    Isometry move{turn, {}};
    double worst = 0;
    for (int pass = 0; pass < 3 && worst < hopeless; ++pass) {
      Cloud<3> moving;
      Cloud<3> fixed;
      std::vector<int> species;
      std::vector<int> free = counting(other.size());
      for (const Member& member : own) {
        const Cloud<3> partner = partner_of(
            {member.species, transformed(member.atoms, move.turn, move.shift)}, other, free);
        if (partner.empty()) return HUGE_VAL;
        moving.insert(moving.end(), member.atoms.begin(), member.atoms.end());
        fixed.insert(fixed.end(), partner.begin(), partner.end());
        species.resize(fixed.size(), member.species);
      }
      move = superposition(moving, fixed);
      std::vector<double> means(species_.size());
      for (std::size_t k = 0; k < fixed.size(); ++k) {
        const Point<3> between = move.turn * moving[k] + move.shift - fixed[k];
        means[species[k]] += dot(between, between);
      }
      for (int k = 0; k < std::ssize(means); ++k)
        means[k] /= static_cast<double>(std::max<Index>(1, std::ranges::count(species, k)));
      worst = std::sqrt(std::ranges::max(means));
    }
    return worst;
  }

  std::vector<Species> species_;
};

}  // namespace etr::detail
