// Joins the results of several searches into one.
#pragma once

#include "etr/io/selection.hpp"

#ifdef ETR_DEFINE_FILES
#include <set>

#include "etr/crystal/duplicates.hpp"
#include "etr/crystal/given_crystal.hpp"
#include "etr/io/report/likeness.hpp"
#include "etr/prediction/catalogue.hpp"
#endif

namespace etr {

struct MergeOptions {
  std::vector<std::string> names{};  ///< What messages call the reports.
  double duplicate_tolerance = 0.1;  ///< As in PackOptions.
  std::optional<int> threads{};
};

/// Of two duplicates the better stays, and takes the finds of both. Throws std::invalid_argument
/// unless all are of the same shapes or molecules, and were ranked in the same way.
template <int Dim>
Report<Dim> merge(const std::vector<Report<Dim>>& reports, const MergeOptions& options = {});

namespace detail {

/// Gives each original the finds of its duplicates, and returns the originals' places.
template <int Dim>
std::vector<std::size_t> absorb_duplicates(std::vector<Found<Dim>>& all,
                                           const std::vector<int>& originals) {
  std::vector<std::size_t> kept;
  for (std::size_t k = 0; k < all.size(); ++k) {
    Found<Dim>& first = all[originals[k]];
    if (&first == &all[k]) {
      kept.push_back(k);
      continue;
    }
    first.times_found += all[k].times_found;
    all[k].also_in.push_back(all[k].packing.group.name());
    for (const std::string& group : all[k].also_in) {
      if (group != first.packing.group.name() && std::ranges::count(first.also_in, group) == 0)
        first.also_in.push_back(group);
    }
  }
  return kept;
}

}  // namespace detail

#ifdef ETR_DEFINE_FILES

namespace detail {

/// A rigid molecule's own energy is left out, so crystals of two geometries have no common scale.
inline Packing<3> with_known_molecules(std::vector<Molecule>& known,
                                       const std::vector<Molecule>& own,
                                       const Packing<3>& crystal) {
  const std::size_t count = known.size();
  Packing<3> packing = in_terms_of(known, {own, crystal});
  require(known.size() == count, "their rigid molecules of ", known.back().formula(),
          " differ in geometry, charges or the order of their atoms, so their energies have no "
          "common scale");
  packing.density = crystal.density;
  return packing;
}

/// Adds all that the other holds, in no order.
template <int Dim>
void add_all(Report<Dim>& all, const Report<Dim>& other, bool own_shapes) {
  std::vector<Molecule> known;
  std::vector<Molecule> own;
  if (other.is_relaxed() && !own_shapes)
    std::tie(known, own) = std::pair(molecules_of(all), molecules_of(other));
  for (Found<Dim> found : other.result.found) {
    if constexpr (Dim == 3) {
      if (!known.empty()) found.packing = with_known_molecules(known, own, found.packing);
    }
    own_shapes ? append_with_shapes(all, other, std::move(found))
               : all.result.found.push_back(std::move(found));
  }
  for (const GroupReport& group : other.result.groups) add_report(all.result.groups, group);
  for (const std::string& warning : other.result.warnings) {
    if (std::ranges::count(all.result.warnings, warning) == 0)
      all.result.warnings.push_back(warning);
  }
  for (const auto& [key, value] : other.settings) {
    std::string& values = all.settings[key];
    if (values != value && std::ranges::count(words_of(values), value) == 0)
      values += (values.empty() ? "" : " ") + value;
  }
}

/// As Catalogue::originals. Each group keeps its own row.
template <int Dim>
std::vector<int> dense_originals(const Report<Dim>& report, const std::vector<int>& sources,
                                 double tolerance) {
  const std::vector<Found<Dim>>& all = report.result.found;
  std::vector<int> places = counting(all.size());
  std::set<std::array<int, 2>> taken;
  for (int k = 0; k < std::ssize(all); ++k) {
    const Packing<Dim>& own = all[k].packing;
    Shapes<Dim> shapes;
    for (const int shape : kinds_of(own)) shapes.push_back(report.subject_of(shape).shape);
    const auto test = DuplicateTest<Dim>::of(shapes, tolerance);
    int j = k;
    while (j > 0 && all[j - 1].packing.density < own.density + same_density) --j;
    for (; j < k && places[k] == k; ++j) {
      const Packing<Dim>& other = all[j].packing;
      if (places[j] == j && !taken.contains({j, sources[k]}) && other.group == own.group &&
          kinds_of(other) == kinds_of(own) &&
          are_within(test.pdd(own.group, placement_of(own)),
                     test.pdd(own.group, placement_of(other)), tolerance + 1e-5))
        places[k] = j;
    }
    taken.insert({places[k], sources[k]});
  }
  return places;
}

}  // namespace detail

template <int Dim>
Report<Dim> merge(const std::vector<Report<Dim>>& reports, const MergeOptions& options) {
  using namespace detail;
  const auto name = [&](std::size_t k) {
    return k < options.names.size() ? options.names[k] : text("result ", k + 1);
  };
  require(!reports.empty(), "there is no result to merge");
  require(options.duplicate_tolerance >= 0, "the duplicate tolerance must be at least 0");
  const bool own_shapes = has_own_shapes(reports[0]);
  Report<Dim> all = own_shapes ? emptied(reports[0]) : selection(reports[0], {});
  all.result.groups.clear();
  std::vector<int> given;
  for (std::size_t k = 0; k < reports.size(); ++k) {
    require(!reports[k].result.found.empty(), name(k), " is empty");
    try {
      check_alike(reports[0], reports[k]);
      add_all(all, reports[k], own_shapes);
    } catch (const std::invalid_argument& error) {
      refuse(name(0), " and ", name(k), " cannot be merged: ", error.what());
    }
    given.resize(all.result.found.size(), static_cast<int>(k));
  }
  std::vector<Found<Dim>>& found = all.result.found;
  std::vector<double> keys;
  for (const Found<Dim>& own : found) {
    const double energy = own.energy ? energy_per_formula(all, own) : -own.packing.density;
    keys.push_back(own.fit ? own.fit->misfit : energy);
  }
  std::vector<Found<Dim>> sorted;
  std::vector<int> sources;
  for (const int k : sorted_places(keys)) {
    sorted.push_back(std::move(found[k]));
    sources.push_back(given[k]);
  }
  found = std::move(sorted);
  std::vector<int> originals;
  if constexpr (Dim == 3) {
    if (all.has_crystals()) {
      const std::vector<Molecule> molecules = molecules_of(all);
      originals = Catalogue(molecules, found, options.threads.value_or(available_threads()))
                      .originals(sources, options.duplicate_tolerance);
    }
  }
  if (originals.empty()) originals = dense_originals(all, sources, options.duplicate_tolerance);
  return selection(all, absorb_duplicates(found, originals));
}

#endif

}  // namespace etr
