// Refines the best solutions of all jobs, and ranks them.
#pragma once

#include "etr/prediction/powder/listing.hpp"

namespace etr::detail {

/// The share of the peaks that is left, times Akaike's penalty for the variables. Without that, a
/// subgroup would always fit best.
inline double reported_misfit(const Target& target, const PowderJob& job, double misfit,
                              bool textured, double reflections) {
  double variables = static_cast<double>(job.freedoms()) + (textured ? 3 : 0);
  for (int body = 0; body < job.size(); ++body)
    variables +=
        static_cast<double>(job.skeleton(body).heavy.size()) / job.contents.bodies[body].site_order;
  return std::exp(2 * std::min(0.5, variables / reflections)) * target.chi_squared(misfit) /
         target.fit.signal();
}

/// The best of each job, the best of all, and the best that is unlike the first.
inline std::vector<Refined> refined_solutions(const std::vector<PowderJob>& jobs,
                                              const std::vector<Solutions>& lists,
                                              const SweepOptions& options) {
  std::vector<std::pair<std::size_t, const Solution*>> all;
  std::vector<double> keys;
  for (std::size_t job = 0; job < jobs.size(); ++job) {
    const std::vector<Solution>& entries = lists[job].entries;
    const auto unlike = std::ranges::find_if(entries, [&](const Solution& own) {
      return !own.amplitudes.is_like(entries[0].amplitudes);
    });
    for (auto own = entries.begin(); own != entries.end(); ++own) {
      all.emplace_back(job, &*own);
      const Target& target = jobs[job].target();
      keys.push_back(own == entries.begin() || own == unlike
                         ? 0
                         : target.chi_squared(own->misfit) / target.fit.signal());
    }
  }
  std::vector<int> places = sorted_places(keys);
  places.resize(std::min(std::ssize(places), std::ranges::count(keys, 0.0) + options.keep));
  std::vector<Refined> refined(places.size());
  parallel_for(std::ssize(places), options.thread_count(), [&](Index k) {
    refined[k] = refinement_of(jobs[all[places[k]].first], *all[places[k]].second);
  });
  return refined;
}

struct RankedSolution {
  Refined refined;
  double misfit;
};

/// Best first. Of those that the refinement has made the same, one stays.
inline std::vector<RankedSolution> ranked(const std::vector<Refined>& solutions) {
  double reflections = 0;
  for (const Refined& own : solutions)
    reflections = std::max(reflections, static_cast<double>(own.intensities.size()));
  std::vector<RankedSolution> all;
  all.reserve(solutions.size());
  for (const Refined& own : solutions)
    all.push_back({own, reported_misfit(own.job->target(), *own.job, own.misfit,
                                        own.texture.has_value(), reflections)});
  sort_by(all, &RankedSolution::misfit);
  std::vector<RankedSolution> kept;
  for (const RankedSolution& next : all) {
    const auto same = std::ranges::find_if(kept, [&](const RankedSolution& own) {
      return own.refined.job->fine.target == next.refined.job->fine.target &&
             own.refined.amplitudes.is_same(next.refined.amplitudes);
    });
    if (same == kept.end()) {
      kept.push_back(next);
    } else {
      same->refined.times_found += next.refined.times_found;
    }
  }
  return kept;
}

/// The first so many, and then the best of each group that is not among them.
inline Prediction solutions_of(const std::vector<PowderJob>& jobs,
                               const std::vector<Solutions>& lists, const Cell& cell,
                               const SweepOptions& options) {
  const std::vector<RankedSolution> all = ranked(refined_solutions(jobs, lists, options));
  Prediction result;
  std::vector<const Target*> met;
  for (const auto& [refined, misfit] : all) {
    const Target* const target = refined.job->fine.target.get();
    if (std::ssize(result.found) >= options.keep && std::ranges::count(met, target) > 0) continue;
    met.push_back(target);
    Listed crystal = listed(refined);
    PatternFit fit = crystal.found.fit.value_or(PatternFit{});
    ProfileFit full = fit.full.value_or(ProfileFit{});
    fit.misfit = misfit;
    Index finds = 0;
    for (const RankedSolution& other : all) {
      const bool like = other.refined.job->fine.target.get() == target &&
                        other.refined.amplitudes.is_like(refined.amplitudes);
      finds += like ? other.refined.times_found : 0;
      if (!like && !full.gap) full.gap = other.misfit / misfit;
    }
    if (const auto doubt = doubt_of_scale(lattice_of(cell), target->lattice))
      full.doubts.push_back(*doubt);
    if (result.found.empty() && finds == 1 && full.doubts.empty())
      result.warnings.emplace_back(
          "only one walk found the best solution, so a longer search may find a better one");
    fit.full = std::move(full);
    crystal.found.fit = std::move(fit);
    append(std::move(crystal), result);
  }
  if (!result.found.empty()) warn_of_doubts(result);
  return result;
}

}  // namespace etr::detail
