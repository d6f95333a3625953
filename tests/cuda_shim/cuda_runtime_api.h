// Stands in for the CUDA runtime, so that the real kernels and their batching run on the CPU.
// Device memory is ordinary memory, but every copy is checked against what was allocated.
#pragma once

#include <cstdint>
#include <cstring>
#include <map>
#include <vector>

// NOLINTBEGIN(readability-identifier-naming, cppcoreguidelines-avoid-non-const-global-variables):
// CUDA's names
enum cudaError_t : std::uint8_t {
  cudaSuccess = 0,
  cudaErrorInvalidValue = 1,
  cudaErrorMemoryAllocation = 2,
  cudaErrorInsufficientDriver = 35,
  cudaErrorNoDevice = 100,
};
enum cudaMemcpyKind : std::uint8_t { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost };

namespace shim {

inline std::map<const char*, std::vector<char>> memory;
inline int calls = 0;
inline int failing_call = -1;  // the call with this number gives `failure`
inline cudaError_t failure = cudaSuccess;
inline int allocations = 0;
inline int launches = 0;

inline cudaError_t call() { return calls++ == failing_call ? failure : cudaSuccess; }

inline bool on_device(const void* address, std::size_t bytes) {
  const auto block = memory.find(static_cast<const char*>(address));
  return block != memory.end() && bytes <= block->second.size();
}

}  // namespace shim

inline const char* cudaGetErrorString(cudaError_t /*status*/) {
  return "the shim was told to fail";
}
inline cudaError_t cudaSetDevice(int /*device*/) { return shim::call(); }
inline cudaError_t cudaDeviceSynchronize() { return shim::call(); }

inline cudaError_t cudaGetDeviceCount(int* count) {
  *count = 1;
  return shim::call();
}

inline cudaError_t cudaMalloc(void** address, std::size_t bytes) {
  if (const cudaError_t status = shim::call(); status != cudaSuccess) return status;
  std::vector<char> block(bytes, '\x7F');
  char* const start = block.data();
  shim::memory[start] = std::move(block);
  *address = start;
  ++shim::allocations;
  return cudaSuccess;
}

inline cudaError_t cudaFree(void* address) {
  return shim::memory.erase(static_cast<const char*>(address)) == 1 ? cudaSuccess
                                                                    : cudaErrorInvalidValue;
}

inline cudaError_t cudaMemcpy(void* target, const void* source, std::size_t bytes,
                              cudaMemcpyKind kind) {
  const bool upward = kind == cudaMemcpyHostToDevice;
  if (shim::on_device(target, bytes) != upward || shim::on_device(source, bytes) == upward)
    return cudaErrorInvalidValue;
  std::memcpy(target, source, bytes);
  return shim::call();
}
// NOLINTEND(readability-identifier-naming, cppcoreguidelines-avoid-non-const-global-variables)
