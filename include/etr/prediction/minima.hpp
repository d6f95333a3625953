// What a relaxation gives, and the list of the lowest that a job keeps.
#pragma once

#include <optional>

#include "etr/crystal/invariants.hpp"

namespace etr::detail {

/// A relaxed crystal, in angstrom and in the frame of its group's Freedom.
struct Minimum {
  Placement<3> placement{};
  double energy = 0;   // of an asymmetric unit, with the conformers' own
  double density = 0;  // of its van der Waals balls
  DistanceRow amd{};
  Index times_found = 1;
  std::vector<DistanceRow> pdd{};  // once it has been needed

  /// A checkpoint has the energies of a list after all else, so this leaves it out.
  void serialize(Archive auto& archive) { archive(placement, density, amd, times_found); }
};

/// Where one run ended.
struct Relaxation {
  bool dropped = false;  // it collapsed, or reached no minimum
  /// Unless it was dropped, is too high for the list, or is a hop that fell back.
  std::optional<Minimum> minimum{};

  void serialize(Archive auto& archive) {
    archive(dropped, minimum);
    if (minimum) archive(minimum->energy);
  }
};

/// The lowest distinct crystals that one job's runs have given.
struct Minima {
  std::vector<Minimum> entries;  // lowest first
  Index runs = 0;
  Index dropped = 0;

  [[nodiscard]] Index run_count() const { return runs; }

  void rewind() {
    runs = dropped = 0;
    for (Minimum& entry : entries) entry.times_found = 0;
  }

  /// A run that ends above this can change nothing.
  [[nodiscard]] double ceiling(Index keep) const {
    return std::ssize(entries) < keep ? HUGE_VAL : entries.back().energy + 0.05;
  }

  void serialize(Archive auto& archive) {
    archive(entries, runs, dropped);
    for (Minimum& entry : entries) archive(entry.energy);
  }
};

}  // namespace etr::detail
