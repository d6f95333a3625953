// A part of a report.
#pragma once

#include "etr/io/report.hpp"

namespace etr {
namespace detail {

/// Whether each body of each crystal has a shape of its own.
template <int Dim>
bool has_own_shapes(const Report<Dim>& report) {
  return !report.result.found.empty() &&
         (report.result.found[0].strain || report.result.found[0].reranked || report.is_fitted());
}

/// Adds a packing of another report, with its shapes. The very first takes the place of `subject`.
template <int Dim>
void append_with_shapes(Report<Dim>& report, const Report<Dim>& source, Found<Dim> found) {
  const auto renumber = [&](int& shape) {
    if (report.result.found.empty() && &shape == &found.packing.shape) {
      std::tie(report.subject, report.origin) =
          std::pair(source.subject_of(shape), source.origin_of(shape));
    } else {
      report.others.push_back(source.subject_of(shape));
      report.other_origins.push_back(source.origin_of(shape));
    }
    shape = report.shape_count() - 1;
  };
  renumber(found.packing.shape);
  for (PlacedBody<Dim>& body : found.packing.others) renumber(body.shape);
  report.result.found.push_back(std::move(found));
}

/// With no packing, and only its first shape.
template <int Dim>
Report<Dim> emptied(const Report<Dim>& report) {
  const PackResult<Dim>& result = report.result;
  return {report.subject,
          {{}, result.groups, result.stop, result.warnings, result.without_margins},
          report.settings,
          report.origin};
}

}  // namespace detail

/// The packings of these ranks, from 0.
template <int Dim>
Report<Dim> selection(const Report<Dim>& report, const std::vector<std::size_t>& ranks) {
  Report<Dim> chosen = detail::emptied(report);
  const bool own_shapes = detail::has_own_shapes(report);
  if (!own_shapes)
    std::tie(chosen.others, chosen.other_origins) = std::tie(report.others, report.other_origins);
  for (const std::size_t rank : ranks) {
    const Found<Dim>& found = report.result.found.at(rank);
    own_shapes ? detail::append_with_shapes(chosen, report, found)
               : chosen.result.found.push_back(found);
  }
  return chosen;
}

/// At most so many in all, of those within `window` kJ/mol of the lowest.
template <int Dim>
Report<Dim> best_of(const Report<Dim>& report, std::optional<Index> keep,
                    std::optional<double> window = {}) {
  detail::require(keep.value_or(1) >= 1, "keep is ", keep.value_or(1), ", but must be at least 1");
  detail::require(!window || report.is_relaxed(), "a window is for crystals that have energies");
  detail::check_window(window.value_or(0));
  std::vector<std::size_t> ranks;
  for (std::size_t k = 0; k < report.result.found.size() && (!keep || std::ssize(ranks) < *keep);
       ++k) {
    if (!window || detail::above_lowest(report, report.result.found[k]) <= *window)
      ranks.push_back(k);
  }
  return selection(report, ranks);
}

}  // namespace etr
