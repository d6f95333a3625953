// What a point of a noisy objective is worth.
#pragma once

#include "etr/search/options.hpp"
#include "etr/search/ranking.hpp"

namespace etr::detail {

/// Measures the centres at which runs end. A new one first meets the holder in a duel. If it wins,
/// it is measured afresh, so that the luck of winning is not in its estimate.
class Resampling {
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

  ETR_LAZY
  void probe(Index most, Eigen::MatrixXd& points) const {
    points.resize(std::min(wanted_, most), holder_.size());
    for (Index k = 0; k < points.rows(); ++k)
      points.row(k) = is_challengers(wanted_ - k) ? challenger_ : holder_;
  }

  /// A point that is no longer in question is passed over.
  void note(const Eigen::VectorXd& x, Score score) {
    const bool challenges =
        challenger_.size() > 0 && std::ranges::equal(entries(x), entries(challenger_));
    if (!busy() || (!challenges && !std::ranges::equal(entries(x), entries(holder_)))) return;
    if (challenger_.size() > 0) {
      duel_[challenges ? 1 : 0].push_back(score);
    } else if (std::isfinite(score.value) && std::isfinite(score.violation)) {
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
