// One search from start to end: its back end, its checkpoints and its progress.
#pragma once

#include <etr/io/state.hpp>

#include "backends.hpp"
#include "outputs.hpp"
#include "progress_bar.hpp"
#include "search.hpp"
#include "subject.hpp"

namespace etr_pack {

/// What decides the packings. Threads and back ends do not, so they are left out.
inline std::map<std::string, std::string> settings_of(const Request& request) {
  std::map<std::string, std::string> settings{{"seed", text(request.seed)}};
  if (request.keep || !request.relax) settings["keep"] = text(request.keep.value_or(1));
  settings[request.relax ? "force-field" : "method"] =
      request.relax ? request.force_field : request.method;
  if (request.ignore_charges) settings["charges"] = "built-in";
  const auto record = [&](const char* name, const auto& value) {
    if (value) settings[name] = text(*value);
  };
  record("runs", request.runs);
  record("time", request.seconds);
  record("target", request.target);
  record("duplicate-tolerance", request.duplicate_tolerance);
  record("iterations", request.iterations);
  record("boxes", request.boxes);
  record("box-iterations", request.box_iterations);
  record("passes", request.passes);
  if (!request.objective.empty()) settings["objective"] = request.objective;
  if (request.no_polish) settings["polish"] = "off";
  return settings;
}

/// Only the first rank reads the checkpoint and writes files.
template <etr::Resumable Sweep>
class Session {
 public:
  /// make(bar) gives the sweep.
  template <std::invocable<const ProgressBar&> Make>
  Session(const Request& request, const Team& team, const Make& make)
      : request_(&request), team_(&team), bar_(leads() && !request.quiet) {
    team.together([&] {
      sweep_ = std::make_unique<Sweep>(make(bar_));
      backend_ = choose_backend(request, team);
      if (leads() && !request.checkpoint.empty() && std::filesystem::exists(request.checkpoint))
        etr::load(*sweep_, request.checkpoint);
    });
    if (team.size() > 1) {
      const std::string state = team.from_leader(etr::state_of(*sweep_));
      team.together([&] { etr::restore(*sweep_, state); });
    }
  }

  /// best(sweep) words the best so far, report_of(result) is what is delivered, and
  /// conclude(result) follows that. False if it was interrupted.
  template <std::invocable<const Sweep&> Best, std::copy_constructible Report,
            std::copy_constructible Conclude>
  bool run(const std::atomic<bool>& interrupted, const Best& best, const Report& report_of,
           const Conclude& conclude) {
    const auto advance = [&](auto& backend) {
      if constexpr (requires { sweep_->advance(backend); }) {
        sweep_->advance(backend);
      } else {
        refuse("this back end cannot carry out such a search");
      }
    };
    while (!sweep_->done()) {
      bar_.show(sweep_->progress(), best(*sweep_));
      std::visit(advance, backend_);
      if (leads() && !request_->checkpoint.empty()) save_if_due();
    }
    bar_.clear();
    bool whole = true;
    team_->together([&] {
      if (!leads()) return;
      // A launcher may kill this process within a second of its signal, so short lists go first.
      for (const std::size_t most : {1, 10}) {
        if (const auto brief = interrupted ? sweep_->short_result(most) : std::nullopt)
          write_for_now(*request_, report_of(*brief));
      }
      const auto result = sweep_->result();
      whole = result.stop != etr::PackStop::interrupted;
      deliver(*request_, report_of(result));
      conclude(result);
    });
    return whole;
  }

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] bool leads() const { return team_->rank() == 0; }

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
  const Team* team_;
  ProgressBar bar_;
  std::unique_ptr<Sweep> sweep_;
  AnyBackend backend_;
  Clock::time_point next_save_;
};

}  // namespace etr_pack
