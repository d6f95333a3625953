// Shares out runs among the groups. It looks only at what has been found, never at the clock.
#pragma once

#include "etr/packing/options.hpp"
#include "etr/packing/runs/shortlist.hpp"

namespace etr::detail {

struct Budget {
  Index least;
  Index most;
  /// How often the best packing must have been found. A better basin may be far smaller than the
  /// best one so far, so a few finds say little.
  Index confirmations;
  bool endless;
  bool walks;  // whether runs belong to walkers

  /// `version` is that of the checkpoint that began the search, whose rule it keeps.
  Budget(const PackOptions& options, int dimension, bool several, int version = state_version,
         bool coarse = false)
      : confirmations(version == 1 || several || !options.polish ? 8 : 32),
        endless(sweep_options(options).is_endless()),
        walks(several && options.polish && !options.paper &&
              options.objective != PackingObjective::cell_volume) {
    const Index usual =
        options.polish ? std::max<Index>(dimension == 2 ? 384 : 256, 4 * options.keep) : 32;
    least = options.runs.value_or(options.paper ? 1 : usual);
    most = least;
    if (options.runs || options.paper) return;
    const Index cap = options.polish ? 2048 : 128;
    most = std::max(2 * least, cap);
    // A stand-in's runs are slow, and have only to find the basins that are refined.
    if (coarse) {
      most = 2 * least;
      return;
    }
    if (options.target) {
      least = most =
          walks ? std::max<Index>(4 * most, dimension == 2 ? 1 << 18 : 1 << 16) : 4 * most;
    } else if (version > 1 && options.polish) {
      most = std::max(most, 2 * cap);
    }
  }

  /// More runs pay while the best packing is rarely found again, or the list still improves.
  template <int Dim>
  [[nodiscard]] bool pays(const Shortlist<Dim>& list) const {
    const Index runs = list.report.runs;
    return runs < least || list.entries[0].times_found < confirmations ||
           runs < 2 * list.changed_at;
  }

  /// The group's runs in the next round. A walker makes one, so that the next can start from it.
  template <int Dim>
  [[nodiscard]] Index share(const Shortlist<Dim>& list, Index round) const {
    const Index runs = list.report.runs;
    const Index size = walks ? 8 * std::clamp<Index>(runs / 1024, 1, 32)
                             : std::min<Index>(8 * (round + 1) * (round + 1), 256);
    if (endless) return walks || pays(list) ? size : size / 8;
    return pays(list) ? std::min(size, (runs < least ? least : most) - runs) : 0;
  }
};

}  // namespace etr::detail
