// What a caller gives to a prediction of crystals, and what comes back.
#pragma once

#include "etr/crystal/cell.hpp"
#include "etr/crystal/matching_rmsd.hpp"
#include "etr/molecule/shapes.hpp"
#include "etr/packing/options.hpp"

namespace etr {

struct PredictOptions {
  std::uint64_t seed = 0;
  std::optional<int> threads{};  ///< By default all. The crystals do not depend on it.
  /// Relaxations in each group, for each choice of conformers. By default, until the low-energy
  /// list has settled.
  std::optional<Index> runs{};
  std::optional<double> seconds{};  ///< Keep searching for this long in all.
  /// Distinct crystals to keep in each group. By default, the 100 lowest of all groups.
  std::optional<Index> keep{};
  double duplicate_tolerance = 0.1;  ///< As in PackOptions.
  /// Polled by every thread. Once it returns true, the search ends with what it has.
  std::function<bool()> interrupted{};
  /// A cell that is known, and is held. Groups that the molecules would not fill it in are left
  /// out.
  std::optional<Cell> cell{};
  /// Keep what lies within so many kJ/mol of the lowest, for a formula unit. Unless `keep` is
  /// given, that is up to 1,000 in each group.
  std::optional<double> window{};

  static constexpr auto released_members() {
    return std::tuple(&PredictOptions::seed, &PredictOptions::threads, &PredictOptions::runs,
                      &PredictOptions::seconds, &PredictOptions::keep,
                      &PredictOptions::duplicate_tolerance, &PredictOptions::interrupted);
  }
};

/// Relaxed crystals, lowest first by their energy for a formula unit.
struct Prediction : PackResult<3> {
  /// The molecules that the crystals' shape numbers refer to: each component's conformers in turn.
  std::vector<Subject<3>> subjects{};

  /// Each subject's molecule, in the coordinates that a crystal's rotations and positions act on.
  [[nodiscard]] std::vector<Molecule> molecules() const {
    std::vector<Molecule> all;
    all.reserve(subjects.size());
    for (const Subject<3>& subject : subjects) all.push_back(subject.molecule.value_or(Molecule{}));
    return all;
  }
};

namespace detail {

inline constexpr Index usual_crystals = 100;
inline constexpr Index crystals_in_a_window = 1000;
/// A search has a job for each group and each choice of conformers.
inline constexpr std::size_t most_jobs = 4096;

inline void check_window(double window) {
  require(window >= 0 && std::isfinite(window), "the window is ", window,
          " kJ/mol, but must be finite and at least 0");
}

/// Throws std::invalid_argument if an option is out of range.
inline SweepOptions sweep_options(const PredictOptions& options) {
  SweepOptions result{options.seed,
                      options.threads,
                      options.runs,
                      options.seconds,
                      options.keep.value_or(options.window ? crystals_in_a_window : usual_crystals),
                      options.duplicate_tolerance,
                      options.interrupted};
  validate(result);
  check_window(options.window.value_or(0));
  // The list has yet to be relaxed to the end and compared, which a short limit would feel.
  if (result.seconds) *result.seconds -= std::min(1.0, 0.4 * *result.seconds);
  return result;
}

/// How many times a list of molecules repeats its simplest ratio of formulas.
inline Index formula_units(const std::vector<const Molecule*>& molecules) {
  std::map<std::string, Index> counts;
  for (const Molecule* molecule : molecules) ++counts[molecule->formula()];
  Index units = 0;
  for (const auto& [formula, count] : counts) units = std::gcd(units, count);
  return units;
}

}  // namespace detail
}  // namespace etr
