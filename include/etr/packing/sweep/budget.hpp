// Shares out runs among the groups. It looks only at what has been found, never at the clock.
#pragma once

#include "etr/packing/sweep/shortlist.hpp"

namespace etr::detail {

struct Budget {
  Index least;
  Index most;
  bool endless;

  Budget(const PackOptions& options, int dimension) {
    const Index usual =
        options.polish ? std::max<Index>(dimension == 2 ? 384 : 256, 4 * options.keep) : 32;
    least = options.runs.value_or(options.paper ? 1 : usual);
    most = options.runs || options.paper
               ? least
               : std::max(2 * least, (options.polish ? 64 : 4) * Index{32});
    if (options.target && !options.runs && !options.paper) least = most *= 4;
    endless = options.seconds && !options.runs;
  }

  /// More runs pay while the best packing is rarely found again, or the list still improves.
  template <int Dim>
  [[nodiscard]] bool pays(const Shortlist<Dim>& list) const {
    const Index runs = list.report.runs;
    return runs < least || list.entries[0].times_found < 8 || runs < 2 * list.changed_at;
  }

  /// The group's runs in the next round.
  template <int Dim>
  [[nodiscard]] Index share(const Shortlist<Dim>& list, Index round) const {
    const Index size = std::min<Index>(8 * (round + 1) * (round + 1), 256);
    if (endless) return pays(list) ? size : size / 8;
    const Index runs = list.report.runs;
    return pays(list) ? std::min(size, (runs < least ? least : most) - runs) : 0;
  }
};

}  // namespace etr::detail
