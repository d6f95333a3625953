// Which relaxed crystals are one, and the lists of the lowest.
#pragma once

#include "etr/backend/threads.hpp"
#include "etr/prediction/relaxer.hpp"

namespace etr::detail {

/// A molecule that is nearly symmetric splits each minimum into duplicates. They are at most this
/// far apart, in kJ/mol for each body. Two conformers may give one crystal twice as far apart.
inline constexpr double duplicate_energy = 1.5;

inline constexpr double same_energy = 0.02;
inline constexpr double same_distances = 0.004;

/// In angstrom.
inline double duplicate_rmsd(double tolerance) { return std::max(0.1, 5 * tolerance); }

/// How far the AMDs of duplicates may differ, or a negative number if their energies do too much.
inline double duplicate_distance(double energy_gap, bool changes_shape, double tolerance) {
  if (energy_gap > (changes_shape ? 2 : 1) * duplicate_energy) return -1;
  // The distances of a small molecule reach far, where a slight strain changes them much.
  const bool lenient = energy_gap < same_energy || changes_shape;
  return std::max(same_distances, tolerance / (lenient ? 1 : 4));
}

inline double energy_gap(const Relaxer& relaxer, const Minimum& a, const Minimum& b) {
  return std::abs(a.energy - b.energy) / static_cast<double>(relaxer.kinds().size());
}

/// By their energies and AMDs alone.
inline bool may_be_duplicates(const Relaxer& relaxer, const Minimum& a, const Minimum& b) {
  const double limit = duplicate_distance(energy_gap(relaxer, a, b), relaxer.changes_shape(),
                                          relaxer.duplicates().tolerance);
  return limit >= 0 && row_distance(a.amd, b.amd, limit) <= limit;
}

/// Lists of distances hardly tell two stackings of one layer apart, so an overlay has the last
/// word. Each keeps its PDD once that has been needed.
inline bool are_duplicates(const Relaxer& first, Minimum& a, const Relaxer& second, Minimum& b) {
  if (!may_be_duplicates(first, a, b)) return false;
  const bool level = energy_gap(first, a, b) < same_energy;
  const double tolerance = first.duplicates().tolerance;
  const double apart = row_distance(a.amd, b.amd);
  if (apart == 0 && level) return true;  // a repeat, with borrowed invariants
  const double rmsd = duplicate_rmsd(tolerance);
  if (norm(centre_distances(first.group(), a.placement) -
           centre_distances(second.group(), b.placement)) > 2.5 * rmsd)
    return false;
  if (apart >= same_distances || !level) {
    first.add_pdd(a);
    second.add_pdd(b);
    if (!are_within(a.pdd, b.pdd, level || first.changes_shape() ? 2 * tolerance : tolerance))
      return false;
  }
  return first.coincide(a, second, b, rmsd);
}

/// Puts a minimum on a list. Of two duplicates the lower stays, and takes the finds of both.
inline void add_to(std::vector<Minimum>& entries, Minimum minimum, Index keep,
                   const Relaxer& relaxer) {
  const auto duplicate = std::ranges::find_if(
      entries, [&](Minimum& entry) { return are_duplicates(relaxer, minimum, relaxer, entry); });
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
  std::string name{};
  int substance = 0;
  double energy = 0;  // so far
};

struct Contender {
  const Relaxer* relaxer;
  Minimum minimum;
  std::string name;
  int substance;
  std::vector<std::string> also_in{};
};

/// Its place, or the number of the others if there is none.
inline Index first_duplicate(Contender& own, std::vector<Contender>& others, int threads) {
  std::vector<int> near = counting(others.size());
  std::erase_if(near, [&](int k) {
    return others[k].substance != own.substance ||
           !may_be_duplicates(*own.relaxer, own.minimum, others[k].minimum);
  });
  // The threads share it, so it must be complete.
  if (near.size() > 1) own.relaxer->add_pdd(own.minimum);
  std::vector<int> same(near.size());
  parallel_for(std::ssize(near), threads, [&](Index k) {
    Contender& other = others[near[k]];
    same[k] = are_duplicates(*own.relaxer, own.minimum, *other.relaxer, other.minimum) ? 1 : 0;
  });
  const auto first = std::ranges::find(same, 1);
  return first == same.end() ? std::ssize(others) : near[first - same.begin()];
}

/// Lowest first, and one of each set of duplicates. Of equals, the one that was listed first stays.
inline std::vector<Contender> without_duplicates(std::vector<Contender> all, int threads) {
  constexpr double equal_energy = 0.1;
  std::vector<double> keys(all.size());
  for (std::size_t k = 0; k < all.size(); ++k)
    keys[k] = all[k].minimum.energy / all[k].relaxer->units();
  std::vector<Contender> kept;
  std::vector<int> places;
  for (const int k : sorted_places(keys)) {
    Contender& next = all[k];
    const auto duplicate = kept.begin() + first_duplicate(next, kept, threads);
    if (duplicate == kept.end()) {
      kept.push_back(next);
      places.push_back(k);
      continue;
    }
    const Index finds = duplicate->minimum.times_found + next.minimum.times_found;
    duplicate->also_in.push_back(next.relaxer->group().name());
    if (!next.name.empty()) duplicate->name += (duplicate->name.empty() ? "" : " ") + next.name;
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

inline void note_loss(std::string& lost, const std::string& name, const Relaxer& relaxer) {
  lost +=
      text(lost.empty() ? "" : ", ", name.empty() ? "one" : name, " in ", relaxer.group().name());
}

/// Relaxes the lowest to the end, until there are so many distinct ones with some to spare.
inline std::vector<Contender> finished(const std::vector<Unfinished>& crystals, Index most,
                                       int threads, std::string& lost) {
  constexpr double flatness = 0.004;
  std::vector<double> energies;
  energies.reserve(crystals.size());
  for (const Unfinished& crystal : crystals) energies.push_back(crystal.energy);
  const std::vector<int> lowest = sorted_places(energies);
  std::vector<std::optional<Relaxation>> ends(crystals.size());
  std::vector<Contender> all;
  for (Index done = 0; done < std::ssize(crystals) && std::ssize(all) < most + most / 4;) {
    const Index more = std::min(std::max(done, 2 * most), std::ssize(crystals) - done);
    parallel_for(more, threads, [&](Index next) {
      const Unfinished& own = crystals[lowest[done + next]];
      ends[lowest[done + next]] = own.relaxer->relaxed(own.placement, {flatness});
    });
    done += more;
    all.clear();
    lost.clear();
    for (std::size_t k = 0; const Unfinished& own : crystals) {
      const std::optional<Relaxation>& end = ends[k++];
      if (end && !end->minimum) note_loss(lost, own.name, *own.relaxer);
      if (!end || !end->minimum) continue;
      all.push_back({own.relaxer, *end->minimum, own.name, own.substance});
      all.back().minimum.times_found = std::max<Index>(own.times_found, 1);
    }
    all = without_duplicates(std::move(all), threads);
  }
  return all;
}

/// Its shapes are the set's molecules.
struct Ranked {
  Prediction prediction;
  std::vector<std::vector<Conformation>> conformations{};  // of each crystal
};

/// Relaxes each crystal to the end, and ranks at most so many by their exact energies.
inline Ranked finalised(const MoleculeSet& set, const std::vector<Unfinished>& crystals, Index most,
                        int threads) {
  std::string lost;
  std::vector<Contender> all = finished(crystals, most, threads, lost);
  all.resize(std::min(std::ssize(all), most));
  std::vector<std::optional<Found<3>>> found(all.size());
  std::vector<double> keys(all.size());
  parallel_for(std::ssize(all), threads, [&](Index k) {
    Found<3> own = all[k].relaxer->reported(all[k].minimum);
    for (const std::string& name : all[k].also_in) {
      if (name != own.packing.group.name() && std::ranges::count(own.also_in, name) == 0)
        own.also_in.push_back(name);
    }
    own.name = all[k].name;
    own.substance = all[k].substance;
    keys[k] = own.energy.value_or(0) / all[k].relaxer->units();
    if (std::isfinite(keys[k])) found[k] = std::move(own);
    if (!found[k]) keys[k] = collapsed;
  });
  Ranked ranked{{{}, set.subjects}};
  Prediction& prediction = ranked.prediction;
  prediction.warnings = set.warnings;
  std::vector<int> order = counting(keys.size());
  std::ranges::sort(order, {}, [&](int k) { return std::tuple(all[k].substance, keys[k], k); });
  for (const int k : order) {
    if (std::optional<Found<3>>& own = found[k]) {
      prediction.found.push_back(*std::move(own));
      ranked.conformations.push_back(all[k].minimum.placement.conformations);
    } else {
      note_loss(lost, all[k].name, *all[k].relaxer);
    }
  }
  if (!lost.empty())
    prediction.warnings.push_back(
        "these crystals collapsed, evaporated or reached no minimum, and were dropped: " + lost);
  return ranked;
}

}  // namespace etr::detail
