// BFGS is slow to learn that variables differ widely in scale. One central gradient shows it.
#pragma once

#include "etr/search/stage.hpp"

namespace etr::detail {

class Scaling {
 public:
  Scaling() = default;
  explicit Scaling(bool wanted) : wanted_(wanted) {}

  [[nodiscard]] bool is_under_way() const { return under_way_; }

  /// Whether the next gradient should show the scales. With exact values the second does, since a
  /// round bowl needs only the first. With coarse ones the first does, and so does each after it
  /// while rounding hides some curvatures, and the value plunges so that it may now lay them bare.
  bool starts(const std::vector<double>& gains, double value, bool coarse) {
    if (gains.empty() && !coarse) return false;
    wanted_ = under_way_ =
        wanted_ && (!scaled_ || (!gains.empty() && gains.back() > 100 * std::abs(value)));
    return under_way_;
  }

  /// Makes the model diagonal, and returns true, if the curvatures differ widely. Those below
  /// `least` are lost in the noise.
  bool finish(const Region& region, const Eigen::VectorXd& curvatures, double least,
              Eigen::MatrixXd& inverse_hessian) {
    under_way_ = wanted_ = false;
    double largest = 0;
    double smallest = HUGE_VAL;
    for (Index j = 0; j < curvatures.size(); ++j) {
      if (region.step(j) > 0) continue;
      if (!(curvatures[j] > -least)) return false;
      largest = std::max(largest, curvatures[j]);
      smallest = std::min(smallest, std::max(curvatures[j], least));
    }
    scaled_ = scaled_ || largest > 400 * smallest;
    wanted_ = scaled_ && smallest <= least;
    if (scaled_) inverse_hessian.setZero();
    for (Index j = 0; scaled_ && j < curvatures.size(); ++j)
      inverse_hessian(j, j) = region.step(j) > 0 ? 0 : 1 / std::max(curvatures[j], least);
    return scaled_;
  }

  void serialize(Archive auto& archive) { archive(wanted_, under_way_, scaled_); }

 private:
  bool wanted_ = false;
  bool under_way_ = false;
  bool scaled_ = false;
};

}  // namespace etr::detail
