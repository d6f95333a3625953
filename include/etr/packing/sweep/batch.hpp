// A set of independent runs, and what a back end must do to carry them out.
#pragma once

#include <atomic>
#include <chrono>

#include "etr/backend/threads.hpp"
#include "etr/packing/sweep/shortlist.hpp"

namespace etr::detail {

/// A run is a pure function of its task, wherever and whenever it is carried out.
template <int Dim>
struct Task {
  Index job;
  Index run;
  double least_density;
  const Walker<Dim>* walker = nullptr;  // only for several bodies

  /// Whether it starts with a search on the torus. A walker's other runs start from a hop, or from
  /// a single draw.
  [[nodiscard]] bool searches() const {
    return walker == nullptr || (!walker->hops() && run % walking::search_period == 0);
  }
};

inline bool reaches(double density, const PackOptions& options) {
  return options.target && density >= *options.target - 1e-11;
}

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Batch {
  using Outcomes = std::vector<Outcome<Dim>>;

  const PackOptions& options;
  std::vector<Task<Dim>> tasks{};
  std::function<bool()> cancelled{};
  /// A back end may leave the runs that it has not begun by then, once each thread has had one.
  std::chrono::steady_clock::time_point pause = std::chrono::steady_clock::time_point::max();

  [[nodiscard]] int threads() const { return options.threads.value_or(available_threads()); }

  [[nodiscard]] bool is_paused_at(Index k) const {
    return k >= threads() && std::chrono::steady_clock::now() > pause;
  }

  /// Collects run(k) for each task, on idle threads, until the round is cancelled or a run reaches
  /// the target. The very first run is always made, so that there is something to report.
  template <std::invocable<Index> Run>
  [[nodiscard]] std::vector<Outcome<Dim>> carry_out(const Run& run) const {
    std::vector<Outcome<Dim>> outcomes(tasks.size());
    std::atomic<Index> needed = std::ssize(tasks);
    parallel_for(std::ssize(tasks), threads(), [&](Index k) {
      if (k > needed || (tasks[k].job + tasks[k].run > 0 && cancelled())) return;
      outcomes[k] = run(k);
      if (reaches(outcomes[k].density, options) && k < needed) needed = k;
    });
    return outcomes;
  }
};

/// Runs that a back end cannot look into.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct PlainRound : Batch<Dim> {
  std::function<Outcome<Dim>(const Task<Dim>&)> run;
};

/// `execute` returns an outcome for each task, and leaves empty those that it skips: after the
/// round is cancelled or paused, or past one that reached the target. `any` says whether a flag is
/// set in any of the processes that work together.
template <class T, class Round>
concept Executes = requires(T& backend, const Round& round) {
  { backend.execute(round) } -> std::same_as<typename Round::Outcomes>;
  { backend.any(true) } -> std::same_as<bool>;
};

inline bool agree(const std::vector<double>& saved, const std::vector<double>& own,
                  double tolerance) {
  return std::ranges::equal(saved, own,
                            [&](double a, double b) { return std::abs(a - b) <= tolerance; });
}

/// The jobs' tasks in turn, so that a round which is cut short has some of each. make(job, k) gives
/// a job's kth.
template <int Dim, std::invocable<Index, Index> Make>
std::vector<Task<Dim>> dealt_in_turn(const std::vector<Index>& shares, const Make& make) {
  std::vector<Task<Dim>> tasks;
  for (Index k = 0, most = std::ranges::max(shares); k < most; ++k) {
    for (Index job = 0; job < std::ssize(shares); ++job) {
      if (k < shares[job]) tasks.push_back(make(job, k));
    }
  }
  return tasks;
}

}  // namespace etr::detail
