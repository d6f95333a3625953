// One run of the search: hops from minimum to minimum, until they have long ceased to gain.
#pragma once

#include "etr/prediction/powder/doubts.hpp"
#include "etr/prediction/powder/hops.hpp"
#include "etr/prediction/powder/misfit_descent.hpp"

namespace etr::detail {

/// The best minimum so far of one stage's misfit.
class BestMinimum {
 public:
  Solution best{.misfit = HUGE_VAL};

  /// Both must outlive it.
  BestMinimum(const PowderJob& job, const MisfitStage& stage, int texture)
      : stage_(&stage), descent_(job, stage) {
    best.texture = descent_.texture = texture;
  }

  /// Descends from there, and keeps the minimum if it is better. Returns whether it is much better.
  bool attempt(Placement<3> placement, double least_gain) {
    constexpr double progress = 0.97;
    const bool first = best.placement.sites.empty();
    if (first) descent_.prepare(placement);
    const double misfit = cost() * descent_.run(placement, least_gain, best.misfit / cost());
    if (!first && !(misfit < best.misfit)) return false;
    const bool far = misfit < progress * best.misfit;
    if (far) descent_.prepare(placement);
    std::tie(best.placement, best.misfit) = std::tie(placement, misfit);
    return far;
  }

  /// Returns whether it has changed.
  bool choose_texture() {
    const int before = best.texture;
    for (descent_.texture = 0; descent_.texture < std::ssize(stage_->textures.entries);
         ++descent_.texture) {
      const double misfit = cost() * descent_.misfit(best.placement);
      if (misfit < best.misfit)
        std::tie(best.misfit, best.texture) = std::pair(misfit, descent_.texture);
    }
    descent_.texture = best.texture;
    return best.texture != before;
  }

  Amplitudes amplitudes() {
    descent_.misfit(best.placement);
    return Amplitudes(descent_.intensities());
  }

 private:
  [[nodiscard]] double cost() const { return descent_.texture > 0 ? texture_cost : 1; }

  const MisfitStage* stage_;
  MisfitDescent descent_;
};

class Walk {
 public:
  /// The job must outlive it.
  Walk(const PowderJob& job, const RandomStream& stream) : job_(&job), random_(stream) {}

  /// From a random structure, and with `textured` in one of the likelier textures.
  Solution run(bool textured, const std::function<bool()>& cancelled) {
    constexpr int starts = 8;
    BestMinimum coarse(*job_, textured ? job_->textured : job_->coarse,
                       textured ? draw_texture() : 0);
    PowderHops hops(*job_, random_);
    for (int k = 0; k < starts; ++k) coarse.attempt(hops.start(), roughly);
    const auto hop = [&](Index patience) {
      for (Index failures = 0; failures < patience && !cancelled();) {
        Placement<3> next = coarse.best.placement;
        hops.hop(next);
        failures = coarse.attempt(std::move(next), roughly) ? 0 : failures + 1;
      }
    };
    const Index patience = std::min<Index>(2000, 20 + 3 * job_->freedoms() * job_->freedoms() / 5);
    hop(patience);
    if (textured && coarse.choose_texture()) hop(patience);
    Solution first = finished(coarse.best.placement, coarse.best.texture);
    // A likely crystal may still have part of a chain wrong, which is worth more hops.
    if (!is_likely(first) || first.misfit < trusting::clear_misfit) return first;
    const double before = coarse.best.misfit;
    hop(2 * patience);
    if (coarse.best.misfit > 0.97 * before) return first;
    const Solution second = finished(coarse.best.placement, coarse.best.texture);
    return second.misfit < first.misfit ? second : first;
  }

  /// Takes a structure to its minimum with all the reflections.
  Solution finished(const Placement<3>& placement, int texture = 0) {
    constexpr double fully = 3e-4;
    BestMinimum fine(*job_, job_->fine, texture);
    fine.attempt(placement, closely);
    if (fine.best.misfit < 2 * trusting::most_rigid_misfit && fine.choose_texture())
      fine.attempt(fine.best.placement, closely);
    if (fine.best.misfit < trusting::most_rigid_misfit) {
      try_variants(fine);
      fine.choose_texture();
      fine.attempt(fine.best.placement, fully);
    }
    fine.best.amplitudes = fine.amplitudes();
    fine.best.overlap = contact_in(job_->molecules_at(fine.best.placement), job_->contents.bodies,
                                   job_->target().group, placement.lattice)
                            .overlap;
    return fine.best;
  }

 private:
  /// The gains in five steps at which a descent stops.
  static constexpr double roughly = 0.03;
  static constexpr double closely = 0.005;

  int draw_texture() {
    constexpr double mean_rank = 4;
    const std::vector<int>& likely = job_->likely_textures;
    return likely.empty()
               ? 0
               : likely[static_cast<std::size_t>(-mean_rank * std::log(random_.uniform())) %
                        likely.size()];
  }

  /// Few reflections hardly tell O, NH2 and CH3 apart, or one ring shape from another.
  void try_variants(BestMinimum& fine) {
    const PowderHops hops(*job_, random_);
    for (int body = 0; body < job_->size(); ++body) {
      const Skeleton& skeleton = job_->skeleton(body);
      const int middle = std::ranges::min(counting(skeleton.heavy.size()), {},
                                          [&](int k) { return skeleton.tree.fragment_of(k); });
      const auto attempt = [&](const Conformation& own) {
        Placement<3> next = fine.best.placement;
        hops.reshape(next, body, own, middle);
        fine.attempt(std::move(next), closely);
      };
      for (int conformer = 0; conformer < std::ssize(skeleton.conformers); ++conformer) {
        const Conformation& own = fine.best.placement.conformations[body];
        if (conformer != own.conformer) attempt(skeleton.in_conformer(own, conformer));
      }
      for (std::size_t k = 0; k < skeleton.torsions.size(); ++k) {
        for (const double turn : {two_pi / 3, pi, -two_pi / 3}) {
          Conformation own = fine.best.placement.conformations[body];
          own.turns[k] += turn;
          attempt(own);
        }
      }
    }
  }

  const PowderJob* job_;
  RandomDraws random_;
};

}  // namespace etr::detail
