// Shares out the runs of a search up to a number of bodies. A job's promise is how near it has come
// to the best packing in a cell no larger than its own.
#pragma once

#include "etr/packing/runs/problems.hpp"
#include "etr/packing/runs/shortlist.hpp"

namespace etr::detail {
namespace promise {

/// The runs that every job has before it is judged.
inline constexpr Index first_runs = 32;
/// A round's runs for the most promising jobs: of one body, and of several.
inline constexpr double pace_alone = 2;
inline constexpr Index walkers = 8;
/// The rounds of a search with no other limit.
inline constexpr Index rounds = 192;
/// A job this far behind, as a share of the density, has half the pace. Less saves time, and loses
/// packings that are seldom found.
inline constexpr double halving_lag = 0.02;

}  // namespace promise

inline Index last_round(const PackOptions& options) {
  return options.runs ? *options.runs / promise::walkers : promise::rounds;
}

/// The runs that each job should have had after that round. The jobs are in order of their cells.
template <int Dim>
std::vector<Index> runs_by_promise(const std::vector<Job<Dim>>& jobs,
                                   const std::vector<Shortlist<Dim>>& lists, Index round) {
  const auto best_of = [&](std::size_t j) {
    return lists[j].entries.empty() ? 0 : lists[j].entries[0].density;
  };
  std::vector<Index> runs;
  double leader = 1e-300;
  for (std::size_t j = 0, seen = 0; j < jobs.size(); ++j) {
    for (; seen < jobs.size() && jobs[seen].bodies() <= jobs[j].bodies(); ++seen)
      leader = std::max(leader, best_of(seen));
    const double lag = (1 - best_of(j) / leader) / promise::halving_lag;
    const double pace = jobs[j].shapes.size() > 1 ? promise::walkers : promise::pace_alone;
    runs.push_back(promise::first_runs +
                   std::llround(pace * static_cast<double>(round) / (1 + lag * lag)));
  }
  return runs;
}

template <int Dim>
std::vector<Index> shares_by_promise(const std::vector<Job<Dim>>& jobs,
                                     const std::vector<Shortlist<Dim>>& lists, Index round,
                                     const PackOptions& options) {
  std::vector<Index> shares = runs_by_promise(
      jobs, lists,
      sweep_options(options).is_endless() ? round : std::min(round, last_round(options)));
  for (std::size_t j = 0; j < jobs.size(); ++j) {
    const Index due = std::min(shares[j], options.runs.value_or(shares[j])) - lists[j].run_count();
    shares[j] = std::clamp<Index>(
        due, 0, jobs[j].shapes.size() > 1 ? promise::walkers : promise::first_runs);
  }
  return shares;
}

}  // namespace etr::detail
