// What a caller gives to the searches by a powder pattern.
#pragma once

#include "etr/crystal/cell.hpp"
#include "etr/diffraction/pattern.hpp"
#include "etr/molecule/torsions.hpp"
#include "etr/prediction/options.hpp"

namespace etr {

struct SolveOptions {
  std::uint64_t seed = 0;
  std::optional<int> threads{};  ///< By default all. The solutions do not depend on it.
  /// Walks in each group. By default, until the best has been found again.
  std::optional<Index> runs{};
  std::optional<double> seconds{};  ///< Keep searching for this long in all.
  std::optional<Index> keep{};  ///< Solutions to refine and list. By default 5, or 10 in `match`.
  /// The part of the pattern to use. By default it is chosen by the number of reflections.
  std::optional<std::array<double, 2>> two_theta{};
  /// The planes that the crystallites line up by. By default the simple ones are tried, and with
  /// 0 0 0 none.
  std::optional<std::array<int, 3>> texture{};
  /// Whether the counts are those of the asymmetric unit, even if the cell has room for more.
  bool exact_counts = false;
  std::vector<TorsionChoice> torsions{};  ///< For each component in turn.
  /// Polled by every thread. Once it returns true, the search ends with what it has.
  std::function<bool()> interrupted{};
};

namespace detail {

/// Throws std::invalid_argument if an option is out of range.
inline SweepOptions sweep_options(const SolveOptions& options, Index usual_keep) {
  SweepOptions result{options.seed,
                      options.threads,
                      options.runs,
                      options.seconds,
                      options.keep.value_or(usual_keep),
                      0,
                      options.interrupted};
  validate(result);
  for (const int index : options.texture.value_or(std::array{0, 0, 0}))
    require(index >= -20 && index <= 20, "the texture has the index ", index,
            ", but the limit is 20");
  return result;
}

}  // namespace detail
}  // namespace etr
