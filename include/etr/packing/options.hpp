// What a caller gives to a search for dense packings.
#pragma once

#include <functional>

#include "etr/packing/result.hpp"
#include "etr/search/options.hpp"
#include "etr/search/paper_settings.hpp"

namespace etr {

enum class PackingObjective : std::uint8_t {
  contact,  ///< Scale each candidate's lattice until the copies touch, so that all are feasible.
  cell_volume,  ///< The paper's: minimise the cell's area or volume, subject to no overlap.
};

struct PackOptions {
  std::uint64_t seed = 0;
  std::optional<int> threads{};  ///< By default all. The packings do not depend on it.
  /// Independent searches in each group. By default, as many as still pay.
  std::optional<Index> runs{};
  std::optional<double> seconds{};  ///< Keep searching for this long in all.
  std::optional<double> target{};   ///< Stop at the first packing within 1e-11 of this density.
  Index keep = 1;                   ///< Distinct packings to keep in each group.
  /// Packings are one if their distance distributions differ by less than this share of the radius
  /// of the largest ball in the shape.
  double duplicate_tolerance = 0.1;
  /// By default the contact objective, and with `paper` the paper's.
  std::optional<PackingObjective> objective{};
  bool polish = true;  ///< Without it the search itself converges, far more slowly.
  /// If set, the published algorithm is used, with no polish and by default one run.
  std::optional<PaperSettings> paper{};
  /// Sees each iteration of the first group's first run. Its values are densities.
  std::function<Next(const Progress&)> trace{};
  /// Polled by every thread. Once it returns true, the search ends with what it has.
  std::function<bool()> interrupted{};
  /// Seek the densest packing of one shape with at most so many bodies in the primitive cell. The
  /// search chooses the counts, and among the groups. It ends at once if the shape tiles.
  std::optional<Index> up_to{};
  /// Whether `up_to` may use both hands of a chiral shape.
  bool mirror_images = true;

  static constexpr auto released_members() {
    using Self = PackOptions;
    return std::tuple(&Self::seed, &Self::threads, &Self::runs, &Self::seconds, &Self::target,
                      &Self::keep, &Self::duplicate_tolerance, &Self::objective, &Self::polish,
                      &Self::paper, &Self::trace, &Self::interrupted);
  }
};

namespace detail {

inline SweepOptions sweep_options(const PackOptions& options) {
  return {options.seed,       options.threads, options.runs,
          options.seconds,    options.keep,    options.duplicate_tolerance,
          options.interrupted};
}

/// The options that a checkpoint must agree with.
inline std::string signature_of(const PackOptions& options) {
  std::string words = sweep_options(options).signature(options.target);
  if (options.up_to)
    words += text(", up to ", *options.up_to, options.mirror_images ? "" : " of one hand");
  if (!options.polish) words += ", no polish";
  if (options.objective == PackingObjective::cell_volume) words += ", cell volume";
  if (const auto& paper = options.paper) {
    words += text(", paper ", paper->iterations, " ", paper->boxes, " ", paper->iterations_per_box,
                  " ", paper->passes);
  }
  return words;
}

inline void validate(const PackOptions& options) {
  validate(sweep_options(options));
  const double target = options.target.value_or(1);
  require(target > 0 && target <= 1, "the target is ", target,
          ", but a density is above 0 and at most 1");
  if (options.paper) validate(*options.paper);
  if (!options.up_to) return;
  require(*options.up_to >= 1 && *options.up_to <= most_bodies, "the most bodies in the cell is ",
          *options.up_to, ", but must be from 1 to ", most_bodies);
  require(
      options.polish && !options.paper && options.objective != PackingObjective::cell_volume,
      "a search up to a number of bodies needs the default method and objective, and the polish");
}

}  // namespace detail
}  // namespace etr
