// For a noisy objective: when a run has stalled, where its centre is, and what that is worth.
#pragma once

#include "etr/search/options.hpp"
#include "etr/search/selection.hpp"
#include "etr/search/stage.hpp"

namespace etr::detail {

inline Score median_of(std::vector<Score> scores) {
  std::sort(scores.begin(), scores.end());
  return scores[scores.size() / 2];
}

/// Follows a run by its medians, since the best values are only the luckiest.
class NoisyRun {
 public:
  /// Returns whether the run has stalled.
  bool note(const Region& region, const Generation& generation) {
    const Index count = std::ssize(generation.order);
    Eigen::VectorXd centre = generation.points.row(generation.order[0]);
    for (Index j = 0; j < centre.size(); ++j) {
      double sum = 0;
      double total = 0;
      for (Index rank = 0; rank < count / 2; ++rank) {
        const double weight = LogRankSelection::weight(rank, count);
        sum += weight * region.offset(j, centre[j], generation.points(generation.order[rank], j));
        total += weight;
      }
      centre[j] += sum / total;
    }
    if (recent_.empty()) anchor_ = centre;
    if (recent_.empty()) offsets_.setZero(centre.size());
    for (Index j = 0; j < centre.size(); ++j)
      offsets_[j] += region.offset(j, anchor_[j], centre[j]);
    latest_ = centre;
    recent_.push_back(generation.median);
    const Index window = 10 + 20 * centre.size() / count + ++iterations_ / 10;
    if (std::ssize(recent_) < window) return false;
    const Score level = median_of(recent_);
    const bool stalled = !(level < std::exchange(level_, level));
    // A centre that only wanders is best known by its mean.
    for (Index j = 0; stalled && j < centre.size(); ++j)
      latest_[j] = anchor_[j] + offsets_[j] / static_cast<double>(recent_.size());
    recent_.clear();
    return stalled;
  }

  /// In unit coordinates. Empty before the first iteration.
  [[nodiscard]] const Eigen::VectorXd& centre() const { return latest_; }

  void serialize(Archive auto& archive) {
    archive(anchor_, offsets_, latest_, recent_, level_, iterations_);
  }

 private:
  Eigen::VectorXd anchor_;
  Eigen::VectorXd offsets_;  // the sum of this window's centres, from the anchor
  Eigen::VectorXd latest_;
  std::vector<Score> recent_;
  Score level_;
  Index iterations_ = 0;
};

/// Measures the centres at which runs end. A new one first meets the holder in a duel. If it wins,
/// it is measured afresh, so that the luck of winning is not in its estimate.
class Assay {
 public:
  [[nodiscard]] bool busy() const { return wanted_ > 0; }
  [[nodiscard]] bool has_estimate() const { return count_ > 0; }

  /// Takes at most three times `size` evaluations.
  void challenge(const Eigen::VectorXd& x, Index size) {
    size_ = size;
    challenger_ = x;
    wanted_ = 2 * size;
    if (holder_.size() == 0) crown();
  }

  /// Measures the holder further.
  void confirm(Index size) { wanted_ = size; }

  void probe(Index most, Eigen::MatrixXd& points) const {
    points.resize(std::min(wanted_, most), holder_.size());
    for (Index k = 0; k < points.rows(); ++k)
      points.row(k) = is_challengers(wanted_ - k) ? challenger_ : holder_;
  }

  /// For each row of probe() in turn.
  void note(Score score) {
    if (challenger_.size() > 0) {
      duel_[is_challengers(wanted_) ? 1 : 0].push_back(score);
    } else if (score != Score{}) {
      const double deviation = score.value - mean_.value;
      const auto count = static_cast<double>(++count_);
      mean_.value += deviation / count;
      mean_.violation += (score.violation - mean_.violation) / count;
      squares_ += deviation * (score.value - mean_.value);
    }
    if (--wanted_ > 0 || challenger_.size() == 0) return;
    if (challenger_wins()) crown();
    challenger_.resize(0);
    duel_ = {};
  }

  /// `sign` turns a minimised value into the user's.
  void describe(Result& result, double sign) const {
    const auto count = static_cast<double>(count_);
    result.x = holder_;
    result.value = sign * mean_.value;
    result.standard_error = std::sqrt(squares_ / (count - 1) / count);
    result.violation = mean_.violation;
    result.feasible = mean_.violation == 0;
  }

  void serialize(Archive auto& archive) {
    archive(holder_, challenger_, duel_, mean_, squares_, count_, wanted_, size_);
  }

 private:
  [[nodiscard]] bool is_challengers(Index left) const {
    return challenger_.size() > 0 && left % 2 == 0;
  }

  /// By ranks, which outliers cannot sway. A near tie goes to the later run, which had more points.
  bool challenger_wins() {
    std::sort(duel_[0].begin(), duel_[0].end());
    double lead = 0;
    for (const Score& score : duel_[1]) {
      const auto [first, last] = std::equal_range(duel_[0].begin(), duel_[0].end(), score);
      lead += static_cast<double>((duel_[0].end() - last) - (first - duel_[0].begin()));
    }
    // The lead of equals has this standard deviation.
    return lead >= -0.5 * std::sqrt(2 * std::pow(static_cast<double>(size_), 3) / 3);
  }

  void crown() {
    holder_ = std::exchange(challenger_, {});
    mean_ = {0, 0};
    squares_ = 0;
    count_ = 0;
    wanted_ = size_;
  }

  Eigen::VectorXd holder_;
  Eigen::VectorXd challenger_;  // empty unless there is a duel
  std::array<std::vector<Score>, 2> duel_;
  Score mean_{0, 0};
  double squares_ = 0;
  Index count_ = 0;
  Index wanted_ = 0;
  Index size_ = 0;
};

}  // namespace etr::detail
