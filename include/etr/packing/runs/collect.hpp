// Turns the groups' shortlists into one ranked, verified result.
#pragma once

#include "etr/packing/runs/problems.hpp"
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
std::vector<Finalist<Dim>> without_duplicates(const std::vector<Finalist<Dim>>& all,
                                              const DuplicateTest<Dim>& test) {
  std::vector<double> keys(all.size());
  for (std::size_t k = 0; k < all.size(); ++k)
    keys[k] = -std::round(all[k].packing->density / same_density);
  std::vector<Finalist<Dim>> kept;
  for (const int k : sorted_places(keys)) {
    const Group<Dim>* const group = &all[k].job->group;
    const ListedPacking<Dim>* const packing = all[k].packing;
    std::vector<DistanceRow> own;
    bool is_duplicate = false;
    // Distances within the tolerance leave little room for the densities to differ.
    for (auto other = kept.rbegin();
         other != kept.rend() && !is_duplicate &&
         other->packing->density < packing->density * (1 + test.tolerance) + same_density;
         ++other) {
      is_duplicate = other->job != all[k].job && are_duplicates(test, *group, *packing, own,
                                                                other->job->group, *other->packing);
      std::vector<std::string>& names = other->also_in;
      if (is_duplicate && std::count(names.begin(), names.end(), group->name()) == 0)
        names.push_back(group->name());
    }
    if (!is_duplicate) kept.push_back(all[k]);
  }
  return kept;
}

/// A placement that has passed the exact check. Where a hull stood in for a shape, or the check
/// fails, the shapes themselves are polished first. If all else fails, the cell is dilated.
template <int Dim>
Placement<Dim> made_sound(const Mixture<Dim>& mixture, const Shapes<Dim>& shapes,
                          const Finalist<Dim>& finalist) {
  const Group<Dim>& group = finalist.job->group;
  const Placement<Dim>& given = finalist.packing->placement;
  std::optional<Placement<Dim>> sound;
  if (finalist.job->hull_centres.empty()) sound = certified(shapes, group, given);
  if (sound) return *std::move(sound);
  const Problem<Dim> exact(prepared(mixture), group);
  sound = certified(shapes, group,
                    conventional(group, exact.freedom(),
                                 polished_in_place(exact, given, 1, tuning::last_looseness)));
  return sound ? *std::move(sound) : loosened(shapes, group, given);
}

inline std::string gave_way(const std::string& group, double density) {
  return text("in ", group, ", a packing of density ", density,
              " failed the exact overlap check, so a looser one takes its place");
}

/// With one packing kept, each group keeps its row even if another has the same arrangement.
template <int Dim>
PackResult<Dim> collect(const Mixture<Dim>& mixture, const DenseProblems<Dim>& problems,
                        const SweepOptions& options, const std::vector<Shortlist<Dim>>& lists) {
  PackResult<Dim> result;
  std::vector<Finalist<Dim>> finalists;
  for (std::size_t j = 0; j < lists.size(); ++j) {
    result.groups.push_back(lists[j].report);
    if (!lists[j].entries.empty() && lists[j].refused > lists[j].entries[0].density + same_density)
      result.warnings.push_back(gave_way(lists[j].report.group, lists[j].refused));
    for (const ListedPacking<Dim>& entry : lists[j].entries)
      finalists.push_back({&problems.jobs[j], &entry});
  }
  if (options.keep > 1) finalists = without_duplicates(finalists, problems.duplicates);

  std::vector<Placement<Dim>> placements(finalists.size());
  std::vector<double> keys(finalists.size());
  parallel_for(std::ssize(finalists), options.thread_count(), [&](Index k) {
    placements[k] = made_sound(mixture, problems.shapes, finalists[k]);
    keys[k] = -density_of(problems.shapes, finalists[k].job->group, placements[k]);
  });
  for (const int k : sorted_places(keys)) {
    auto& [job, packing, also_in] = finalists[k];
    if (-keys[k] < packing->density - 1e3 * same_density)
      result.warnings.push_back(gave_way(job->group.name(), packing->density));
    result.found.push_back(
        {packing_of(job->group, job->problem.bodies().kind_of, placements[k], -keys[k]),
         packing->times_found, std::move(also_in)});
  }
  return result;
}

}  // namespace etr::detail
