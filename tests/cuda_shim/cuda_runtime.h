// Launches a kernel on the CPU, one thread after another.
#pragma once

#include <concepts>

#include "cuda_runtime_api.h"

// NOLINTBEGIN(readability-identifier-naming, cppcoreguidelines-avoid-non-const-global-variables,
// bugprone-reserved-identifier): CUDA's names
#define __global__

struct dim3 {
  unsigned x = 0;
};

struct cudaLaunchConfig_t {
  dim3 gridDim;
  dim3 blockDim;
};

inline dim3 blockIdx;
inline dim3 blockDim;
inline dim3 threadIdx;

template <std::copyable Argument>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t* shape, void (*kernel)(Argument),
                               Argument argument) {
  if (shape->gridDim.x == 0 || shape->blockDim.x > 1024) return cudaErrorInvalidValue;
  ++shim::launches;
  blockDim = shape->blockDim;
  for (blockIdx.x = 0; blockIdx.x < shape->gridDim.x; ++blockIdx.x) {
    for (threadIdx.x = 0; threadIdx.x < blockDim.x; ++threadIdx.x) kernel(argument);
  }
  return shim::call();
}
// NOLINTEND(readability-identifier-naming, cppcoreguidelines-avoid-non-const-global-variables,
// bugprone-reserved-identifier)
