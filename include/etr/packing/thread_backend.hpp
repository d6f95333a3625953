// Carries out a round on this process's threads.
#pragma once

#include "etr/packing/sweep/round.hpp"

namespace etr {

/// OpenMP threads take whole runs as they fall idle. A lone run shares out its samples instead.
struct ThreadBackend {
  template <int Dim>
  static std::vector<detail::Outcome<Dim>> execute(const detail::Round<Dim>& round) {
    const int threads = round.threads();
    const int inner = round.tasks.size() == 1 ? threads : 1;
    return round.carry_out([&](Index k) {
      if (k >= threads && std::chrono::steady_clock::now() > round.pause)
        return detail::Outcome<Dim>{};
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

  static bool any(bool flag) { return flag; }
};

}  // namespace etr
