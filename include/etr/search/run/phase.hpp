// What a search is doing. Saved states hold these numbers, so a new one goes last.
#pragma once

#include <cstdint>

namespace etr::detail {

enum class Phase : std::uint8_t {
  guessing,
  exploring,
  refining,
  between_runs,
  scouting,
  descending,
  measuring,
  evolving
};

}  // namespace etr::detail
