// Chooses where each further run starts.
#pragma once

#include "etr/search/stage.hpp"

namespace etr::detail {

/// Two kinds of run share the evaluations evenly. A wide run starts from the uniform distribution
/// with twice the last population. A near run is uniform in a few angles, and concentrated at the
/// best point in the others.
class RestartSchedule {
 public:
  Region next(Region first, Index evaluations, const Eigen::VectorXd& best,
              const RandomStream& stream) {
    lead_of_wide_ += (was_wide_ ? 1 : -1) * (evaluations - std::exchange(started_at_, evaluations));
    was_wide_ = lead_of_wide_ <= 0 || best.size() == 0 || doublings_ == 0;
    if (was_wide_) {
      doublings_ = doublings_ % most_doublings + 1;
      first.population = std::max(first.population, std::min(first.population << doublings_, most_points));
      return first;
    }
    const Index n = first.dimension();
    first.centre = best;
    first.spread = filled(n, 0.03 * std::pow(0.1, stream.uniform(0)));
    const auto loosened = static_cast<Index>(std::pow(1 + n / 2, stream.uniform(1)));
    for (Index k = 0; k < loosened; ++k) {
      const auto j = static_cast<Index>(stream.uniform(2 * k + 2) * static_cast<double>(n));
      first.centre[j] = stream.uniform(2 * k + 3);
      first.spread[j] = 0.1;
    }
    return first;
  }

  void serialize(Archive auto& archive) { archive(doublings_, lead_of_wide_, started_at_, was_wide_); }

 private:
  static constexpr Index most_doublings = 7;
  static constexpr Index most_points = 4096;

  Index doublings_ = 0;
  Index lead_of_wide_ = 0;
  Index started_at_ = 0;
  bool was_wide_ = true;
};

}  // namespace etr::detail
