// The paper's refinement: search again and again, in shrinking boxes round the best point.
#pragma once

#include "etr/search/stage.hpp"

namespace etr {

struct BoxSettings {
  double shrink = 1.2;  ///< c in eq:epsilonC
  Index boxes = 100;
  /// Along a ridge the boxes shrink faster than they travel, and lose the optimum. So each further
  /// pass starts again from the best point, in a small box, and follows only its own points.
  Index passes = 1;
};

template <Stage Search>
class BoxRefinement {
 public:
  explicit BoxRefinement(Search search = Search{}, BoxSettings settings = {})
      : fresh_(search), search_(std::move(search)), settings_(settings) {}

  void start(const Region& region) {
    region_ = region;
    first_box_ = settings_.boxes / 3;
    open_box();
  }

  void sample(const RandomStream& stream, Eigen::MatrixXd& points, int threads) {
    search_.sample(stream, points, threads);
    for (Index j = 0; j < points.cols(); ++j) {
      for (Index i = 0; i < points.rows(); ++i) points(i, j) = points(i, j) * width_[j] + lower_[j];
    }
  }

  bool update(const Generation& generation) {
    if (generation.first < best_) {
      best_ = generation.first;
      region_.centre = generation.points.row(generation.order[0]);
    }
    if (search_.update(generation)) return true;
    history_.push_back(best_);
    const bool ends =
        box_ >= settings_.boxes || cannot_catch_up() || width_.maxCoeff() < region_.tolerance;
    if ((ends || pass_ == 0) && generation.run_best.size() > 0)
      region_.centre = generation.run_best;
    if (ends) next_pass();
    if (pass_ >= settings_.passes) return false;
    open_box();
    return true;
  }

  /// With no boxes there is no refinement.
  [[nodiscard]] bool idle() const { return settings_.boxes == 0; }

  [[nodiscard]] Snapshot snapshot() const {
    Snapshot state = search_.snapshot();
    for (Index j = 0; j < state.centre.size(); ++j)
      state.centre[j] = lower_[j] + width_[j] * state.centre[j];
    return state;
  }

  void serialize(Archive auto& archive) {
    archive(search_, region_, lower_, width_, box_, pass_, first_box_, best_, record_, history_);
  }

 private:
  /// eq:epsilonBoundary. Nothing is periodic inside a box.
  void open_box() {
    const double reach = std::pow(settings_.shrink, -static_cast<double>(++box_));
    lower_ = width_ = region_.centre;
    for (Index j = 0; j < lower_.size(); ++j) {
      lower_[j] = std::clamp(region_.centre[j] - reach, 0.0, 1.0);
      width_[j] = std::clamp(region_.centre[j] + reach, 0.0, 1.0) - lower_[j];
    }
    search_ = fresh_;
    search_.start({std::vector<int>(region_.dimension()), region_.population});
  }

  /// Gains shrink with the boxes, so the last few say how much is still to come.
  [[nodiscard]] bool cannot_catch_up() const {
    constexpr std::size_t window = 8;
    if (history_.size() <= window || record_.violation > 0) return false;
    const Score earlier = history_[history_.size() - 1 - window];
    const double gain = earlier.value - best_.value;
    return earlier.violation == 0 && gain > 0 && 2 * gain < best_.value - record_.value;
  }

  /// A pass that sets no record makes the next start one box smaller.
  void next_pass() {
    ++pass_;
    if (!(best_ < record_)) ++first_box_;
    record_ = std::min(record_, std::exchange(best_, {}));
    history_.clear();
    box_ = first_box_;
  }

  Search fresh_;
  Search search_;
  BoxSettings settings_;
  Region region_;  // its centre is that of the next box
  Eigen::VectorXd lower_;
  Eigen::VectorXd width_;
  Index box_ = 0;
  Index pass_ = 0;
  Index first_box_ = 0;
  Score best_;                  // of this pass
  Score record_;                // of the passes before it
  std::vector<Score> history_;  // this pass's best, after each box
};

}  // namespace etr
