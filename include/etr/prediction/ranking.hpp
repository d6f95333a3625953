// Which relaxed crystals are one, and the lists of the lowest.
#pragma once

#include "etr/backend/threads.hpp"
#include "etr/prediction/relaxer.hpp"

namespace etr::detail {

/// A molecule that is nearly symmetric splits each minimum into twins. They are at most this far
/// apart, in kJ/mol for each body.
inline constexpr double twin_energy = 1.5;

/// Lists of distances hardly tell two stackings of one layer apart, so an overlay has the last
/// word. `own` holds the PDD of `a` once that has been needed.
inline bool are_twins(const Relaxer& first, const Outcome<3>& a, std::vector<DistanceRow>& own,
                      const Relaxer& second, const Outcome<3>& b) {
  constexpr double same_energy = 0.02;
  constexpr double same_distances = 0.004;
  constexpr double rmsd_for_tolerance = 5;  // angstrom
  const double gap = std::abs(a.energy - b.energy) / static_cast<double>(first.kinds().size());
  if (gap > twin_energy) return false;
  const double tolerance = first.likeness().tolerance;
  const double apart = row_distance(a.amd, b.amd, tolerance / 4 + same_distances);
  if (apart == 0 && gap < same_energy) return true;  // a repeat, with borrowed invariants
  if (apart >= same_distances || gap >= same_energy) {
    if (apart > tolerance / 4) return false;
    if (own.empty()) own = first.likeness().pdd(first.group(), a);
    const std::vector<DistanceRow> other = second.likeness().pdd(second.group(), b);
    if (own.size() != other.size() || distribution_distance(own, other) > tolerance) return false;
  }
  return first.coincide(a, second, b, std::max(0.1, rmsd_for_tolerance * tolerance));
}

/// The lowest distinct crystals that one job's runs have given.
struct Minima {
  std::vector<Outcome<3>> entries;  // lowest first
  Index runs = 0;
  Index dropped = 0;

  /// A run that ends above this can change nothing.
  [[nodiscard]] double ceiling(Index keep) const {
    return std::ssize(entries) < keep ? collapsed : entries.back().energy + 0.05;
  }

  /// Of twins the lower stays, and takes the finds of both.
  void add(Outcome<3> outcome, Index keep, const Relaxer& relaxer) {
    ++runs;
    dropped += outcome.energy == collapsed ? 1 : 0;
    if (outcome.placement.sites.empty() || outcome.energy > ceiling(keep)) return;
    std::vector<DistanceRow> own;
    const auto twin = std::ranges::find_if(entries, [&](const Outcome<3>& entry) {
      return are_twins(relaxer, outcome, own, relaxer, entry);
    });
    if (twin != entries.end()) {
      outcome.times_found = twin->times_found += outcome.times_found;
      if (twin->energy <= outcome.energy) return;
      entries.erase(twin);
    }
    const auto place = std::ranges::upper_bound(entries, outcome.energy, {}, &Outcome<3>::energy);
    entries.insert(place, std::move(outcome));
    if (std::ssize(entries) > keep) entries.pop_back();
  }

  void serialize(Archive auto& archive) {
    archive(entries, runs, dropped);
    for (Outcome<3>& entry : entries) archive(entry.energy);
  }
};

struct Contender {
  const Relaxer* relaxer;
  Outcome<3> outcome;
  std::vector<std::string> also_in{};
};

/// Lowest first, and one of each set of twins. Of equals, that which was listed first stays.
inline std::vector<Contender> without_twins(const std::vector<Contender>& all) {
  constexpr double equal_energy = 0.1;
  std::vector<double> keys(all.size());
  for (std::size_t k = 0; k < all.size(); ++k)
    keys[k] = all[k].outcome.energy / all[k].relaxer->units();
  std::vector<Contender> kept;
  std::vector<int> places;
  for (const int k : sorted_places(keys)) {
    std::vector<DistanceRow> own;
    const Contender& next = all[k];
    const auto twin = std::ranges::find_if(kept, [&](const Contender& other) {
      return are_twins(*next.relaxer, next.outcome, own, *other.relaxer, other.outcome);
    });
    if (twin == kept.end()) {
      kept.push_back(next);
      places.push_back(k);
      continue;
    }
    const Index finds = twin->outcome.times_found + next.outcome.times_found;
    twin->also_in.push_back(next.relaxer->group().name());
    if (int& place = places[twin - kept.begin()];
        k < place && next.relaxer != twin->relaxer && keys[k] < keys[place] + equal_energy) {
      twin->also_in.back() = twin->relaxer->group().name();
      std::tie(twin->relaxer, twin->outcome, place) = std::tie(next.relaxer, next.outcome, k);
    }
    twin->outcome.times_found = finds;
  }
  return kept;
}

/// Relaxes each contender to the end, and ranks at most so many by their exact energies.
inline Prediction finalised(const Stock& stock, std::vector<Contender> all, Index most,
                            int threads) {
  constexpr double flatness = 0.004;
  parallel_for(std::ssize(all), threads, [&](Index k) {
    const Index finds = all[k].outcome.times_found;
    all[k].outcome = all[k].relaxer->relaxed(all[k].outcome.placement, {flatness});
    all[k].outcome.times_found = std::max<Index>(finds, 1);
  });
  auto lost = std::erase_if(all, [](const Contender& c) { return c.outcome.energy == collapsed; });
  all = without_twins(all);
  all.resize(std::min(std::ssize(all), most));
  std::vector<std::optional<Found<3>>> found(all.size());
  std::vector<double> keys(all.size());
  parallel_for(std::ssize(all), threads, [&](Index k) {
    Found<3> own = all[k].relaxer->reported(all[k].outcome);
    for (const std::string& name : all[k].also_in) {
      if (name != own.packing.group.name() && std::ranges::count(own.also_in, name) == 0)
        own.also_in.push_back(name);
    }
    keys[k] = own.energy.value_or(0) / all[k].relaxer->units();
    if (std::isfinite(keys[k])) found[k] = std::move(own);
    if (!found[k]) keys[k] = collapsed;
  });
  Prediction prediction{{}, stock.subjects};
  prediction.warnings = stock.warnings;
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
