// The reasons not to trust a solution. No one figure tells a right one, so there are several.
#pragma once

#include "etr/prediction/powder/refinement.hpp"

namespace etr::detail {
namespace trusting {

/// The share of the peaks that the Pawley fit may leave.
inline constexpr double most_unexplained = 0.07;
/// After the refinement, and in the search.
inline constexpr double most_misfit = 0.075;
inline constexpr double most_rigid_misfit = 0.2;
/// In the search: below it, no part of a molecule is likely to be wrong.
inline constexpr double clear_misfit = 0.05;
/// Above it, wrong crystals are found again and again too.
inline constexpr double good_misfit = 0.12;
/// Of atoms, in angstrom, after the refinement and in the search.
inline constexpr double most_overlap = 0.15;
inline constexpr double most_rigid_overlap = 0.3;
/// In kJ/mol for each atom but hydrogen.
inline constexpr double most_strain = 2;
/// Of the cell's mean length, in the fit.
inline constexpr double most_change = 0.006;

}  // namespace trusting

/// Whether a rigid solution is a crystal that could be the right one.
inline bool is_likely(const Solution& solution) {
  return solution.misfit < trusting::most_rigid_misfit &&
         solution.overlap < trusting::most_rigid_overlap;
}

inline double rounded_to(double value, int decimals) {
  return std::round(value * std::pow(10, decimals)) / std::pow(10, decimals);
}

inline std::vector<std::string> doubts_about(const Refined& refined) {
  using namespace trusting;
  const PowderJob& job = *refined.job;
  std::vector<std::string> doubts;
  if (const double left = job.target().unexplained; left > most_unexplained) {
    doubts.push_back(
        text("even free intensities leave ", std::round(100 * left),
             "% of the peaks unexplained, so the cell, the wavelength or the group is wrong, "
             "or the powder is a mixture"));
  }
  if (const double ratio = job.contents.volume_ratio; !is_plausible_volume(ratio)) {
    doubts.push_back(text("the cell has ", std::round(100 * ratio),
                          "% of the volume that its molecules need",
                          ratio > 1 ? ", so an ion or a solvent may be missing" : ""));
  }
  if (refined.misfit > most_misfit)
    doubts.push_back(
        text("it misses ", std::round(100 * refined.misfit), "% of what free intensities explain"));
  if (refined.contact.overlap > most_overlap)
    doubts.push_back(text("its molecules clash, with atoms as near as ",
                          rounded_to(refined.contact.shortest, 2), " angstrom"));
  if (refined.strain > most_strain)
    doubts.emplace_back("the fit had to distort the bonds and the angles");
  return doubts;
}

/// A wavelength that is a little wrong only scales the cell.
inline std::optional<std::string> doubt_of_scale(const Linear<3>& given, const Linear<3>& fitted) {
  const double change = std::cbrt(determinant(fitted) / determinant(given)) - 1;
  if (std::abs(change) < trusting::most_change) return std::nullopt;
  return text("the fit changed the cell's lengths by ", rounded_to(100 * change, 1),
              "%, so the wavelength or the cell is not that of this pattern");
}

}  // namespace etr::detail
