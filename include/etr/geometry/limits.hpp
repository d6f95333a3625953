// The limit that the kernels share with the public interface.
#pragma once

namespace etr {

/// Independent bodies, of all kinds together.
inline constexpr int most_bodies = 64;

}  // namespace etr
