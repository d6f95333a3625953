// Decides from the scores when a run has nothing more to give.
#pragma once

#include <cmath>

#include "etr/search/stage.hpp"

namespace etr::detail {

class ConvergenceWatch {
 public:
  ConvergenceWatch() = default;

  /// Integers never cease to vary, so the scores never become level, and there is less to wait for.
  ConvergenceWatch(Index dimension, Index population, bool integers)
      : window_(10 + 30 * dimension / population),
        patience_(integers ? 2 * window_ : 100 + 12 * window_) {}

  /// Takes note of an iteration, and says whether the run should end.
  bool settled(const Generation& generation) {
    ++iteration_;
    if (generation.first < best_) {
      best_ = generation.first;
      improved_at_ = iteration_;
    }
    scatter_ = filled_ == 0 ? 0 : scatter_;
    scatter_ += std::log(std::abs(gap(generation.median, generation.first)) + 1e-300) /
                static_cast<double>(window_);
    low_ = std::min(low_, generation.first);
    high_ = filled_++ == 0 ? generation.first : std::max(high_, generation.first);
    if (filled_ < window_) return false;

    const bool stalled = iteration_ - improved_at_ > std::max(patience_, iteration_ / 4);
    const bool level = is_level(std::max(high_, generation.last), generation.record);
    const bool crawling = crawls(generation);
    filled_ = 0;
    low_ = {};
    return stalled || level || crawling;
  }

  void serialize(Archive auto& archive) {
    archive(window_, patience_, iteration_, improved_at_, filled_, best_, low_, high_);
    if (format_version(archive) > 1)
      archive(first_mark_, mark_, marked_at_, marked_point_, marked_scatter_, scatter_);
  }

 private:
  /// By how much the second is better: in value if both are feasible, and otherwise in violation.
  static double gap(Score worse, Score better) {
    return worse.violation == better.violation ? worse.value - better.value
                                               : worse.violation - better.violation;
  }

  /// Whether the scores have drawn no closer together over a long stretch, in which the run gained
  /// little beside what it lacks of the record, or else hardly moved and gained next to nothing.
  bool crawls(const Generation& generation) {
    if (mark_ == Score{}) first_mark_ = mark_ = best_;
    if (iteration_ - marked_at_ < std::max<Index>(4 * window_ + 30, iteration_ / 4)) return false;
    double moved = marked_point_.size() == generation.run_best.size() ? 0 : 1;
    for (Index j = 0; j < marked_point_.size() && j < generation.run_best.size(); ++j)
      moved = std::max(moved, std::abs(generation.run_best[j] - marked_point_[j]));
    marked_point_ = generation.run_best;
    marked_at_ = iteration_;
    const double gain = gap(std::exchange(mark_, best_), best_);
    const bool tighter = scatter_ < std::exchange(marked_scatter_, scatter_) - 2;
    const bool hopeless = gain < 0.1 * gap(best_, std::min(best_, generation.record));
    return !tighter && (hopeless || (moved < 1e-3 && gain < 1e-4 * gap(first_mark_, best_)));
  }

  /// Whether the window's scores differ only by rounding, or by far less than they trail the
  /// record.
  [[nodiscard]] bool is_level(Score high, Score record) const {
    if (low_ == high) return true;
    if (low_.violation > 0) return high.violation - low_.violation < 1e-9 * low_.violation;
    const double behind = record.violation == 0 ? low_.value - record.value : 0.0;
    return high_.violation == 0 && (high.violation == 0 ? high : high_).value - low_.value <
                                       std::max(1e-14 * std::abs(low_.value), 0.2 * behind);
  }

  Index window_ = 0;
  Index patience_ = 0;
  Index iteration_ = 0;
  Index improved_at_ = 0;
  Index filled_ = 0;
  Score best_;
  Score low_;
  Score high_;
  double scatter_ = 0;  // the mean logarithm of the gap from the first score to the median
  Score first_mark_;
  Score mark_;  // these four are of the last stretch
  Index marked_at_ = 0;
  Eigen::VectorXd marked_point_;
  double marked_scatter_ = HUGE_VAL;
};

}  // namespace etr::detail
