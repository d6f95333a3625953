// From a coarse stand-in's packing to the best nearby of the shapes themselves. Each vertex of a
// fine outline can hold a tip, so one basin of the smooth shape is many small ones.
#pragma once

#include "etr/packing/runs/job.hpp"
#include "etr/packing/starts/hops.hpp"

namespace etr::detail {
namespace refining {

/// The shakes of a round, in thicknesses.
inline constexpr std::array shakes{0.01, 0.02, 0.04, 0.08};
/// Rounds in a row that gain nothing, and in all. More try farther, at a polish for each shake.
inline constexpr int idle_rounds = 8;
inline constexpr int most_rounds = 32;

}  // namespace refining

/// `sound` has passed the exact check, and so has the result.
template <int Dim>
Placement<Dim> refined(const Job<Dim>& job, Placement<Dim> sound, const PackOptions& options,
                       int threads) {
  const Problem<Dim> exact(prepared(job.mixture), job.group);
  const double size = exact.bodies().size;
  const Linear<Dim> frame = exact.frame_of(sound);
  const std::function<bool()> cancelled = [&] {
    return options.interrupted && options.interrupted();
  };
  Placement<Dim> best = sound.mapped(transposed(frame), 1 / size);
  std::array<Placement<Dim>, refining::shakes.size()> trials;
  for (int round = 0, idle = 0;
       round < refining::most_rounds && idle++ < refining::idle_rounds && !cancelled(); ++round) {
    const PolishSettings settings{tuning::careful_looseness, exact.density(best), &cancelled};
    parallel_for(std::ssize(trials), threads, [&](Index k) {
      RandomDraws random(RandomStream(options.seed).split(round).split(k));
      Placement<Dim> start = best;
      shake(exact, start, random, refining::shakes.at(k));
      trials.at(k) = polished(exact, exact.scaled_to_contact(start, 1), settings);
    });
    for (const Placement<Dim>& trial : trials) {
      if (!(exact.density(trial) > exact.density(best) + 1e-9)) continue;
      const auto checked =
          certified(job.shapes, job.group,
                    conventional(job.group, exact.freedom(), trial.mapped(frame, size)));
      if (!checked) continue;
      best = trial;
      sound = *checked;
      idle = 0;
    }
  }
  return sound;
}

}  // namespace etr::detail
