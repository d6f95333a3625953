// The one name that a library of searches exports. This file is compiled for any processor, and so
// includes nothing whose inline functions could displace the library's own.
namespace etr_pack {
struct Searches;
const Searches& searches();
}  // namespace etr_pack

extern "C" [[gnu::visibility("default")]] const etr_pack::Searches* etr_searches() {
  return &etr_pack::searches();
}
