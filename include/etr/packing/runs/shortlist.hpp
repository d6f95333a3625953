// The densest distinct packings that one group's runs have given.
#pragma once

#include "etr/crystal/duplicates.hpp"
#include "etr/packing/result.hpp"
#include "etr/packing/starts/walker.hpp"

namespace etr::detail {

/// A packing that may go on a list, in the shapes' own units.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct ListedPacking {
  Placement<Dim> placement{};
  double density = 0;
  DistanceRow amd{};  // only if several packings are kept
  Index times_found = 1;

  void serialize(Archive auto& archive) { archive(placement, density, amd, times_found); }
};

/// Where one run ended.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct DenseOutcome {
  double density = 0;
  std::optional<ListedPacking<Dim>> packing{};  // unless it is too loose for the list
  /// The density of a packing that failed the exact check, and gave way to this one.
  std::optional<double> refused_density{};
  /// Where the run ended, in the problem's units, if that is denser than its walker's packing.
  std::optional<Placement<Dim>> for_walker{};

  void serialize(Archive auto& archive) { archive(density, packing, refused_density, for_walker); }
};

/// Averaging hides most of a difference, so the AMDs must agree four times as well as the PDDs.
/// `own` holds the PDD of `a` once that has been needed.
template <int Dim>
bool are_duplicates(const DuplicateTest<Dim>& test, const Group<Dim>& group,
                    const ListedPacking<Dim>& a, std::vector<DistanceRow>& own,
                    const Group<Dim>& other_group, const ListedPacking<Dim>& b) {
  constexpr double rounding = 1e-5;
  const double apart = row_distance(a.amd, b.amd, test.tolerance / 4 + rounding);
  if (apart > test.tolerance / 4 + rounding) return false;
  if (apart < rounding && std::abs(a.density - b.density) < same_density) return true;
  if (own.empty()) own = test.pdd(group, a.placement);
  return distribution_distance(own, test.pdd(other_group, b.placement)) <= test.tolerance;
}

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Shortlist {
  std::vector<ListedPacking<Dim>> entries;  // densest first
  GroupReport report;
  Index changed_at = 0;  // the last run that put a denser packing on the list
  double refused = 0;    // the highest density that failed the exact check
  std::vector<Walker<Dim>> walkers{};

  [[nodiscard]] Index run_count() const { return report.runs; }

  void rewind() {
    report = {report.group};
    changed_at = 0;
    walkers.clear();
    for (ListedPacking<Dim>& entry : entries) entry.times_found = 0;
  }

  /// A slot that has had no run yet has a new walker.
  [[nodiscard]] const Walker<Dim>& walker(Index slot) const {
    static const Walker<Dim> fresh;
    return slot < std::ssize(walkers) ? walkers[slot] : fresh;
  }

  /// A run that ends below this can change nothing.
  [[nodiscard]] double least_density(Index keep) const {
    return std::ssize(entries) < keep ? 0 : entries.back().density - same_density;
  }

  /// A run that only came back to where it started is not `independent`, and confirms nothing.
  void add(const DenseOutcome<Dim>& outcome, Index keep, const Group<Dim>& group,
           const DuplicateTest<Dim>& test, bool independent) {
    note(outcome.density);
    refused = std::max(refused, outcome.refused_density.value_or(0));
    if (!outcome.packing || outcome.density < least_density(keep)) return;
    std::vector<DistanceRow> own;
    // A denser duplicate takes the place of every looser one.
    for (Index k = 0; k < std::ssize(entries); ++k) {
      ListedPacking<Dim>& entry = entries[k];
      if (keep > 1 && !are_duplicates(test, group, *outcome.packing, own, group, entry)) continue;
      if (outcome.density < entry.density + same_density) {
        if (independent && outcome.density > entry.density - same_density) ++entry.times_found;
        return;
      }
      entries.erase(entries.begin() + k--);
    }
    Index place = std::ssize(entries);
    while (place > 0 && entries[place - 1].density < outcome.density - same_density) --place;
    if (place == keep) return;
    if (std::ssize(entries) == keep) entries.pop_back();
    entries.insert(entries.begin() + place, *outcome.packing);
    changed_at = report.runs;
  }

  /// Whether a list that was read is of so many bodies.
  [[nodiscard]] bool fits(std::size_t bodies) const {
    const auto is_whole = [&](const ListedPacking<Dim>& entry) {
      return entry.placement.sites.size() == bodies;
    };
    return std::ranges::all_of(entries, is_whole) &&
           std::ranges::all_of(walkers, [&](const Walker<Dim>& own) {
             return own.placement.sites.size() % bodies == 0;
           });
  }

  void serialize(Archive auto& archive) {
    archive(entries, report, changed_at);
    if (format_version(archive) > 1) archive(refused, walkers);
  }

 private:
  void note(double density) {
    ++report.runs;
    ++report.histogram[std::clamp(static_cast<int>(density * GroupReport::bins), 0,
                                  GroupReport::bins - 1)];
    if (report.records.empty() || density > report.records.back().density + same_density) {
      report.records.push_back({report.runs, density});
    }
  }
};

}  // namespace etr::detail
