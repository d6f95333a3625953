// Decides from the scores when a run has nothing more to give.
#pragma once

#include <cmath>

#include "etr/search/stage.hpp"

namespace etr::detail {

class ConvergenceWatch {
 public:
  ConvergenceWatch() = default;
  ConvergenceWatch(Index dimension, Index population)
      : window_(10 + 30 * dimension / population), patience_(100 + 12 * window_) {}

  /// Takes note of an iteration, and says whether the run should end.
  bool settled(const Generation& generation) {
    ++iteration_;
    if (generation.first < best_) {
      best_ = generation.first;
      improved_at_ = iteration_;
    }
    low_ = std::min(low_, generation.first);
    high_ = filled_++ == 0 ? generation.first : std::max(high_, generation.first);
    if (filled_ < window_) return false;

    const bool stalled = iteration_ - improved_at_ > std::max(patience_, iteration_ / 4);
    const bool level = is_level(std::max(high_, generation.last), generation.record);
    filled_ = 0;
    low_ = {};
    return stalled || level;
  }

  void serialize(Archive auto& archive) {
    archive(window_, patience_, iteration_, improved_at_, filled_, best_, low_, high_);
  }

 private:
  /// Whether the window's scores differ only by rounding, or by far less than they trail the
  /// record.
  [[nodiscard]] bool is_level(Score high, Score record) const {
    if (low_ == high) return true;
    if (low_.violation > 0) return high.violation - low_.violation < 1e-9 * low_.violation;
    const double behind = record.violation == 0 ? low_.value - record.value : 0.0;
    return high_.violation == 0 && (high.violation == 0 ? high : high_).value - low_.value <
                                       std::max(1e-14 * std::abs(low_.value), 0.05 * behind);
  }

  Index window_ = 0;
  Index patience_ = 0;
  Index iteration_ = 0;
  Index improved_at_ = 0;
  Index filled_ = 0;
  Score best_;
  Score low_;
  Score high_;
};

}  // namespace etr::detail
