// The best points at which runs have ended, and the von Mises distribution that they suggest.
#pragma once

#include "etr/search/evolution/population.hpp"
#include "etr/torus/von_mises.hpp"
#include "etr/torus/von_mises_draws.hpp"

namespace etr::detail {

class KnownMinima {
 public:
  [[nodiscard]] bool are_enough() const { return best_.size() >= 4; }

  /// In the unit coordinates of the whole domain. Of two that are close, the better stays.
  void add(const Region& whole, Individual minimum) {
    const auto is_close = [&](const Individual& other) {
      for (Index j = 0; j < other.x.size(); ++j) {
        if (std::abs(whole.offset(j, other.x[j], minimum.x[j])) > 0.01) return false;
      }
      return true;
    };
    if (const auto same = std::ranges::find_if(best_, is_close); same != best_.end()) {
      if (same->score <= minimum.score) return;
      best_.erase(same);
    }
    const auto place = std::ranges::upper_bound(best_, minimum.score, {}, &Individual::score);
    best_.insert(place, std::move(minimum));
    best_.resize(std::min(best_.size(), most));
  }

  /// A start from the independent model's fit. Variables on which the minima agree stay close, and
  /// the others range widely. A bounded variable takes half a turn, so that its ends do not meet.
  [[nodiscard]] Region draw(Region whole, const RandomStream& stream) const {
    whole.centre = whole.spread = best_[0].x;
    for (Index j = 0; j < whole.dimension(); ++j) {
      const double turn = whole.periodic[j] != 0 ? two_pi : pi;
      std::array<double, 3> sums{};
      for (double weight = 1; const Individual& own : best_) {
        sums = {sums[0] + weight * std::cos(turn * own.x[j]),
                sums[1] + weight * std::sin(turn * own.x[j]), sums[2] + weight};
        weight *= 0.7;
      }
      const double kappa = std::min(concentration_of(std::hypot(sums[0], sums[1]) / sums[2]), 1e4);
      double cosine = 0;
      double sine = 0;
      draw_alike(stream.split(j), kappa, {&cosine, 1}, {&sine, 1});
      const double angle = std::atan2(sums[1], sums[0]) + std::atan2(sine, cosine);
      whole.centre[j] = whole.folded(j, angle / turn);
      whole.spread[j] = std::min(0.1, 0.5 / (turn * std::sqrt(kappa)));
    }
    return whole;
  }

  void serialize(Archive auto& archive) { archive(best_); }

 private:
  static constexpr std::size_t most = 10;

  Population best_;
};

}  // namespace etr::detail
