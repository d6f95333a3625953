// Turns the groups' shortlists into one ranked, verified result.
#pragma once

#include "etr/packing/sweep/round.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Finalist {
  const Group<Dim>* group;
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
    const auto& [group, outcome, none] = all[k];
    std::vector<DistanceRow> own;
    bool is_twin = false;
    // Distances within the tolerance leave little room for the densities to differ.
    for (auto other = kept.rbegin();
         other != kept.rend() && !is_twin &&
         other->outcome->density < outcome->density * (1 + likeness.tolerance) + same_density;
         ++other) {
      is_twin = other->group != group &&
                likeness.same(*group, *outcome, own, *other->group, *other->outcome);
      std::vector<std::string>& names = other->also_in;
      if (is_twin && std::count(names.begin(), names.end(), group->name()) == 0)
        names.push_back(group->name());
    }
    if (!is_twin) kept.push_back(all[k]);
  }
  return kept;
}

/// With one packing kept, each group keeps its row even if another has the same arrangement.
template <int Dim>
PackResult<Dim> collect(const Shape<Dim>& shape, const Round<Dim>& round,
                        const std::vector<Shortlist<Dim>>& lists) {
  PackResult<Dim> result;
  std::vector<Finalist<Dim>> finalists;
  for (std::size_t j = 0; j < lists.size(); ++j) {
    result.groups.push_back(lists[j].report);
    for (const Outcome<Dim>& entry : lists[j].entries)
      finalists.push_back({&round.jobs[j].group, &entry});
  }
  if (round.options.keep > 1) finalists = without_twins(finalists, round.likeness);

  std::vector<std::optional<Packing<Dim>>> packings(finalists.size());
  std::vector<double> keys(finalists.size());
  parallel_for(std::ssize(finalists), round.threads(), [&](Index k) {
    packings[k] = certified(shape, *finalists[k].group, finalists[k].outcome->placement);
    keys[k] = packings[k] ? -packings[k]->density : 0;
  });
  for (const int k : sorted_places(keys)) {
    if (const auto& packing = packings[k]) {
      result.found.push_back(
          {*packing, finalists[k].outcome->times_found, std::move(finalists[k].also_in)});
    }
  }
  return result;
}

}  // namespace etr::detail
