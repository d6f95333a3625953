// Whether two reports are of the same things, and were ranked in the same way.
#pragma once

#include "etr/io/report.hpp"
#include "etr/prediction/handedness.hpp"

namespace etr::detail {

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

/// Throws std::invalid_argument, with the difference.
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

}  // namespace etr::detail
