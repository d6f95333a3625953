// Writes each iteration of a search as a row of CSV.
#pragma once

#include <ostream>

#include "etr/search/options.hpp"

namespace etr {
namespace detail {

/// The columns after `radius` are mu, kappa, and the upper triangle of D, whose rows and columns
/// are the cosines c1, c2, ... and then the sines s1, s2, ...
inline std::string trace_heading(Index n) {
  std::string head =
      "iteration,evaluations,restarts,stage,best,iteration_best,iteration_mean,q,radius";
  for (Index k = 0; k < 2 * n; ++k) head += text(k < n ? ",mu" : ",kappa", k % n + 1);
  const auto name = [n](Index k) { return text(k < n ? 'c' : 's', k % n + 1); };
  for (Index a = 0; a < 2 * n; ++a) {
    for (Index b = a; b < 2 * n; ++b) head += text(",D_", name(a), '_', name(b));
  }
  return head;
}

inline std::string trace_row(const Progress& progress) {
  const auto& [mu, kappa, coupling] = progress.distribution;
  const Index n = mu.size();
  std::string row = text(progress.best.iterations, ',', progress.best.evaluations, ',',
                         progress.best.restarts, progress.refining ? ",refine," : ",explore,",
                         progress.best.value, ',', progress.iteration_best, ',',
                         progress.iteration_mean, ',', progress.quantile, ',', progress.radius);
  for (Index k = 0; k < 2 * n; ++k) row += text(',', k < n ? mu[k] : kappa[k - n]);
  for (Index a = 0; a < 2 * n; ++a) {
    for (Index b = a; b < 2 * n; ++b) row += text(',', coupling.size() == 0 ? 0.0 : coupling(a, b));
  }
  return row;
}

}  // namespace detail

/// An observer for Options::observer or PackOptions::trace. The stream must outlive the search.
inline std::function<Next(const Progress&)> csv_trace(std::ostream& stream) {
  return [out = &stream, headed = false](const Progress& progress) mutable {
    if (!headed) *out << detail::trace_heading(progress.distribution.mu.size()) << '\n';
    headed = true;
    *out << detail::trace_row(progress) << '\n';
    return Next::proceed;
  };
}

}  // namespace etr
