// The back ends, as the manual gave them. The CUDA kernels run on the CPU, through the shim.
#include <etr/pack.hpp>
#include <etr/packing/cuda_backend.hpp>
#include <etr/packing/cuda_kernels.cu>  // NOLINT(bugprone-suspicious-include): as nvcc would
#include <etr/packing/mpi_backend.hpp>

#include "expect.hpp"

int main() {
  MPI_Init(nullptr, nullptr);
  const auto packs = [](auto backend) {
    const etr::PackResult<2> result =
        etr::pack(etr::regular_polygon(6), "p1", {.runs = 8}, backend());
    return near(result.best().density, 1);
  };
  expect(packs([] { return etr::CudaBackend(); }), "CUDA");
  expect(packs([] { return etr::MpiBackend(); }), "MPI");
  expect(packs([] { return etr::MpiBackend(MPI_COMM_WORLD, etr::CudaBackend(0)); }), "both");
  MPI_Finalize();
}
