// The densest distinct packings that one group's runs have given.
#pragma once

#include "etr/geometry/contact/body_data.hpp"
#include "etr/packing/options.hpp"
#include "etr/packing/starts/walker.hpp"
#include "etr/packing/sweep/invariants.hpp"

namespace etr::detail {

/// Two runs that end this close in density have found the same optimum.
inline constexpr double same_density = 1e-9;

/// Where one run ended, in the shape's own units.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Outcome {
  Placement<Dim> placement{};
  double density = 0;     // 0 if the run was not made
  DistanceRow amd{};      // only if several packings are kept, and this may be one
  Index times_found = 0;  // 0 if it was too loose to be kept, and then it has no placement
  // These last only until the round is taken in.
  double refused = 0;  // the density of a packing that failed the exact check, and gave way to this
  Placement<Dim> foothold{};  // in the problem's units, if its walker should move here
  double energy = 0;          // only if it was relaxed

  void serialize(Archive auto& archive) { archive(placement, density, amd, times_found); }
};

/// Tells whether two outcomes are the same arrangement.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Likeness {
  std::vector<Cloud<Dim>> landmarks;
  double length;
  double tolerance;

  [[nodiscard]] std::vector<DistanceRow> pdd(const Group<Dim>& group,
                                             const Outcome<Dim>& outcome) const {
    return distance_distribution(landmarks, group, outcome.placement, length);
  }

  /// Averaging hides most of a difference, so the AMDs must agree four times as well as the PDDs.
  /// `own` holds the PDD of `a` once that has been needed.
  [[nodiscard]] bool same(const Group<Dim>& group, const Outcome<Dim>& a,
                          std::vector<DistanceRow>& own, const Group<Dim>& other_group,
                          const Outcome<Dim>& b) const {
    constexpr double rounding = 1e-5;
    const double apart = row_distance(a.amd, b.amd, tolerance / 4 + rounding);
    if (apart > tolerance / 4 + rounding) return false;
    if (apart < rounding && std::abs(a.density - b.density) < same_density) return true;
    if (own.empty()) own = pdd(group, a);
    return distribution_distance(own, pdd(other_group, b)) <= tolerance;
  }
};

template <int Dim>
Likeness<Dim> likeness_of(const Shapes<Dim>& shapes, double tolerance) {
  Likeness<Dim> likeness{landmarks_of(shapes), 0, tolerance};
  for (const Shape<Dim>& shape : shapes)
    likeness.length = std::max(likeness.length, thickness_of(shape));
  return likeness;
}

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Shortlist {
  std::vector<Outcome<Dim>> entries;  // densest first
  GroupReport report;
  Index changed_at = 0;  // the last run that put a denser packing on the list
  double refused = 0;    // the highest density that failed the exact check
  std::vector<Walker<Dim>> walkers{};

  /// A run that ends below this can change nothing.
  [[nodiscard]] double least_density(Index keep) const {
    return std::ssize(entries) < keep ? 0 : entries.back().density - same_density;
  }

  /// A run that only came back to where it started is not `independent`, and confirms nothing.
  void add(const Outcome<Dim>& outcome, Index keep, const Group<Dim>& group,
           const Likeness<Dim>& likeness, bool independent = true) {
    note(outcome.density);
    refused = std::max(refused, outcome.refused);
    if (outcome.times_found == 0 || outcome.density < least_density(keep)) return;
    std::vector<DistanceRow> own;
    // A denser twin takes the place of every looser one.
    for (Index k = 0; k < std::ssize(entries); ++k) {
      Outcome<Dim>& entry = entries[k];
      if (keep > 1 && !likeness.same(group, outcome, own, group, entry)) continue;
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
    entries.insert(entries.begin() + place, outcome);
    changed_at = report.runs;
  }

  /// Whether a list that was read is of so many bodies.
  [[nodiscard]] bool fits(std::size_t bodies) const {
    const auto is_whole = [&](const Outcome<Dim>& entry) {
      return entry.placement.sites.size() == bodies;
    };
    return std::ranges::all_of(entries, is_whole) &&
           std::ranges::all_of(walkers, [&](const Walker<Dim>& walker) {
             return walker.placement.sites.size() % bodies == 0;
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
