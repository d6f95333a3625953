// The evaluations that a descent may take. They are given in stretches.
#pragma once

#include "etr/search/ranking.hpp"

namespace etr::detail {

class Allowance {
 public:
  Allowance() = default;

  /// `size` is that of the first two stretches. `best` is the run's, here and below.
  Allowance(double size, Index evaluations, Score best)
      : stretch_(size / 2),
        end_(static_cast<double>(evaluations) + stretch_),
        first_(best),
        mark_(best) {}

  [[nodiscard]] Score at_start() const { return first_; }

  /// There are more while the objective is smooth, or each takes a good part off the value, as when
  /// that is a misfit on its way to 0.
  bool is_spent(Index evaluations, Score best, bool smooth) {
    if (static_cast<double>(evaluations) < end_) return false;
    const Score before = std::exchange(mark_, best);
    end_ += stretch_;
    const bool fast = best.violation < before.violation / 2 ||
                      before.value - best.value > 0.3 * std::abs(best.value);
    return ++stretches_ >= (fast || smooth ? 20 : 2);
  }

  void serialize(Archive auto& archive) { archive(stretch_, end_, first_, mark_, stretches_); }

 private:
  double stretch_ = HUGE_VAL;
  double end_ = HUGE_VAL;
  Score first_;
  Score mark_;
  int stretches_ = 0;
};

}  // namespace etr::detail
