// Carries out a round on this process's threads.
#pragma once

#include "etr/packing/sweep/round.hpp"

namespace etr {

/// OpenMP threads take whole runs as they fall idle. A lone run shares out its samples instead.
struct ThreadBackend {
  template <int Dim>
  static std::vector<detail::Outcome<Dim>> execute(const detail::Round<Dim>& round) {
    const int inner = round.tasks.size() == 1 ? round.threads() : 1;
    return round.carry_out([&](Index k) {
      if (round.is_paused_at(k)) return detail::Outcome<Dim>{};
      const detail::Task<Dim>& task = round.tasks[k];
      if (!task.searches()) return round.walk(task);
      detail::BasinSearch search = round.start(task, inner);
      Eigen::VectorXd densities;
      Eigen::MatrixXd overlaps;
      for (bool going = true; going; going = !search.done() && !round.cancelled()) {
        round.jobs[task.job].problem.evaluate(search.ask(), densities, overlaps, search.selected(),
                                              inner);
        search.tell(densities, overlaps);
      }
      return round.finish(task, search);
    });
  }

  template <int Dim>
  static std::vector<detail::Outcome<Dim>> execute(const detail::PlainRound<Dim>& round) {
    return round.carry_out([&](Index k) {
      return round.is_paused_at(k) ? detail::Outcome<Dim>{} : round.run(round.tasks[k]);
    });
  }

  static bool any(bool flag) { return flag; }
};

}  // namespace etr
