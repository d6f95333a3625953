// Solves a crystal structure from its powder pattern and its cell.
#pragma once

#include "etr/prediction/composition.hpp"
#include "etr/prediction/powder/search.hpp"
#include "etr/sweep/rounds.hpp"

namespace etr {

/// A solution that is carried out round by round, and can be saved between rounds. Making it fits
/// the profile.
class PowderSweep : public detail::Rounds<detail::PowderSearch> {
 public:
  PowderSweep(const Composition& molecules, const Pattern& pattern, const Cell& cell,
              const std::vector<SpaceGroup>& groups, const SolveOptions& options = {})
      : Rounds({molecules.components, pattern, cell, groups, options}) {}

  /// So far, and before the refinement.
  [[nodiscard]] std::optional<double> least_misfit() const {
    std::optional<double> least;
    for (const detail::Solutions& list : lists()) {
      if (!list.entries.empty()) least = std::min(least.value_or(HUGE_VAL), list.entries[0].misfit);
    }
    return least;
  }
};

/// The structures that explain the pattern best, each with its `fit`. A component's conformers are
/// its ring shapes. `list` is as for etr::groups_for.
template <detail::Backend<detail::PowderSearch> B = ThreadBackend>
Prediction solve(const Composition& molecules, const Pattern& pattern, const Cell& cell,
                 std::string_view list = "common", const SolveOptions& options = {},
                 B&& backend = {}) {
  PowderSweep sweep(molecules, pattern, cell, groups_for(cell, list), options);
  while (!sweep.done()) sweep.advance(backend);
  return sweep.result();
}

}  // namespace etr
