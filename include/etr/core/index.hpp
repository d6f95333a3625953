// What every layer shares: the index type and the archive concept.
#pragma once

#include <cstddef>

#include "etr/core/compiled.hpp"

#if defined(min) || defined(max)
#error "etr cannot be compiled with macros named min or max: define NOMINMAX, or #undef them first"
#endif

namespace etr {

using Index = std::ptrdiff_t;

/// Saves or restores what it is called with. A component lists its state in a member
/// `void serialize(etr::Archive auto& archive) { archive(first, second); }`.
template <class T>
concept Archive = requires(T& archive, double& number, Index& count) { archive(number, count); };

namespace detail {

/// The version of saved states that is written.
inline constexpr int state_version = 3;

/// The version of the state that is being read or written.
int format_version(const Archive auto& archive) {
  if constexpr (requires { archive.version(); }) {
    return archive.version();
  } else {
    return state_version;
  }
}

}  // namespace detail
}  // namespace etr
