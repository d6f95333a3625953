// The one name that a library of searches exports. This file is compiled for any processor, and so
// includes nothing whose inline functions could displace the library's own.
#include "etr-pack/search_entry.hpp"

extern "C" [[gnu::visibility("default")]] const etr_pack::Searches* etr_searches() {
  return &etr_pack::searches();
}
