// The options that every kind of sweep has, and the reasons why one stops.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>

#include "etr/backend/threads.hpp"
#include "etr/core/checks.hpp"

namespace etr {

enum class PackStop : std::uint8_t { running, finished, target, time, interrupted };

inline std::string_view to_string(PackStop stop) {
  constexpr std::array<std::string_view, 5> names{"running", "finished", "target", "time",
                                                  "interrupted"};
  return names.at(static_cast<std::size_t>(stop));
}

namespace detail {

/// PackOptions describes the members.
struct SweepOptions {
  std::uint64_t seed = 0;
  std::optional<int> threads{};
  std::optional<Index> runs{};
  std::optional<double> seconds{};
  Index keep = 1;
  double duplicate_tolerance = 0;
  std::function<bool()> interrupted{};

  [[nodiscard]] int thread_count() const { return threads.value_or(available_threads()); }

  /// Whether only the clock ends the search.
  [[nodiscard]] bool is_endless() const { return seconds && !runs; }

  /// The options that a checkpoint must agree with, as it spells them.
  [[nodiscard]] std::string signature(std::optional<double> target = {}) const {
    std::string words = text("seed ", seed, ", keep ", keep, ", tolerance ", duplicate_tolerance);
    if (runs) words += text(", runs ", *runs);
    if (target) words += text(", target ", *target);
    return is_endless() ? words + ", timed" : words;
  }
};

inline void check_seconds(double seconds) {
  require(seconds > 0 && std::isfinite(seconds), "the time is ", seconds,
          " s, but must be positive and finite");
}

inline void validate(const SweepOptions& options) {
  constexpr int most_threads = 4096;
  constexpr Index most_kept = 100'000;
  const int threads = options.threads.value_or(1);
  require(threads >= 1 && threads <= most_threads, "threads is ", threads,
          ", but must be from 1 to ", most_threads);
  require(options.runs.value_or(1) >= 1, "runs is ", options.runs.value_or(1),
          ", but must be at least 1");
  check_seconds(options.seconds.value_or(1));
  require(options.keep >= 1 && options.keep <= most_kept, "keep is ", options.keep,
          ", but must be from 1 to ", most_kept);
  require(options.duplicate_tolerance >= 0, "the duplicate tolerance is ",
          options.duplicate_tolerance, ", but must be at least 0");
}

}  // namespace detail
}  // namespace etr
