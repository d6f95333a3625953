// Joins the results of several searches into one.
#pragma once

#include "etr/io/selection.hpp"

#ifdef ETR_DEFINE_FILES
#include <set>

#include "etr/crystal/duplicates.hpp"
#include "etr/crystal/given_crystal.hpp"
#include "etr/prediction/catalogue.hpp"
#include "etr/prediction/handedness.hpp"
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

template <int Dim>
std::string_view kind_of(const Report<Dim>& report) {
  if (report.is_fitted()) return "crystals that were fitted to a pattern";
  if (!report.is_relaxed()) return "dense packings";
  if (report.result.found[0].reranked) return "crystals that were ranked again";
  return report.result.found[0].strain ? "crystals of flexible molecules"
                                       : "crystals of rigid molecules";
}

/// Those of its first crystal's formula unit.
inline std::vector<Molecule> formula_unit(const Report<3>& report) {
  const Packing<3>& first = report.result.best();
  std::vector<Molecule> all;
  for (const int shape : kinds_of(first)) all.push_back(molecule_of(report, shape));
  sort_by(all, [](const Molecule& own) { return -own.mass(); });
  const auto units = static_cast<std::size_t>(formula_units(report, first));
  std::vector<Molecule> unit;
  for (std::size_t k = 0; k < all.size(); k += units) unit.push_back(all[k]);
  return unit;
}

inline void check_same_substance(const Report<3>& first, const Report<3>& other) {
  const std::array units{formula_unit(first), formula_unit(other)};
  std::array<std::string, 2> formulas;
  for (std::size_t k = 0; k < 2; ++k) {
    for (const Molecule& own : units.at(k))
      formulas.at(k) += (formulas.at(k).empty() ? "" : " + ") + own.formula();
  }
  require(formulas[0] == formulas[1], "one is of the molecules ", formulas[0],
          ", and the other of ", formulas[1]);
  for (const Molecule& own : units[1]) {
    const auto is_same = [&](const Molecule& known) {
      return are_one_stereoisomer(known, own) || are_one_stereoisomer(known, inverted(own));
    };
    require(std::ranges::any_of(units[0], is_same), "their molecules ", first.name(), " and ",
            other.name(), " are different isomers of ", own.formula());
  }
}

inline void check_same_pattern(const Found<3>& first, const Found<3>& other) {
  const auto counts = [](const Found<3>& found) {
    return found.fit && found.fit->full ? found.fit->full->profile.observed : std::vector<double>();
  };
  const std::vector<double> a = counts(first);
  const std::vector<double> b = counts(other);
  for (std::size_t k = 0; k < std::min(a.size(), b.size()); ++k)
    require(std::abs(a[k] - b[k]) <= 1e-5 * std::abs(a[k]),
            "they were fitted to different patterns");
}

template <int Dim>
void check_same_shapes(const Report<Dim>& first, const Report<Dim>& other) {
  bool same = first.shape_count() == other.shape_count();
  for (int k = 0; same && k < first.shape_count(); ++k) {
    const Shape<Dim>& a = first.subject_of(k).shape;
    const Shape<Dim>& b = other.subject_of(k).shape;
    const auto is_same = [&](const Part<Dim>& p, const Part<Dim>& q) {
      const Cloud<Dim> points = to_cloud(p.points);
      const Cloud<Dim> others = to_cloud(q.points);
      return std::ranges::all_of(even_directions<Dim>(200), [&](const Point<Dim>& along) {
        return std::abs(
                   dot(along, support_point(points, p, along) - support_point(others, q, along)) +
                   p.radius - q.radius) < 1e-13 * a.circumradius();
      });
    };
    same = std::ranges::equal(a.parts(), b.parts(), is_same);
  }
  require(same, "one is of the shapes ", first.name(), ", and the other of ", other.name(),
          first.name() == other.name() ? ", which differ" : "");
}

template <int Dim>
void check_alike(const Report<Dim>& first, const Report<Dim>& other) {
  require(kind_of(first) == kind_of(other), "one holds ", kind_of(first), ", and the other ",
          kind_of(other));
  require(other.result.found.back().substance == 0, "one holds several substances");
  if (!first.has_crystals()) return check_same_shapes(first, other);
  if constexpr (Dim == 3) {
    check_same_substance(first, other);
    check_same_pattern(first.result.found[0], other.result.found[0]);
  }
  for (const std::string_view key :
       words_of("force-field charges flexible fix free cell ranked-by wavelength two-theta")) {
    const auto value = [&](const Report<Dim>& report) {
      const auto place = report.settings.find(std::string(key));
      return place == report.settings.end() ? "not set" : place->second;
    };
    require(value(first) == value(other), "their models differ: ", key, " is ", value(first),
            " in one, and ", value(other), " in the other");
  }
}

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
