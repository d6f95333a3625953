// What a caller gives to a packing search, and what comes back.
#pragma once

#include "etr/packing/packing.hpp"
#include "etr/search/options.hpp"
#include "etr/search/paper_method.hpp"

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
};

/// All the symmetry that a crystal has, which may be more than it was searched in.
struct FullSymmetry {
  int number;      ///< Of the space group.
  double z_prime;  ///< The formula units in its asymmetric unit.
};

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Found {
  Packing<Dim> packing;
  Index times_found = 1;               ///< The runs in its group that ended at this packing.
  std::vector<std::string> also_in{};  ///< Other groups that gave the same arrangement.
  std::optional<double> energy{};      ///< If it was relaxed: in kJ/mol of asymmetric units.
  std::optional<FullSymmetry> symmetry{};
  std::optional<double> rmsd{};  ///< RMSD15 from a crystal that it was compared with, in angstrom.

  static constexpr auto released_members() {
    return std::tuple(&Found::packing, &Found::times_found, &Found::also_in);
  }
};

/// How the search went in one group.
struct GroupReport {
  struct Record {
    Index run;  ///< Counted from 1.
    double density;

    void serialize(Archive auto& archive) { archive(run, density); }
  };
  static constexpr int bins = 100;

  std::string group;
  Index runs = 0;
  std::vector<Record> records{};        ///< Each run that was denser than all before it.
  std::array<Index, bins> histogram{};  ///< The runs by their density, from 0 to 1.
  /// Relaxations that collapsed, gave NaN or found no minimum. A search that relaxes has no
  /// records and no histogram.
  Index dropped = 0;

  static constexpr auto released_members() {
    return std::tuple(&GroupReport::group, &GroupReport::runs, &GroupReport::records,
                      &GroupReport::histogram);
  }

  void serialize(Archive auto& archive) { archive(group, runs, records, histogram); }
};

enum class PackStop : std::uint8_t { running, finished, target, time, interrupted };

inline std::string_view to_string(PackStop stop) {
  constexpr std::array<std::string_view, 5> names{"running", "finished", "target", "time",
                                                  "interrupted"};
  return names.at(static_cast<std::size_t>(stop));
}

template <int Dim>
  requires PlaneOrSpace<Dim>
struct PackResult {
  /// Densest first, and each has passed the exact overlap check. Or, if relaxed, lowest first.
  std::vector<Found<Dim>> found;
  std::vector<GroupReport> groups;
  PackStop stop = PackStop::finished;

  /// What the user should know: groups that were not reached, and packings that had to give way.
  std::vector<std::string> warnings{};
  /// Whether the shapes' margins were left out, because the checkpoint that began it had none.
  bool without_margins = false;

  static constexpr auto released_members() {
    return std::tuple(&PackResult::found, &PackResult::groups, &PackResult::stop);
  }

  /// A search always has one, once it has made a round.
  [[nodiscard]] const Packing<Dim>& best() const {
    if (found.empty()) throw std::logic_error("there is no packing yet: no run has been made");
    return found[0].packing;
  }
};

namespace detail {

/// Whether only the clock ends the search.
inline bool is_endless(const PackOptions& options) { return options.seconds && !options.runs; }

/// The options that a checkpoint must agree with.
inline std::string signature_of(const PackOptions& options) {
  std::string words = text("seed ", options.seed, ", keep ", options.keep, ", tolerance ",
                           options.duplicate_tolerance);
  if (options.runs) words += text(", runs ", *options.runs);
  if (options.target) words += text(", target ", *options.target);
  if (is_endless(options)) words += ", timed";
  if (!options.polish) words += ", no polish";
  if (options.objective == PackingObjective::cell_volume) words += ", cell volume";
  if (const auto& paper = options.paper) {
    words += text(", paper ", paper->iterations, " ", paper->boxes, " ", paper->iterations_per_box,
                  " ", paper->passes);
  }
  return words;
}

inline void validate(const PackOptions& options) {
  constexpr int most_threads = 4096;
  constexpr Index most_kept = 100'000;
  const int threads = options.threads.value_or(1);
  require(threads >= 1 && threads <= most_threads, "threads is ", threads,
          ", but must be from 1 to ", most_threads);
  require(options.runs.value_or(1) >= 1, "runs is ", options.runs.value_or(1),
          ", but must be at least 1");
  const double seconds = options.seconds.value_or(1);
  require(seconds > 0 && std::isfinite(seconds), "the time is ", seconds,
          " s, but must be positive and finite");
  const double target = options.target.value_or(1);
  require(target > 0 && target <= 1, "the target is ", target,
          ", but a density is above 0 and at most 1");
  require(options.keep >= 1 && options.keep <= most_kept, "keep is ", options.keep,
          ", but must be from 1 to ", most_kept);
  require(options.duplicate_tolerance >= 0, "the duplicate tolerance is ",
          options.duplicate_tolerance, ", but must be at least 0");
  if (options.paper) validate(*options.paper);
}

}  // namespace detail
}  // namespace etr
