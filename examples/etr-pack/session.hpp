// One search from start to end: its options, back end, checkpoints, trace and outputs.
#pragma once

#include <etr/io/state.hpp>
#include <etr/io/trace.hpp>
#include <etr/packing/sweep.hpp>

#include "backends.hpp"
#include "outputs.hpp"
#include "progress_bar.hpp"
#include "search.hpp"
#include "subject.hpp"

namespace etr_pack {

inline etr::PackOptions pack_options(const Request& request) {
  etr::PackOptions options{.seed = request.seed,
                           .threads = request.threads,
                           .runs = request.runs,
                           .seconds = request.seconds,
                           .target = request.target,
                           .keep = request.keep,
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

/// What decides the packings. Threads and back ends do not, so they are left out.
inline std::map<std::string, std::string> settings_of(const Request& request) {
  std::map<std::string, std::string> settings{
      {"seed", text(request.seed)}, {"keep", text(request.keep)}, {"method", request.method}};
  const auto note = [&](const char* name, const auto& value) {
    if (value) settings[name] = text(*value);
  };
  note("runs", request.runs);
  note("time", request.seconds);
  note("target", request.target);
  note("duplicate-tolerance", request.duplicate_tolerance);
  note("iterations", request.iterations);
  note("boxes", request.boxes);
  note("box-iterations", request.box_iterations);
  note("passes", request.passes);
  if (!request.objective.empty()) settings["objective"] = request.objective;
  if (request.no_polish) settings["polish"] = "off";
  return settings;
}

/// Only the first rank reads the checkpoint and writes files.
template <int Dim>
  requires etr::PlaneOrSpace<Dim>
class Session {
 public:
  Session(const Request& request, const Subjects<Dim>& subjects, const Team& team,
          const std::atomic<bool>& interrupted)
      : request_(&request),
        report_{.subject = subjects[0],
                .result = {},
                .settings = settings_of(request),
                .others = {subjects.begin() + 1, subjects.end()}},
        team_(&team),
        bar_(leads() && !request.quiet) {
    team.together([&] {
      etr::PackOptions options = pack_options(request);
      options.interrupted = [&interrupted] { return interrupted.load(); };
      if (leads()) check_outputs(request, Dim, report_.has_atoms());
      if (leads() && !request.trace.empty()) {
        trace_ = std::make_unique<etr::Replacement>(request.trace);
        options.trace = etr::csv_trace(trace_->stream());
      }
      if (options.paper) options.trace = with_progress(options.trace, *options.paper);
      etr::Mixture<Dim> mixture;
      for (const etr::Subject<Dim>& subject : subjects)
        mixture.push_back({subject.shape, request.counts[mixture.size()]});
      sweep_ = std::make_unique<etr::Sweep<Dim>>(mixture, etr::groups<Dim>(group_list(request)),
                                                 options);
      backend_ = choose_backend(request, team);
      if (leads() && !request.checkpoint.empty() && std::filesystem::exists(request.checkpoint)) {
        etr::load(*sweep_, request.checkpoint);
      }
    });
    if (team.size() > 1) {
      const std::string state = team.from_leader(etr::state_of(*sweep_));
      team.together([&] { etr::restore(*sweep_, state); });
    }
  }

  bool run() {
    while (!sweep_->done()) {
      bar_.show(sweep_->progress(), sweep_->best_density());
      std::visit([&](auto& backend) { sweep_->advance(backend); }, backend_);
      if (leads() && !request_->checkpoint.empty()) save_if_due();
    }
    bar_.clear();
    bool whole = true;
    team_->together([&] {
      if (!leads()) return;
      report_.result = sweep_->result();
      whole = report_.result.stop != etr::PackStop::interrupted;
      if (request_->target && whole && report_.result.stop != etr::PackStop::target)
        warn("the target density was not reached");
      deliver(*request_, report_);
      if (trace_ && trace_->stream().tellp() > 0) trace_->commit();
    });
    return whole;
  }

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] bool leads() const { return team_->rank() == 0; }

  /// A run of the paper's method is one long round, so the bar follows its iterations.
  [[nodiscard]] auto with_progress(const std::function<etr::Next(const etr::Progress&)>& trace,
                                   const etr::PaperSettings& paper) const {
    // A later pass has at most two thirds of the boxes.
    const double total =
        static_cast<double>(paper.iterations) + static_cast<double>(paper.boxes) *
                                                    static_cast<double>(paper.iterations_per_box) *
                                                    (2 * static_cast<double>(paper.passes) + 1) / 3;
    return [bar = bar_, trace, total](const etr::Progress& progress) {
      const etr::Result& best = progress.best;
      if (best.iterations % 50 == 0)
        bar.show(static_cast<double>(best.iterations) / total, best.feasible ? best.value : 0);
      return trace ? trace(progress) : etr::Next::proceed;
    };
  }

  /// Saving takes at most a twentieth of the time. A failure must not cost the search.
  void save_if_due() {
    const Clock::time_point start = Clock::now();
    if (start < next_save_ && !sweep_->done()) return;
    try {
      etr::save(*sweep_, request_->checkpoint);
      next_save_ = start + 20 * (Clock::now() - start);
    } catch (const std::exception& error) {
      warn(error.what());
      next_save_ = start + std::chrono::minutes(1);
    }
  }

  const Request* request_;
  etr::Report<Dim> report_;
  const Team* team_;
  ProgressBar bar_;
  std::unique_ptr<etr::Replacement> trace_;
  std::unique_ptr<etr::Sweep<Dim>> sweep_;
  AnyBackend backend_;
  Clock::time_point next_save_;
};

}  // namespace etr_pack
