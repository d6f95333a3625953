// The paper's refinement: search again and again, in shrinking boxes round the best point.
#pragma once

#include "etr/search/stage.hpp"

namespace etr {

struct BoxSettings {
  double shrink = 1.2;  ///< c in eq:epsilonC
  Index boxes = 100;
};

template <Stage Search>
class BoxRefinement {
 public:
  explicit BoxRefinement(Search search = Search{}, BoxSettings settings = {})
      : fresh_(search), search_(std::move(search)), settings_(settings) {}

  void start(const Region& region) {
    region_ = region;
    open_box();
  }

  void sample(const RandomStream& stream, Eigen::MatrixXd& points, int threads) {
    search_.sample(stream, points, threads);
    for (Index j = 0; j < points.cols(); ++j) {
      for (double& x : detail::column(points, j)) x = in_domain(j, x);
    }
  }

  bool update(const Generation& generation) {
    if (search_.update(generation)) return true;
    if (box_ >= settings_.boxes || std::ranges::max(detail::entries(width_)) < region_.tolerance)
      return false;
    if (generation.run_best.size() > 0) region_.centre = generation.run_best;
    open_box();
    return true;
  }

  /// With no boxes there is no refinement.
  [[nodiscard]] bool idle() const { return settings_.boxes == 0; }

  [[nodiscard]] Snapshot snapshot() const {
    Snapshot state = search_.snapshot();
    for (Index j = 0; j < state.centre.size(); ++j) state.centre[j] = in_domain(j, state.centre[j]);
    return state;
  }

  void serialize(Archive auto& archive) { archive(search_, region_, lower_, width_, box_); }

 private:
  /// eq:epsilonBoundary. Nothing is periodic inside a box.
  void open_box() {
    const double reach = std::pow(settings_.shrink, -static_cast<double>(++box_));
    lower_ = width_ = region_.centre;
    for (Index j = 0; j < region_.dimension(); ++j) {
      lower_[j] = std::clamp(region_.centre[j] - reach, 0.0, 1.0);
      width_[j] = std::clamp(region_.centre[j] + reach, 0.0, 1.0) - lower_[j];
    }
    search_ = fresh_;
    search_.start({std::vector<int>(region_.dimension()), region_.population});
  }

  [[nodiscard]] double in_domain(Index j, double x) const { return lower_[j] + width_[j] * x; }

  Search fresh_;
  Search search_;
  BoxSettings settings_;
  Region region_;
  Eigen::VectorXd lower_;
  Eigen::VectorXd width_;
  Index box_ = 0;
};

}  // namespace etr
