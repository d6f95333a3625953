// What a search for packings or crystals gives.
#pragma once

#include <optional>

#include "etr/crystal/packing.hpp"
#include "etr/crystal/pattern_fit.hpp"
#include "etr/sweep/options.hpp"

namespace etr {

/// All the symmetry that a crystal has, which may be more than it was searched in.
struct FullSymmetry {
  int number;      ///< Of the space group, or of the plane group.
  double z_prime;  ///< The formula units, or the bodies, in its asymmetric unit.
  /// Of a crystal: a, b, c, alpha, beta and gamma in that group's standard setting.
  std::optional<std::array<double, 6>> cell{};

  static constexpr auto released_members() {
    return std::tuple(&FullSymmetry::number, &FullSymmetry::z_prime);
  }
};

enum class Handedness : std::uint8_t { achiral, racemic, enantiopure };

inline constexpr std::array<std::string_view, 3> handedness_names{"achiral", "racemic",
                                                                  "enantiopure"};

inline std::string_view to_string(Handedness handedness) {
  return handedness_names.at(static_cast<std::size_t>(handedness));
}

/// What a crystal was before another method ranked it.
struct Reranked {
  Index former_rank;                    ///< From 1.
  std::optional<double> former_energy;  ///< For the present asymmetric unit.
  double former_density;                ///< In g/cm3.
  bool converged = true;                ///< Whether any new relaxation did.
  /// If `energy` is a weighted mean of the former and the calculator's: the latter.
  std::optional<double> calculator_energy{};
};

/// A dihedral angle of a flexible molecule in a crystal.
struct TorsionAngle {
  int body;
  std::array<int, 4> atoms;  ///< Their places in the molecule.
  double degrees;            ///< In the body's first copy, from -180 to 180.
};

namespace detail {
/// Unless a plain function has used this type, GCC 12 can crash on a Found in braces.
inline std::vector<TorsionAngle> no_torsions() {
  std::vector<TorsionAngle> none;
  return none;
}
}  // namespace detail

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Found {
  Packing<Dim> packing;
  Index times_found = 1;               ///< The runs in its group that ended at this packing.
  std::vector<std::string> also_in{};  ///< Other groups that gave the same arrangement.
  std::optional<double> energy{};      ///< If it was relaxed: in kJ/mol of asymmetric units.
  std::optional<FullSymmetry> symmetry{};
  std::optional<double> rmsd{};  ///< RMSD15 from a crystal that it was compared with, in angstrom.
  /// How far the energy falls once each molecule of the cell is free, if that was tried. Above 0,
  /// the crystal is a saddle point.
  std::optional<double> fall_in_p1{};
  std::string name{};  ///< Of the given crystal, or crystals, that it came from.
  int substance = 0;   ///< Crystals that have names are ranked only against those of their own.
  /// If its molecules were flexible: the part of the energy that is theirs, above their lowest
  /// conformers.
  std::optional<double> strain{};
  std::vector<TorsionAngle> torsions = detail::no_torsions();
  std::optional<PatternFit> fit{};  ///< If it was ranked by a powder pattern.
  /// Of a dense packing: whether any body is the mirror image of a chiral shape.
  std::optional<bool> mirrored{};
  /// Of a polished dense packing: how many bodies each independent body touches.
  std::vector<int> contacts{};
  std::optional<Handedness> handedness{};  ///< Of a crystal's molecules.
  std::optional<Reranked> reranked{};      ///< If so, `energy` is the other method's.
  std::string known_forms{};               ///< Which it matches, if it was compared with several.

  /// The independent bodies that touch nothing. The polish leaves each in the middle of its cage.
  [[nodiscard]] Index rattlers() const { return std::ranges::count(contacts, 0); }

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

namespace detail {

/// Two runs that end this close in density have found the same optimum.
inline constexpr double same_density = 1e-9;

/// Keeps one for each group, as if its searches had followed each other.
inline void add_report(std::vector<GroupReport>& all, const GroupReport& own) {
  const auto known = std::ranges::find(all, own.group, &GroupReport::group);
  if (known == all.end()) return all.push_back(own);
  for (const auto& [run, density] : own.records) {
    if (known->records.empty() || density > known->records.back().density + same_density)
      known->records.push_back({known->runs + run, density});
  }
  known->runs += own.runs;
  known->dropped += own.dropped;
  for (int bin = 0; bin < GroupReport::bins; ++bin) known->histogram[bin] += own.histogram[bin];
}

}  // namespace detail

template <int Dim>
  requires PlaneOrSpace<Dim>
struct PackResult {
  /// Densest first, and each has passed the exact overlap check. Or, if relaxed, lowest first.
  /// Or, by a powder pattern, the least misfit first.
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

}  // namespace etr
