// Which relaxed crystals are one, and the lists of the lowest.
#pragma once

#include "etr/backend/threads.hpp"
#include "etr/prediction/relaxer.hpp"

namespace etr::detail {

/// A molecule that is nearly symmetric splits each minimum into duplicates. They are at most this
/// far apart, in kJ/mol for each body.
inline constexpr double duplicate_energy = 1.5;

/// Lists of distances hardly tell two stackings of one layer apart, so an overlay has the last
/// word. `own` holds the PDD of `a` once that has been needed.
inline bool are_duplicates(const Relaxer& first, const Minimum& a, std::vector<DistanceRow>& own,
                           const Relaxer& second, const Minimum& b) {
  constexpr double same_energy = 0.02;
  constexpr double same_distances = 0.004;
  constexpr double rmsd_for_tolerance = 5;  // angstrom
  const double gap = std::abs(a.energy - b.energy) / static_cast<double>(first.kinds().size());
  if (gap > duplicate_energy) return false;
  const double tolerance = first.duplicates().tolerance;
  const double apart = row_distance(a.amd, b.amd, tolerance / 4 + same_distances);
  if (apart == 0 && gap < same_energy) return true;  // a repeat, with borrowed invariants
  if (apart >= same_distances || gap >= same_energy) {
    if (apart > tolerance / 4) return false;
    if (own.empty()) own = first.duplicates().pdd(first.group(), a.placement);
    const std::vector<DistanceRow> other = second.duplicates().pdd(second.group(), b.placement);
    if (own.size() != other.size() || distribution_distance(own, other) > tolerance) return false;
  }
  return first.coincide(a, second, b, std::max(0.1, rmsd_for_tolerance * tolerance));
}

/// Puts a minimum on a list. Of two duplicates the lower stays, and takes the finds of both.
inline void add_to(std::vector<Minimum>& entries, Minimum minimum, Index keep,
                   const Relaxer& relaxer) {
  std::vector<DistanceRow> own;
  const auto duplicate = std::ranges::find_if(entries, [&](const Minimum& entry) {
    return are_duplicates(relaxer, minimum, own, relaxer, entry);
  });
  if (duplicate != entries.end()) {
    minimum.times_found = duplicate->times_found += minimum.times_found;
    if (duplicate->energy <= minimum.energy) return;
    entries.erase(duplicate);
  }
  const auto place = std::ranges::upper_bound(entries, minimum.energy, {}, &Minimum::energy);
  entries.insert(place, std::move(minimum));
  if (std::ssize(entries) > keep) entries.pop_back();
}

/// A crystal that is yet to be relaxed to the end.
struct Unfinished {
  const Relaxer* relaxer;
  Placement<3> placement;
  Index times_found;
};

struct Contender {
  const Relaxer* relaxer;
  Minimum minimum;
  std::vector<std::string> also_in{};
};

/// Lowest first, and one of each set of duplicates. Of equals, the one that was listed first stays.
inline std::vector<Contender> without_duplicates(const std::vector<Contender>& all) {
  constexpr double equal_energy = 0.1;
  std::vector<double> keys(all.size());
  for (std::size_t k = 0; k < all.size(); ++k)
    keys[k] = all[k].minimum.energy / all[k].relaxer->units();
  std::vector<Contender> kept;
  std::vector<int> places;
  for (const int k : sorted_places(keys)) {
    std::vector<DistanceRow> own;
    const Contender& next = all[k];
    const auto duplicate = std::ranges::find_if(kept, [&](const Contender& other) {
      return are_duplicates(*next.relaxer, next.minimum, own, *other.relaxer, other.minimum);
    });
    if (duplicate == kept.end()) {
      kept.push_back(next);
      places.push_back(k);
      continue;
    }
    const Index finds = duplicate->minimum.times_found + next.minimum.times_found;
    duplicate->also_in.push_back(next.relaxer->group().name());
    if (int& place = places[duplicate - kept.begin()];
        k < place && next.relaxer != duplicate->relaxer && keys[k] < keys[place] + equal_energy) {
      duplicate->also_in.back() = duplicate->relaxer->group().name();
      std::tie(duplicate->relaxer, duplicate->minimum, place) =
          std::tie(next.relaxer, next.minimum, k);
    }
    duplicate->minimum.times_found = finds;
  }
  return kept;
}

/// Relaxes each crystal to the end, and ranks at most so many by their exact energies.
inline Prediction finalised(const MoleculeSet& set, const std::vector<Unfinished>& crystals,
                            Index most, int threads) {
  constexpr double flatness = 0.004;
  std::vector<Relaxation> ends(crystals.size());
  parallel_for(std::ssize(crystals), threads, [&](Index k) {
    ends[k] = crystals[k].relaxer->relaxed(crystals[k].placement, {flatness});
  });
  std::vector<Contender> all;
  for (std::size_t k = 0; k < crystals.size(); ++k) {
    if (!ends[k].minimum) continue;
    all.push_back({crystals[k].relaxer, *std::move(ends[k].minimum)});
    all.back().minimum.times_found = std::max<Index>(crystals[k].times_found, 1);
  }
  std::size_t lost = crystals.size() - all.size();
  all = without_duplicates(all);
  all.resize(std::min(std::ssize(all), most));
  std::vector<std::optional<Found<3>>> found(all.size());
  std::vector<double> keys(all.size());
  parallel_for(std::ssize(all), threads, [&](Index k) {
    Found<3> own = all[k].relaxer->reported(all[k].minimum);
    for (const std::string& name : all[k].also_in) {
      if (name != own.packing.group.name() && std::ranges::count(own.also_in, name) == 0)
        own.also_in.push_back(name);
    }
    keys[k] = own.energy.value_or(0) / all[k].relaxer->units();
    if (std::isfinite(keys[k])) found[k] = std::move(own);
    if (!found[k]) keys[k] = collapsed;
  });
  Prediction prediction{{}, set.subjects};
  prediction.warnings = set.warnings;
  for (const int k : sorted_places(keys)) {
    if (std::optional<Found<3>>& own = found[k]) prediction.found.push_back(*std::move(own));
    lost += found[k] ? 0 : 1;
  }
  if (lost > 0)
    prediction.warnings.push_back(
        text(lost, " crystals collapsed or reached no minimum, and were dropped"));
  return prediction;
}

}  // namespace etr::detail
