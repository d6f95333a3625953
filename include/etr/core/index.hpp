// What every layer shares: the index type and the archive concept.
#pragma once

#include <cstddef>

namespace etr {

using Index = std::ptrdiff_t;

/// Saves or restores what it is called with. A component lists its state in a member
/// `void serialize(etr::Archive auto& archive) { archive(first, second); }`.
template <class T>
concept Archive = requires(T& archive, double& number, Index& count) { archive(number, count); };

}  // namespace etr
