// The kernels for density and overlap: one thread for each candidate, running the arithmetic of
// kernel.hpp. Compile with --expt-relaxed-constexpr, or link with etr::cuda.
#include <cuda_runtime.h>

#include "etr/packing/objective/cuda_launch.hpp"

namespace etr::detail {
namespace {

template <class Contact, int Dim>
  requires ContactModel<Contact, Dim>
__global__ void candidates_kernel(Launch<Dim> launch) {
  const std::ptrdiff_t i = static_cast<std::ptrdiff_t>(blockIdx.x) * blockDim.x + threadIdx.x;
  if (i >= launch.batch.stride) return;
  evaluate_candidates<Contact, double>(launch.scenes[launch.scene_of[i]], launch.batch, i, i + 1,
                                       hopeless_dilation);
}

template <int Dim>
cudaError_t start(ContactKind kind, const Launch<Dim>& launch) {
  constexpr unsigned threads = 64;
  cudaLaunchConfig_t shape{};
  shape.blockDim = dim3(threads);
  shape.gridDim = dim3(static_cast<unsigned>((launch.batch.stride + threads - 1) / threads));
  return with_contact_model(kind, [&]<ContactModel<Dim> Contact>(Contact) {
    return cudaLaunchKernelEx(&shape, candidates_kernel<Contact, Dim>, launch);
  });
}

}  // namespace

cudaError_t launch_candidates(ContactKind kind, const Launch<2>& launch) {
  return start(kind, launch);
}
cudaError_t launch_candidates(ContactKind kind, const Launch<3>& launch) {
  return start(kind, launch);
}

}  // namespace etr::detail
