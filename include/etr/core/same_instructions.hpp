// Lanes, and the way that Eigen allocates, depend on the instruction set. A program that differs in
// that from the compiled library would corrupt memory, so it is stopped by the linker instead.
#pragma once

#include <Eigen/Core>

#include "etr/core/compiled.hpp"
#include "etr/core/lanes.hpp"

namespace etr::detail {

/// The library defines it only for its own lanes and alignment.
template <int LaneCount, int Alignment>
bool compile_etr_and_the_program_for_one_instruction_set();

#if !defined(ETR_DEFINE_KERNELS) && !defined(ETR_DEFINE_OPTIMIZER)
// NOLINTNEXTLINE(cert-err58-cpp): it only returns true
inline const bool same_instructions =
    compile_etr_and_the_program_for_one_instruction_set<lane_count, EIGEN_MAX_ALIGN_BYTES>();
#endif

}  // namespace etr::detail
