// Loads the searches that were built for this processor.
#include <dlfcn.h>

#include "binding.hpp"
#include "etr-pack/search.hpp"

namespace etr_python {
namespace {

const etr_pack::Searches*& loaded_searches() {
  static const etr_pack::Searches* loaded = nullptr;
  return loaded;
}

/// Best first. python/CMakeLists.txt gives the compiler these same features.
std::vector<std::string> instruction_sets() {
#if defined(__x86_64__)
  // NOLINTBEGIN(*-implicit-bool-conversion): GCC's built-in gives an int
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
  // NOLINTEND(*-implicit-bool-conversion)
  if (avx2 && avx512) return {"avx512", "avx2", "plain"};
  if (avx2) return {"avx2", "plain"};
#endif
  return {"plain"};
}

/// It is never unloaded, because results hold its code.
void load_searches(const nb::bytes& path) {
  void* const library = dlopen(string_of(path).c_str(), RTLD_NOW | RTLD_LOCAL);
  void* const entry = library != nullptr ? dlsym(library, "etr_searches") : nullptr;
  if (entry == nullptr)
    throw nb::import_error(dlerror());  // NOLINT(concurrency-mt-unsafe): the GIL is held
  using Entry = const etr_pack::Searches* (*)();
  loaded_searches() =
      reinterpret_cast<Entry>(entry)();  // NOLINT(*-reinterpret-cast): as dlsym needs
}

}  // namespace

void bind_instructions(nb::module_& module) {
  module.def("instruction_sets", instruction_sets);
  module.def("load_searches", load_searches);
}

}  // namespace etr_python

const etr_pack::Searches& etr_pack::searches() {
  if (etr_python::loaded_searches() == nullptr) throw std::logic_error("no searches are loaded");
  return *etr_python::loaded_searches();
}
