// When two crystals count as one.
#pragma once

namespace etr {

/// Below this RMSD15, in angstrom, two crystals count as the same structure.
inline constexpr double matching_rmsd = 1;

}  // namespace etr
