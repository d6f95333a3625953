// The search for dense packings.
#pragma once

#include <etr/packing/sweep.hpp>

#include "requests/polishing.hpp"
#include "requests/sweep_search.hpp"

namespace etr_pack {

inline etr::PackOptions pack_options(const Request& request) {
  etr::PackOptions options{.seed = request.seed,
                           .threads = request.threads,
                           .runs = request.runs,
                           .seconds = request.seconds,
                           .target = request.target,
                           .keep = request.keep.value_or(1),
                           .polish = !request.no_polish};
  options.duplicate_tolerance = request.duplicate_tolerance.value_or(options.duplicate_tolerance);
  options.objective = request.objective;
  options.up_to = request.up_to;
  options.mirror_images = !request.no_mirror;
  if (request.method == Method::paper) {
    etr::PaperSettings& paper = options.paper.emplace();
    paper.iterations = request.iterations.value_or(paper.iterations);
    paper.boxes = request.boxes.value_or(paper.boxes);
    paper.iterations_per_box = request.box_iterations.value_or(paper.iterations_per_box);
    paper.passes = request.passes.value_or(paper.passes);
  }
  return options;
}

inline std::string best_density(double density) {
  return density > 0 ? "best " + etr::detail::decimal(density, 12) : "";
}

/// A run of the paper's method is one long round, so the bar follows its iterations.
inline auto with_progress(const Watch& watch, const etr::PaperSettings& paper) {
  // A later pass has at most two thirds of the boxes.
  const double total =
      static_cast<double>(paper.iterations) + static_cast<double>(paper.boxes) *
                                                  static_cast<double>(paper.iterations_per_box) *
                                                  (2 * static_cast<double>(paper.passes) + 1) / 3;
  return [watch, total](const etr::Progress& progress) {
    const etr::Result& best = progress.best;
    if (best.iterations % 50 == 0)
      watch.show(static_cast<double>(best.iterations) / total,
                 best_density(best.feasible ? best.value : 0));
    return watch.trace ? watch.trace(progress) : etr::Next::proceed;
  };
}

template <int Dim>
std::unique_ptr<Search> dense_search(const Request& request, const Subjects<Dim>& subjects,
                                     const Team& team, const Watch& watch) {
  if (!request.polish_file.empty()) return std::make_unique<Polishing<Dim>>(request, subjects);
  etr::PackOptions options = pack_options(request);
  options.interrupted = watch.interrupted;
  options.trace = watch.trace;
  if (options.paper) options.trace = with_progress(watch, *options.paper);
  etr::Mixture<Dim> mixture;
  for (const etr::Subject<Dim>& subject : subjects)
    mixture.push_back({subject.shape, request.counts[mixture.size()]});
  etr::Sweep<Dim> sweep(mixture, groups_of<Dim>(request), options);
  const auto show = [watch](const etr::Sweep<Dim>& own) {
    watch.show(own.progress(), best_density(own.best_density()));
  };
  const auto report_of = [subjects,
                          settings = settings_of(request)](const etr::PackResult<Dim>& result) {
    return etr::Report<Dim>{.subject = subjects[0],
                            .result = result,
                            .settings = settings,
                            .others = {subjects.begin() + 1, subjects.end()}};
  };
  return std::make_unique<SweepSearch<etr::Sweep<Dim>>>(
      std::move(sweep), choose_backend(request, team), show, report_of);
}

}  // namespace etr_pack
