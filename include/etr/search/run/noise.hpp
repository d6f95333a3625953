// For a noisy objective: when a run has stalled, where its centre is, and how large the next is.
#pragma once

#include "etr/search/run/iteration.hpp"
#include "etr/search/run/regions.hpp"
#include "etr/search/run/resampling.hpp"
#include "etr/search/selection.hpp"

namespace etr::detail {

inline Score median_of(std::vector<Score> scores) {
  std::sort(scores.begin(), scores.end());
  return scores[scores.size() / 2];
}

/// Follows a run by its medians, since the best values are only the luckiest.
class NoisyRun {
 public:
  /// Returns whether the run has stalled.
  ETR_LAZY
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

/// All that a search keeps of a noisy objective.
class Noise {
 public:
  Resampling resampling;

  [[nodiscard]] const Eigen::VectorXd& centre() const { return interim_.x; }

  void start_run() { run_ = {}; }

  /// Returns whether the run has stalled.
  ETR_LAZY
  bool note(const Domain& domain, const Generation& generation, double sign) {
    const Region region = region_of(domain, 0, 0);
    const bool stalled = run_.note(region, generation);
    Eigen::MatrixXd centre(1, region.dimension());
    for (Index j = 0; j < centre.cols(); ++j) centre(0, j) = region.folded(j, run_.centre()[j]);
    Eigen::MatrixXd point;
    domain.from_unit(centre, point);
    interim_ = {point.row(0), sign * generation.median.value, generation.median.violation == 0,
                generation.median.violation};
    return stalled;
  }

  /// How often a centre is measured, after a run of that cost.
  static Index sample_size(Index cost, Index evaluations) {
    return std::max(std::min<Index>(10, 1 + evaluations / 20), cost / 100);
  }

  /// Whether a run of that cost seems to have reached the target, or must leave the last
  /// evaluations for its measurement. `left` is the number that the limits still allow, here and
  /// below.
  static bool is_due(const Iteration& told, const Generation& generation, const Options& options,
                     double sign, Index cost, Index evaluations, double left) {
    const std::vector<Index>& order = generation.order;
    return (options.target &&
            told.score(order[3 * order.size() / 4]) <= Score{0, sign * *options.target}) ||
           left < static_cast<double>(3 * sample_size(cost, evaluations) + std::ssize(order));
  }

  /// Returns whether the measurement is over.
  bool measure(const Iteration& told, Index evaluations, double left) {
    for (Index row = 0; row < told.values.size(); ++row)
      resampling.note(told.points.row(row), told.score(row));
    // What is too little for another run goes to the estimate.
    if (!resampling.busy() && left >= 1 && left < 0.1 * static_cast<double>(evaluations))
      resampling.confirm(static_cast<Index>(left));
    return !resampling.busy();
  }

  void end_run(Index cost, Index evaluations, double left) {
    last_cost_ = cost;
    const double room = resampling.has_estimate() ? left / 3 : left;
    resampling.challenge(interim_.x,
                         static_cast<Index>(std::clamp(
                             room, 1.0, static_cast<double>(sample_size(cost, evaluations)))));
  }

  /// Three times the last, or for the last run that there is room for, as large as should just end.
  [[nodiscard]] Index next_population(Index last, Index least, double left) const {
    const double fitting = left / static_cast<double>(std::max<Index>(last_cost_, 1));
    const double growth = fitting < 12 ? std::clamp(0.7 * fitting, 0.5, 8.0) : 3;
    return std::clamp(static_cast<Index>(growth * static_cast<double>(last)), least,
                      std::max<Index>(4096, least));
  }

  /// Until a centre has been measured, its points' median stands for its value.
  void describe(Result& result, double sign) const {
    if (resampling.has_estimate()) return resampling.describe(result, sign);
    if (interim_.x.size() == 0) return;
    result = {interim_.x,         interim_.value,    interim_.feasible, interim_.violation,
              result.evaluations, result.iterations, result.restarts};
    result.standard_error = NAN;
  }

  void serialize(Archive auto& archive) { archive(resampling, run_, interim_, last_cost_); }

 private:
  NoisyRun run_;
  Result interim_;
  Index last_cost_ = 0;
};

}  // namespace etr::detail
