// Turns the groups' shortlists into one ranked, verified result.
#pragma once

#include "etr/packing/contacts.hpp"
#include "etr/packing/runs/problems.hpp"
#include "etr/packing/runs/refinement.hpp"
#include "etr/packing/runs/shortlist.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Finalist {
  const Job<Dim>* job;
  const ListedPacking<Dim>* packing;
  std::vector<std::string> also_in{};
};

/// Keeps one of each arrangement: the densest, and of equals the one whose group was listed first.
template <int Dim>
std::vector<Finalist<Dim>> without_duplicates(const std::vector<Finalist<Dim>>& all) {
  std::vector<double> keys(all.size());
  for (std::size_t k = 0; k < all.size(); ++k)
    keys[k] = -std::round(all[k].packing->density / same_density);
  std::vector<Finalist<Dim>> kept;
  for (const int k : sorted_places(keys)) {
    const Group<Dim>* const group = &all[k].job->group;
    const ListedPacking<Dim>* const packing = all[k].packing;
    const DuplicateTest<Dim>& test = all[k].job->duplicates;
    std::vector<DistanceRow> own;
    bool is_duplicate = false;
    // Distances within the tolerance leave little room for the densities to differ.
    for (auto other = kept.rbegin();
         other != kept.rend() && !is_duplicate &&
         other->packing->density < packing->density * (1 + test.tolerance) + same_density;
         ++other) {
      is_duplicate =
          other->job != all[k].job && other->job->shapes.size() == all[k].job->shapes.size() &&
          are_duplicates(test, *group, *packing, own, other->job->group, *other->packing);
      std::vector<std::string>& names = other->also_in;
      if (is_duplicate && std::count(names.begin(), names.end(), group->name()) == 0)
        names.push_back(group->name());
    }
    if (!is_duplicate) kept.push_back(all[k]);
  }
  return kept;
}

/// A placement that has passed the exact check. Where a shape had a stand-in, or the check fails,
/// the shapes themselves are polished first. If all else fails, the cell is dilated.
template <int Dim>
Placement<Dim> made_sound(const Finalist<Dim>& finalist, double looseness) {
  const Group<Dim>& group = finalist.job->group;
  const Shapes<Dim>& shapes = finalist.job->shapes;
  const Placement<Dim>& given = finalist.packing->placement;
  std::optional<Placement<Dim>> sound;
  if (finalist.job->stand_in_centres.empty()) sound = certified(shapes, group, given);
  if (sound) return *std::move(sound);
  const Problem<Dim> exact(prepared(finalist.job->mixture), group);
  sound = certified(
      shapes, group,
      conventional(group, exact.freedom(), polished_in_place(exact, given, 1, looseness)));
  return sound ? *std::move(sound) : loosened(shapes, group, given);
}

inline std::string gave_way(const std::string& group, double density) {
  return text("in ", group, ", a packing of density ", density,
              " failed the exact overlap check, so a looser one takes its place");
}

/// Which of the refined packings are listed, densest first. A density that has been met before is
/// the same packing again, unless the lists were searched as they are.
template <int Dim>
std::vector<int> listed_places(std::vector<Finalist<Dim>>& finalists,
                               const std::vector<double>& densities, bool coarse,
                               const PackOptions& options) {
  std::vector<double> keys;
  keys.reserve(densities.size());
  for (const double density : densities) keys.push_back(-density);
  std::vector<int> places = sorted_places(keys);
  if (!coarse && !options.up_to) return places;
  // Of equals, that of the smallest cell and the first group stays.
  for (std::size_t k = 1; k < places.size(); ++k) {
    if (keys[places[k]] < keys[places[k - 1]] + same_density) keys[places[k]] = keys[places[k - 1]];
  }
  std::vector<int> met;
  std::vector<int> kept;
  for (const int k : sorted_places(keys)) {
    const Job<Dim>& job = *finalists[k].job;
    const auto is_rival = [&](int other) {
      return options.up_to ? finalists[other].job->bodies() == job.bodies()
                           : finalists[other].job == &job;
    };
    const auto is_twin = [&](int other) { return keys[other] == keys[k]; };
    if (std::ranges::count_if(met, is_rival) == options.keep ||
        std::ranges::any_of(met, [&](int other) { return is_rival(other) && is_twin(other); }))
      continue;
    // A smaller cell's packing in a larger one takes up a place, but has no row.
    if (!options.up_to || std::ranges::none_of(met, is_twin)) kept.push_back(k);
    met.push_back(k);
  }
  sort_by(kept, [&](int k) { return -densities[k]; });
  return kept;
}

/// With one packing kept, each group keeps its row even if another has the same arrangement. Up to
/// a number of bodies, the rows go by the size of the cell instead.
template <int Dim>
PackResult<Dim> collect(const DenseProblems<Dim>& problems, const PackOptions& options,
                        const std::vector<Shortlist<Dim>>& lists) {
  constexpr double within_reach = 0.95;  // of a stand-in's best packing, for others to be refined
  PackResult<Dim> result;
  std::vector<Finalist<Dim>> finalists;
  for (std::size_t j = 0; j < lists.size(); ++j) {
    const std::vector<ListedPacking<Dim>>& entries = lists[j].entries;
    options.up_to ? add_report(result.groups, lists[j].report)
                  : result.groups.push_back(lists[j].report);
    if (!entries.empty() && lists[j].refused > entries[0].density + same_density)
      result.warnings.push_back(gave_way(lists[j].report.group, lists[j].refused));
    for (Index k = 0; k < std::ssize(entries); ++k) {
      if (k < options.keep || entries[k].density > within_reach * entries[0].density)
        finalists.push_back({&problems.jobs[j], &entries[k]});
    }
  }
  if (options.keep > 1) finalists = without_duplicates(finalists);

  const int threads = sweep_options(options).thread_count();
  std::vector<Placement<Dim>> placements(finalists.size());
  std::vector<double> densities(finalists.size());
  parallel_for(std::ssize(finalists), threads, [&](Index k) {
    placements[k] = made_sound(
        finalists[k], problems.coarse ? tuning::careful_looseness : tuning::last_looseness);
    densities[k] = density_of(finalists[k].job->shapes, finalists[k].job->group, placements[k]);
  });
  if (problems.coarse) {
    const std::vector<int> places = listed_places(finalists, densities, true, options);
    const bool many = std::ssize(places) >= threads;
    parallel_for(std::ssize(places), many ? threads : 1, [&](Index place) {
      const int k = places[place];
      const Job<Dim>& job = *finalists[k].job;
      placements[k] = refined(job, placements[k], options, many ? 1 : threads);
      densities[k] = density_of(job.shapes, job.group, placements[k]);
    });
  }
  for (const int k : listed_places(finalists, densities, problems.coarse, options)) {
    auto& [job, packing, also_in] = finalists[k];
    if (densities[k] < packing->density - 1e3 * same_density)
      result.warnings.push_back(gave_way(job->group.name(), packing->density));
    result.found.push_back(
        {packing_of(job->group, job->problem.bodies().kind_of, placements[k], densities[k]),
         std::max<Index>(packing->times_found, 1), std::move(also_in)});
  }
  describe(problems.jobs[0].mixture, result.found, options.polish && !options.paper, threads);
  return result;
}

}  // namespace etr::detail
