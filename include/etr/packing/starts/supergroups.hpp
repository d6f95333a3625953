// Starts with more symmetry than the group asks for. The densest packings of several bodies
// usually have some, and it leaves far fewer arrangements to try. The polish is free to break it.
#pragma once

#include "etr/geometry/contact/body_symmetry.hpp"
#include "etr/packing/starts/random_draws.hpp"
#include "etr/symmetry/subgroup.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
class SymmetricStarts {
 public:
  /// `candidates` are the groups among which supergroups are sought.
  SymmetricStarts(const Problem<Dim>& problem, Group<Dim> group,
                  const std::vector<Group<Dim>>& candidates,
                  std::shared_ptr<const std::vector<BodySymmetry<Dim>>> symmetries)
      : group_(std::move(group)), symmetries_(std::move(symmetries)) {
    const BodySet<Dim>& bodies = problem.bodies();
    Index most = 0;
    for (const int kind : bodies.kind_of)
      most = std::max<Index>(most, std::ranges::count(bodies.kind_of, kind));
    for (const Group<Dim>& other : candidates) {
      const Index index = other.order() / group_.order();
      if (index < 2 || index > std::min(most_index, 2 * most)) continue;
      std::optional<Embedding<Dim>> embedding = embedding_of(group_, other);
      if (!embedding) continue;
      if (index == 2 && !has_inversion(group_) && has_inversion(other))
        inverted_.push_back(std::ssize(supergroups_));
      supergroups_.push_back({other, *std::move(embedding), {problem.shared_bodies(), other}});
    }
  }

  /// In a cell of volume 1. Empty if the bodies' counts and shapes allow no more symmetry.
  [[nodiscard]] std::optional<Placement<Dim>> draw(const Problem<Dim>& problem,
                                                   RandomDraws& random) const {
    for (int attempt = 0; attempt < attempts && !supergroups_.empty(); ++attempt) {
      const bool inverts = !inverted_.empty() && attempt == 0 && random.chance(inverted_share);
      const Supergroup& chosen = supergroups_[inverts ? inverted_[random.below(inverted_.size())]
                                                      : random.below(supergroups_.size())];
      Placement<Dim> placement{random.placement(chosen.problem).lattice, {}};
      if (!fill(problem.bodies(), chosen, placement, random)) continue;
      for (auto& site : placement.sites) site.position -= chosen.subgroup.shift;
      return placement.mapped(transposed(problem.frame_of(placement)), 1);
    }
    return std::nullopt;
  }

 private:
  static constexpr Index most_index = 6;
  /// The share of starts that only add an inversion, the commonest symmetry of dense packings.
  static constexpr double inverted_share = 0.5;
  /// The share of bodies that are put on a symmetry element although a whole orbit would fit.
  static constexpr double special_share = 0.25;
  static constexpr int attempts = 8;  // at a supergroup, and for each body at an orbit in it

  struct Supergroup {
    Group<Dim> group;
    Embedding<Dim> subgroup;
    Problem<Dim> problem;
  };

  static bool has_inversion(const Group<Dim>& group) {
    return std::ranges::any_of(group.operations(), &Operation<Dim>::is_inversion);
  }

  static bool same_site(const Point<Dim>& a, const Point<Dim>& b) {
    Point<Dim> apart = a - b;
    for (double& x : apart.entries) x = centred_turns(x);
    return dot(apart, apart) < 1e-12;
  }

  /// Gives every body a site, in whole orbits of the supergroup.
  bool fill(const BodySet<Dim>& bodies, const Supergroup& supergroup, Placement<Dim>& placement,
            RandomDraws& random) const {
    const Index index = supergroup.group.order() / group_.order();
    for (int failures = 0; std::ssize(placement.sites) < bodies.count();) {
      const int first = static_cast<int>(placement.sites.size());
      const int kind = bodies.kind_of[first];
      const Index left = std::count(bodies.kind_of.begin() + first, bodies.kind_of.end(), kind);
      Site<double, Dim> site{random.point<Dim>(), random.rotation<Dim>()};
      if (left < index || random.chance(special_share))
        site.position = fixed_point(supergroup.group, site.position, random);
      if (first > 0) site.rotation = random.either_hand(site.rotation);
      if (add_orbit(supergroup, (*symmetries_)[kind], site, placement, random.mixes_hands()) &&
          std::ssize(placement.sites) <= first + left)
        continue;
      placement.sites.resize(first);
      if (++failures > attempts * bodies.count()) return false;
    }
    return true;
  }

  /// The mean of a point's images under the powers of a random operation. A screw or a glide
  /// leaves it a general point.
  static Point<Dim> fixed_point(const Group<Dim>& supergroup, Point<Dim> point,
                                RandomDraws& random) {
    constexpr int every_order = 12;
    const Operation<Dim>& operation =
        supergroup.operations()[1 + random.below(supergroup.order() - 1)];
    Point<Dim> shift = shift_part(operation);
    for (double& x : shift.entries) x += random.below(2);
    const Linear<Dim> linear = linear_part(operation);
    Point<Dim> sum{};
    for (int power = 0; power < every_order; ++power) sum += point = linear * point + shift;
    return (1.0 / every_order) * sum;
  }

  /// Adds those images of a site that the group itself does not make. Fails if one meets another
  /// body's, or the shape lacks the symmetry of its site, or may not be mirrored.
  bool add_orbit(const Supergroup& supergroup, const BodySymmetry<Dim>& symmetry,
                 const Site<double, Dim>& site, Placement<Dim>& placement, bool mixes_hands) const {
    const Index first = std::ssize(placement.sites);
    const Linear<Dim> to_fractional = inverse(placement.lattice);
    for (const Operation<Dim>& operation : supergroup.group.operations()) {
      const Point<Dim> position = linear_part(operation) * site.position + shift_part(operation);
      Linear<Dim> rotation = orthonormalised(placement.lattice * linear_part(operation) *
                                             to_fractional * site.rotation);
      if (const std::optional<Index> holder = holder_of(supergroup.subgroup, placement, position)) {
        const bool stays =
            std::ssize(placement.sites) > first && same_site(position, site.position);
        if (*holder < first || (stays && (contains(supergroup.subgroup.operations, operation) ||
                                          !symmetry.has(transposed(site.rotation) * rotation))))
          return false;
        continue;
      }
      if (determinant(rotation) < 0 && !mixes_hands) {
        if (symmetry.mirror()) rotation = rotation * *symmetry.mirror();
        if (!symmetry.mirror() && !group_.mirrors()) return false;
        if (!symmetry.mirror()) continue;  // The group makes it from a later image.
      }
      placement.sites.push_back({position, rotation});
    }
    return true;
  }

  /// The body that has a copy at that position.
  static std::optional<Index> holder_of(const Embedding<Dim>& group,
                                        const Placement<Dim>& placement,
                                        const Point<Dim>& position) {
    for (const Operation<Dim>& operation : group.operations) {
      const Point<Dim> image = linear_part(operation) * position + shift_part(operation);
      for (Index body = 0; body < std::ssize(placement.sites); ++body) {
        if (same_site(image, placement.sites[body].position)) return body;
      }
    }
    return std::nullopt;
  }

  Group<Dim> group_;
  std::shared_ptr<const std::vector<BodySymmetry<Dim>>> symmetries_;  // of each kind
  std::vector<Supergroup> supergroups_;
  std::vector<Index> inverted_;  // those that only add an inversion
};

}  // namespace etr::detail
