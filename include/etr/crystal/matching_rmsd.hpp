// When two crystals count as one.
#pragma once

namespace etr {

/// Below this RMSD15, in angstrom, two crystals count as the same structure.
inline constexpr double matching_rmsd = 0.8;

namespace detail {
/// A mean can hide a few molecules that are turned the wrong way, so each must be this near too.
inline constexpr double fitting_rmsd = 1;
}  // namespace detail

}  // namespace etr
