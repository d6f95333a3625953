// Carries out a round on this process's threads.
#pragma once

#include "etr/sweep/round.hpp"

namespace etr {

/// OpenMP threads take whole runs as they fall idle. A lone run gets all the threads instead.
struct ThreadBackend {
  template <detail::SweptSearch Search>
  static typename detail::Round<Search>::Outcomes execute(const detail::Round<Search>& round) {
    const detail::Resources resources{round.tasks.size() == 1 ? round.threads() : 1,
                                      round.cancelled};
    return round.carry_out([&](Index k) -> std::optional<typename Search::Outcome> {
      if (round.is_paused_at(k)) return std::nullopt;
      const detail::Task& task = round.tasks[k];
      return round.search.run(task, round.lists[task.job], resources);
    });
  }

  static bool any(bool flag) { return flag; }
};

}  // namespace etr
