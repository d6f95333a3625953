// Checked calls of the CUDA runtime, and memory on the device.
#pragma once

#include <memory>
#include <span>

#include <cuda_runtime_api.h>

#include "etr/core/checks.hpp"

namespace etr::detail {

inline void check_cuda(cudaError_t status, const char* call) {
  if (status == cudaSuccess) return;
  const char* cause = cudaGetErrorString(status);
  if (status == cudaErrorInsufficientDriver)
    cause = "no NVIDIA driver is installed, or it is older than this program's CUDA runtime";
  if (status == cudaErrorNoDevice) cause = "no CUDA device was found";
  throw std::runtime_error(text("CUDA cannot be used: ", cause, " (error ",
                                static_cast<int>(status), " from ", call, ")"));
}

/// An array on the device, which only grows.
class DeviceArray {
 public:
  template <class Item>
    requires std::is_trivially_copyable_v<Item>
  std::span<Item> reserve(std::size_t count) {
    if (count * sizeof(Item) > bytes_) {
      memory_.reset();
      bytes_ = 0;
      void* address = nullptr;
      check_cuda(cudaMalloc(&address, count * sizeof(Item)), "cudaMalloc");
      memory_.reset(address);
      bytes_ = count * sizeof(Item);
    }
    return {static_cast<Item*>(memory_.get()), count};
  }

  template <class Item>
    requires std::is_trivially_copyable_v<Item>
  std::span<const Item> upload(std::span<const Item> items) {
    const std::span<Item> target = reserve<Item>(items.size());
    if (!items.empty())
      check_cuda(
          cudaMemcpy(target.data(), items.data(), items.size_bytes(), cudaMemcpyHostToDevice),
          "cudaMemcpy");
    return target;
  }

  void download(std::span<double> target) const {
    check_cuda(
        cudaMemcpy(target.data(), memory_.get(), target.size_bytes(), cudaMemcpyDeviceToHost),
        "cudaMemcpy");
  }

 private:
  struct Release {
    // A destructor cannot throw. cudaFree fails only after an error that another call reports.
    void operator()(void* address) const { static_cast<void>(cudaFree(address)); }
  };

  std::unique_ptr<void, Release> memory_;
  std::size_t bytes_ = 0;
};

}  // namespace etr::detail
