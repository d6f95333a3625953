// The one function that nvcc has to compile; see cuda_kernels.cu.
#pragma once

#include <cuda_runtime_api.h>

#include "etr/packing/objective/kernel.hpp"

namespace etr::detail {

/// Candidates of many runs and groups. All pointers are to device memory.
template <int Dim>
struct Launch {
  const Scene<Dim>* scenes;
  const int* scene_of;  // for each candidate
  BatchView batch;      // its stride is the number of candidates
};

cudaError_t launch_candidates(ContactKind kind, const Launch<2>& launch);
cudaError_t launch_candidates(ContactKind kind, const Launch<3>& launch);

}  // namespace etr::detail
