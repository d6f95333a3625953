// Random structures in a known cell, and changes to them that a descent could not make.
#pragma once

#include "etr/molecule/axes.hpp"
#include "etr/packing/starts/random_draws.hpp"
#include "etr/prediction/powder/job.hpp"

namespace etr::detail {

class PowderHops {
 public:
  /// Both must outlive it.
  PowderHops(const PowderJob& job, RandomDraws& random) : job_(&job), random_(&random) {}

  Placement<3> start() {
    Placement<3> placement{job_->target().lattice, {}};
    for (int body = 0; body < job_->size(); ++body) {
      const Skeleton& skeleton = job_->skeleton(body);
      placement.sites.push_back({random_->point<3>(), orientation(skeleton)});
      Conformation& own = placement.conformations.emplace_back(Conformation{
          random_->below(skeleton.given), std::vector<double>(skeleton.torsions.size())});
      for (std::size_t k = 0; k < own.turns.size(); ++k) draw_torsion(skeleton, k, own);
    }
    return placement;
  }

  void hop(Placement<3>& placement) {
    const int body = draw_body();
    const Skeleton& skeleton = job_->skeleton(body);
    auto& [position, rotation] = placement.sites[body];
    const bool turns = skeleton.heavy.size() > 1;
    const std::array<double, 7> shares{skeleton.torsions.empty() ? 0 : 6.0,
                                       skeleton.conformers.size() > 1 ? 1.0 : 0,
                                       turns ? 0.5 : 5,
                                       turns ? 0.5 : 0,
                                       turns ? 1.0 : 0,
                                       0.25,
                                       2};
    enum Hop : std::uint8_t { torsions, conformer, anywhere, any_turn, half_turn, slide, shaking };
    int hop = 0;
    for (double left = random_->uniform() * std::accumulate(shares.begin(), shares.end(), 0.0);
         hop < shaking && (left -= shares.at(hop)) >= 0;)
      ++hop;
    if (hop == torsions || hop == conformer)
      reshape(placement, body, changed(skeleton, placement.conformations[body], hop == conformer));
    if (hop == anywhere) position = random_->point<3>();
    if (hop == any_turn) rotation = orientation(skeleton);
    if (hop == half_turn) {
      const Linear<3> axes = principal_axes(skeleton.atoms(placement.conformations[body]));
      rotation = rotation * rotation_by(pi * axes[random_->below(3)]);
    }
    if (hop == slide) position[random_->below(3)] = random_->uniform();
    if (hop == shaking) shake(placement);
  }

  /// Gives a body another conformation, and leaves the part round one atom where it was, or with -1
  /// the whole as far as it can.
  void reshape(Placement<3>& placement, int body, const Conformation& next, int anchor) const {
    const Skeleton& skeleton = job_->skeleton(body);
    std::vector<int> held = counting(skeleton.heavy.size());
    const auto is_held = [&](int k) {
      return skeleton.tree.fragment_of(k) == skeleton.tree.fragment_of(anchor);
    };
    if (anchor >= 0 && next.conformer == placement.conformations[body].conformer)
      std::erase_if(held, [&](int k) {
        return !is_held(k) && std::ranges::none_of(skeleton.bonded[k], is_held);
      });
    const Cloud<3> before = picked(skeleton.atoms(placement.conformations[body]), held);
    const Cloud<3> after = picked(skeleton.atoms(next), held);
    const Linear<3> turn = best_rotation(after, before);
    auto& [position, rotation] = placement.sites[body];
    position += inverse(placement.lattice) * (rotation * (mean(before) - turn * mean(after)));
    rotation = orthonormalised(rotation * turn);
    placement.conformations[body] = next;
  }

 private:
  void reshape(Placement<3>& placement, int body, const Conformation& next) {
    reshape(placement, body, next,
            random_->chance(0.4) ? -1 : random_->below(job_->skeleton(body).heavy.size()));
  }

  /// By its freedoms.
  int draw_body() {
    Index left = random_->below(job_->freedoms());
    int body = 0;
    while ((left -= job_->skeleton(body).freedoms()) >= 0) ++body;
    return body;
  }

  Linear<3> orientation(const Skeleton& skeleton) {
    const bool mirrored = job_->has_either_hand() && !skeleton.chiral && random_->chance(0.5);
    return (mirrored ? -1.0 : 1.0) * random_->rotation<3>();
  }

  void draw_torsion(const Skeleton& skeleton, std::size_t k, Conformation& own) {
    double angle = two_pi * random_->uniform();
    if (skeleton.preferences[k] != Preference::none && random_->chance(0.75)) {
      const double period = skeleton.preferences[k] == Preference::planar ? pi : two_pi / 3;
      angle = pi + period * random_->below(6) + 0.1 * random_->noise<1>()[0];
    }
    own.turns[k] = centred_angle(angle - skeleton.conformers[own.conformer].angles[k]);
  }

  Conformation changed(const Skeleton& skeleton, Conformation own, bool other_conformer) {
    if (other_conformer) {
      const int count = static_cast<int>(skeleton.conformers.size());
      return skeleton.in_conformer(own, (own.conformer + 1 + random_->below(count - 1)) % count);
    }
    for (int count = 1 + random_->below(3); count > 0; --count) {
      const std::size_t k = random_->below(own.turns.size());
      const double before = own.turns[k];
      while (std::abs(centred_angle(own.turns[k] - before)) < 0.7) draw_torsion(skeleton, k, own);
    }
    return own;
  }

  void shake(Placement<3>& placement) {
    const double size = 0.5 * (0.5 + random_->uniform());
    for (auto& [position, rotation] : placement.sites) {
      position += inverse(placement.lattice) * (size * random_->noise<3>());
      rotation = rotation_by(0.4 * size * random_->noise<3>()) * rotation;
    }
    for (Conformation& own : placement.conformations) {
      for (double& turn : own.turns) turn += size * random_->noise<1>()[0];
    }
  }

  const PowderJob* job_;
  RandomDraws* random_;
};

}  // namespace etr::detail
