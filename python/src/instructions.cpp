// Tells Python which kernels this processor can run. It includes nothing, and is compiled for any
// processor.

/// 2 for AVX-512, 1 for AVX2, and otherwise 0. python/CMakeLists.txt gives the compiler these same
/// features.
extern "C" [[gnu::visibility("default")]] int etr_instruction_level() {
#if defined(__x86_64__)
  // NOLINTBEGIN(*-implicit-bool-conversion): GCC's built-in gives an int
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
  // NOLINTEND(*-implicit-bool-conversion)
  if (avx2) return avx512 ? 2 : 1;
#endif
  return 0;
}
