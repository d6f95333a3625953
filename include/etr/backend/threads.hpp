// Loops over OpenMP threads. Without OpenMP they run on the calling thread.
#pragma once

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <exception>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace etr::detail {

inline int available_threads() {
#ifdef _OPENMP
  return omp_get_max_threads();
#else
  return 1;
#endif
}

/// While it lives, a library that this thread calls starts no threads of its own.
class OneThread {
 public:
  OneThread() { allow(1); }
  OneThread(const OneThread&) = delete;
  OneThread(OneThread&&) = delete;
  OneThread& operator=(const OneThread&) = delete;
  OneThread& operator=(OneThread&&) = delete;
  ~OneThread() { allow(before_); }

 private:
  static void allow([[maybe_unused]] int threads) {
#ifdef _OPENMP
    omp_set_num_threads(threads);
#endif
  }

  int before_ = available_threads();
};

/// Calls body(i) for each i below count, handing out indices in order as threads fall idle. If
/// calls throw, the exception of the lowest index reaches the caller, as in a plain loop.
template <std::invocable<std::ptrdiff_t> Body>
void parallel_for(std::ptrdiff_t count, [[maybe_unused]] int threads, const Body& body) {
#ifdef _OPENMP
  if (threads > 1 && count > 1) {
    std::exception_ptr failure;
    std::atomic<std::ptrdiff_t> failed_at = count;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      if (i > failed_at) continue;
      try {
        body(i);
      } catch (...) {
#pragma omp critical(etr_failure)
        if (i < failed_at) {
          failed_at = i;
          failure = std::current_exception();
        }
      }
    }
    if (failure) std::rethrow_exception(failure);
    return;
  }
#endif
  for (std::ptrdiff_t i = 0; i < count; ++i) body(i);
}

/// Calls body(first, size) on consecutive blocks. They do not depend on the number of threads.
template <std::invocable<std::ptrdiff_t, std::ptrdiff_t> Body>
void parallel_blocks(std::ptrdiff_t count, std::ptrdiff_t block, int threads, const Body& body) {
  parallel_for((count + block - 1) / block, threads,
               [&](std::ptrdiff_t i) { body(i * block, std::min(block, count - i * block)); });
}

}  // namespace etr::detail
