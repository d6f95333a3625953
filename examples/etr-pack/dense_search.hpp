// The search for dense packings.
#pragma once

#include <etr/io/trace.hpp>
#include <etr/packing/sweep.hpp>

#include "session.hpp"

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
  if (request.objective == "contact") options.objective = etr::PackingObjective::contact;
  if (request.objective == "cell-volume") options.objective = etr::PackingObjective::cell_volume;
  if (request.method == "paper") {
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
inline auto with_progress(const ProgressBar& bar,
                          const std::function<etr::Next(const etr::Progress&)>& trace,
                          const etr::PaperSettings& paper) {
  // A later pass has at most two thirds of the boxes.
  const double total =
      static_cast<double>(paper.iterations) + static_cast<double>(paper.boxes) *
                                                  static_cast<double>(paper.iterations_per_box) *
                                                  (2 * static_cast<double>(paper.passes) + 1) / 3;
  return [bar, trace, total](const etr::Progress& progress) {
    const etr::Result& best = progress.best;
    if (best.iterations % 50 == 0)
      bar.show(static_cast<double>(best.iterations) / total,
               best_density(best.feasible ? best.value : 0));
    return trace ? trace(progress) : etr::Next::proceed;
  };
}

template <int Dim>
bool search_dense(const Request& request, const Subjects<Dim>& subjects, const Team& team,
                  const std::atomic<bool>& interrupted) {
  etr::Report<Dim> report{.subject = subjects[0],
                          .result = {},
                          .settings = settings_of(request),
                          .others = {subjects.begin() + 1, subjects.end()}};
  std::unique_ptr<etr::Replacement> trace;
  Session<etr::Sweep<Dim>> session(request, team, [&](const ProgressBar& bar) {
    etr::PackOptions options = pack_options(request);
    options.interrupted = [&interrupted] { return interrupted.load(); };
    if (team.rank() == 0) check_outputs(request, Dim, report.has_atoms());
    if (report.has_atoms()) check_comparison(request, etr::molecules_of(report));
    if (team.rank() == 0 && !request.trace.empty()) {
      trace = std::make_unique<etr::Replacement>(destination(request.trace));
      options.trace = etr::csv_trace(trace->stream());
    }
    if (options.paper) options.trace = with_progress(bar, options.trace, *options.paper);
    etr::Mixture<Dim> mixture;
    for (const etr::Subject<Dim>& subject : subjects)
      mixture.push_back({subject.shape, request.counts[mixture.size()]});
    return etr::Sweep<Dim>(mixture, etr::groups<Dim>(group_list(request)), options);
  });
  const auto best = [](const etr::Sweep<Dim>& sweep) { return best_density(sweep.best_density()); };
  const auto report_of = [&](const etr::PackResult<Dim>& result) {
    report.result = result;
    return report;
  };
  return session.run(interrupted, best, report_of, [&](const etr::PackResult<Dim>& result) {
    if (request.target && result.stop != etr::PackStop::interrupted &&
        result.stop != etr::PackStop::target)
      warn("the target density was not reached");
    // A resumed search may have traced nothing. A pipe has no position.
    if (trace && trace->stream().tellp() != 0) trace->commit();
    if (Dim == 3 && report.has_atoms())
      note(request,
           "density says little about which crystal forms; --relax ranks them by lattice energy");
  });
}

}  // namespace etr_pack
