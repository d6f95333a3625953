// Finds a low point along a line from values alone, given the slope at its start.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>
#include <vector>

#include "etr/core/index.hpp"

namespace etr::detail {

/// A gradient costs n evaluations, so a few more for a good step are well spent.
class LineSearch {
 public:
  LineSearch() = default;
  LineSearch(double slope, double first, double longest)
      : slope_(slope), longest_(longest), trial_(std::min(first, longest)) {}

  /// How many trials are worth making at once, if a batch has so many points.
  static Index width(Index batch) { return std::clamp<Index>(batch, 1, std::ssize(factors)); }

  /// The next trial, or another for the same batch.
  [[nodiscard]] double trial(Index row = 0) const { return trial_ * factors.at(row); }
  [[nodiscard]] double best() const { return best_; }  ///< 0 if no trial went down.
  [[nodiscard]] Index trials() const { return trials_; }
  [[nodiscard]] bool improves(double rise) const {
    return rise < best_rise_ && rise < 1e-4 * slope_ * trial_;
  }

  /// Takes the trial's value, less that at the start. Returns whether there is another trial.
  bool update(double rise) {
    if (std::isnan(rise)) rise = HUGE_VAL;
    const double last = trial_;
    const bool better = improves(rise);
    const Sample other = better ? Sample{best_, best_rise_} : Sample{last, rise};
    if (better) std::tie(best_, best_rise_) = std::pair(last, rise);
    (other.at < best_ ? below_ : above_) = other;
    ++trials_;
    if (best_ == 0) {
      trial_ = std::clamp(by_slope({last, rise}), (trials_ > 2 ? 0.01 : 0.05) * last, 0.5 * last);
      return trials_ < 8;
    }
    const bool bracketed = above_.at > best_;
    trial_ =
        bracketed ? by_parabola() : std::min({by_slope({best_, best_rise_}), 8 * best_, longest_});
    return std::abs(trial_ - best_) > 0.2 * best_ && (better || ++misses_ < 2) && trials_ < 12;
  }

  /// The row of a batch that is the best trial so far, or -1.
  [[nodiscard]] Index best_of(const std::vector<double>& rises) const {
    Index best = -1;
    for (Index k = 0; k < std::ssize(rises); ++k) {
      if (rises[k] < std::min(best < 0 ? best_rise_ : rises[best], 1e-4 * slope_ * trial(k)))
        best = k;
    }
    return best;
  }

  /// As for one trial. Several cover the line, so there are shorter ones only if none went down.
  bool update(const std::vector<double>& rises) {
    if (rises.size() == 1) return update(rises[0]);
    if (const Index best = best_of(rises); best >= 0) best_ = trial(best);
    trial_ *= 0.003;
    return best_ == 0 && ++trials_ < 2;
  }

  void serialize(Archive auto& archive) {
    archive(slope_, longest_, trial_, best_, best_rise_, below_.at, below_.rise, above_.at,
            above_.rise, trials_, misses_);
  }

 private:
  static constexpr std::array factors{1.0, 0.3, 2.5, 0.08, 0.6, 1.6, 6.0, 0.02};

  struct Sample {
    double at = 0;
    double rise = 0;
  };

  /// The least of the parabola that has the first slope, and passes through the sample.
  [[nodiscard]] double by_slope(const Sample& sample) const {
    const double bend = sample.rise - slope_ * sample.at;
    return bend > 0 ? -slope_ * sample.at * sample.at / (2 * bend) : HUGE_VAL;
  }

  [[nodiscard]] double by_parabola() const {
    const double left = best_ - below_.at;
    const double right = above_.at - best_;
    const double left_rise = below_.rise - best_rise_;
    const double right_rise = above_.rise - best_rise_;
    const double shift = (right * right * left_rise - left * left * right_rise) /
                         (2 * (right * left_rise + left * right_rise));
    return std::isfinite(shift) ? best_ + shift : best_;
  }

  double slope_ = 0;
  double longest_ = 0;
  double trial_ = 0;
  double best_ = 0;
  double best_rise_ = 0;
  Sample below_;  // the best one's neighbours
  Sample above_;
  Index trials_ = 0;
  Index misses_ = 0;
};

}  // namespace etr::detail
