// Turns the groups' shortlists into one ranked, verified result.
#pragma once

#include "etr/packing/sweep/round.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Finalist {
  const Job<Dim>* job;
  const Outcome<Dim>* outcome;
  std::vector<std::string> also_in{};
};

/// Keeps one of each arrangement: the densest, and of equals the one whose group was listed first.
template <int Dim>
std::vector<Finalist<Dim>> without_twins(const std::vector<Finalist<Dim>>& all,
                                         const Likeness<Dim>& likeness) {
  std::vector<double> keys(all.size());
  for (std::size_t k = 0; k < all.size(); ++k)
    keys[k] = -std::round(all[k].outcome->density / same_density);
  std::vector<Finalist<Dim>> kept;
  for (const int k : sorted_places(keys)) {
    const Group<Dim>* const group = &all[k].job->group;
    const Outcome<Dim>* const outcome = all[k].outcome;
    std::vector<DistanceRow> own;
    bool is_twin = false;
    // Distances within the tolerance leave little room for the densities to differ.
    for (auto other = kept.rbegin();
         other != kept.rend() && !is_twin &&
         other->outcome->density < outcome->density * (1 + likeness.tolerance) + same_density;
         ++other) {
      is_twin = other->job != all[k].job &&
                likeness.same(*group, *outcome, own, other->job->group, *other->outcome);
      std::vector<std::string>& names = other->also_in;
      if (is_twin && std::count(names.begin(), names.end(), group->name()) == 0)
        names.push_back(group->name());
    }
    if (!is_twin) kept.push_back(all[k]);
  }
  return kept;
}

/// A placement that has passed the exact check. Where a hull stood in for a shape, or the check
/// fails, the shapes themselves are polished first. If all else fails, the cell is dilated.
template <int Dim>
Placement<Dim> made_sound(const Mixture<Dim>& mixture, const Round<Dim>& round,
                          const Finalist<Dim>& finalist) {
  const Group<Dim>& group = finalist.job->group;
  const Placement<Dim>& given = finalist.outcome->placement;
  std::optional<Placement<Dim>> sound;
  if (finalist.job->hull_centres.empty()) sound = certified(round.shapes, group, given);
  if (sound) return *std::move(sound);
  const Problem<Dim> exact(prepared(mixture), group);
  sound = certified(round.shapes, group,
                    conventional(group, exact.freedom(),
                                 polished_in_place(exact, given, 1, tuning::last_looseness)));
  return sound ? *std::move(sound) : loosened(round.shapes, group, given);
}

inline std::string gave_way(const std::string& group, double density) {
  return text("in ", group, ", a packing of density ", density,
              " failed the exact overlap check, so a looser one takes its place");
}

/// With one packing kept, each group keeps its row even if another has the same arrangement.
template <int Dim>
PackResult<Dim> collect(const Mixture<Dim>& mixture, const Round<Dim>& round,
                        const std::vector<Shortlist<Dim>>& lists) {
  PackResult<Dim> result;
  std::vector<Finalist<Dim>> finalists;
  for (std::size_t j = 0; j < lists.size(); ++j) {
    result.groups.push_back(lists[j].report);
    if (!lists[j].entries.empty() && lists[j].refused > lists[j].entries[0].density + same_density)
      result.warnings.push_back(gave_way(lists[j].report.group, lists[j].refused));
    for (const Outcome<Dim>& entry : lists[j].entries)
      finalists.push_back({&round.jobs[j], &entry});
  }
  if (round.options.keep > 1) finalists = without_twins(finalists, round.likeness);

  std::vector<Placement<Dim>> placements(finalists.size());
  std::vector<double> keys(finalists.size());
  parallel_for(std::ssize(finalists), round.threads(), [&](Index k) {
    placements[k] = made_sound(mixture, round, finalists[k]);
    keys[k] = -density_of(round.shapes, finalists[k].job->group, placements[k]);
  });
  for (const int k : sorted_places(keys)) {
    auto& [job, outcome, also_in] = finalists[k];
    if (-keys[k] < outcome->density - 1e3 * same_density)
      result.warnings.push_back(gave_way(job->group.name(), outcome->density));
    result.found.push_back(
        {packing_of(job->group, job->problem.bodies().kind_of, placements[k], -keys[k]),
         outcome->times_found, std::move(also_in)});
  }
  return result;
}

}  // namespace etr::detail
