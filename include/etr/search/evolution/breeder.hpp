// The ways in which a new point is made from a population.
#pragma once

#include "etr/search/evolution/population.hpp"

namespace etr::detail {

enum class Mating : std::uint8_t { difference, crossover, mutation, blend };

inline constexpr std::size_t mating_count = 4;

class Breeder {
 public:
  /// The population and the region must outlive it.
  Breeder(const Population& population, const Region& region, const RandomStream& stream)
      : population_(&population),
        region_(&region),
        spread_(spread_of(population, region)),
        random_(Generator<std::uint64_t>::at(stream, 0)) {}

  [[nodiscard]] const Eigen::VectorXd& spread() const { return spread_; }

  /// A point of the first population: about the region's centre, or with none anywhere.
  void sample(Eigen::VectorXd& child) {
    child.resize(region_->dimension());
    for (Index j = 0; j < child.size(); ++j)
      child[j] = is_guessed()
                     ? region_->folded(j, region_->centre[j] + region_->spread[j] * normal())
                     : uniform();
    settle(child, child);
  }

  Mating choose(const std::array<double, mating_count>& odds) {
    double pick = uniform() * (odds[0] + odds[1] + odds[2] + odds[3]);
    std::uint8_t mating = 0;
    while (mating + 1U < mating_count && pick > odds.at(mating)) pick -= odds.at(mating++);
    return Mating{mating};
  }

  /// Its rank. Mutations go mostly to the best.
  Index parent_for(Mating mating) { return rank(mating == Mating::mutation ? 4 : 1); }

  void breed(Mating mating, Index parent, Eigen::VectorXd& child) {
    child = at(parent);
    if (mating == Mating::difference) add_differences(0.95, child);
    if (mating == Mating::crossover) add_differences(0.6 * uniform(), child);
    if (mating == Mating::mutation) mutate(child);
    if (mating == Mating::blend) blend(at(parent), child);
    settle(at(parent), child);
  }

 private:
  [[nodiscard]] bool is_guessed() const { return region_->centre.size() > 0; }
  [[nodiscard]] const Eigen::VectorXd& at(Index rank) const { return (*population_)[rank].x; }

  double uniform() { return 0x1p-53 * static_cast<double>(random_() >> 11U); }
  Index below(Index count) { return static_cast<Index>(uniform() * static_cast<double>(count)); }

  /// Nearly normal, from the four quarters of one word.
  double normal() {
    const std::uint64_t word = random_();
    const std::uint64_t sum =
        (word & 0xFFFFU) + (word >> 16U & 0xFFFFU) + (word >> 32U & 0xFFFFU) + (word >> 48U);
    return std::numbers::sqrt3 * (0x1p-16 * static_cast<double>(sum) - 2);
  }

  /// The higher the power, the likelier the best.
  Index rank(double power) {
    return static_cast<Index>(std::pow(uniform(), power) *
                              static_cast<double>(population_->size()));
  }

  /// Brings a point within the limits, and its integers to the middle of their steps. Some points
  /// go right to a bound, since a minimum often lies there.
  void settle(const Eigen::VectorXd& parent, Eigen::VectorXd& child) {
    for (Index j = 0; j < child.size(); ++j) {
      double& x = child[j];
      const double limit = std::clamp(x, region_->low(j), region_->high(j));
      if (x != limit && region_->periodic[j] != 0) {
        x = region_->folded(j, x);
      } else if (x != limit) {
        x = uniform() < 0.1 ? limit : limit + uniform() * (parent[j] - limit);
      }
      const double step = region_->step(j);
      if (step > 0) x = std::min((std::floor(x / step) + 0.5) * step, 1 - step / 2);
    }
  }

  /// Zhang and Sanderson's current-to-pbest: towards a leader, and along the difference of two
  /// others.
  void add_differences(double share, Eigen::VectorXd& child) {
    const Index size = std::ssize(*population_);
    const Eigen::VectorXd& leader = at(below(2 + 3 * size / 20));
    const Index first = rank(1.3);
    const Eigen::VectorXd& to = at(first);
    const Eigen::VectorXd& from = at((first + 1 + below(size - 1)) % size);
    const double factor = 0.4 + 0.6 * uniform();
    const Index surely = below(child.size());
    for (Index j = 0; j < child.size(); ++j) {
      if (j != surely && uniform() > share) continue;
      if (!region_->is_categorical(j)) {
        child[j] +=
            factor * (region_->offset(j, child[j], leader[j]) + region_->offset(j, from[j], to[j]));
      } else if (uniform() < factor) {
        child[j] = to[j] == from[j] ? leader[j] : to[j];
      }
    }
  }

  /// A few coordinates move, by anything from a part of their spread to much of their range. Half
  /// of the time they are neighbours, since people list related variables together.
  void mutate(Eigen::VectorXd& child) {
    const Index n = child.size();
    const auto count = static_cast<Index>(std::pow(1 + std::min<Index>(n, 8), uniform()));
    const double boldness = uniform();
    const bool together = uniform() < 0.5;
    for (Index k = 0, j = below(n); k < count; ++k, j = together ? (j + 1) % n : below(n)) {
      const double longest = 0.4 * (is_guessed() ? std::min(3 * region_->spread[j], 1.0) : 1);
      const double shortest = std::clamp(0.1 * spread_[j], 1e-3 * longest, longest);
      const double move = shortest * std::pow(longest / shortest, boldness) * normal();
      child[j] = region_->is_categorical(j)
                     ? uniform()
                     : child[j] + move + std::copysign(region_->step(j) / 2, move);
    }
  }

  /// A draw about the mean of a few good points, with the population's covariance and its diagonal.
  void blend(const Eigen::VectorXd& parent, Eigen::VectorXd& child) {
    constexpr int count = 3;
    const double size = (0.8 + 0.5 * uniform()) / std::sqrt(2.0 * count);
    for (Index k = 0; k < count; ++k) {
      const Eigen::VectorXd& good = at(rank(2.5));
      const Eigen::VectorXd& from = at(rank(1));
      const Eigen::VectorXd& to = at(rank(1));
      for (Index j = 0; j < child.size(); ++j) {
        if (!region_->is_categorical(j)) {
          child[j] += region_->offset(j, parent[j], good[j]) / count +
                      size * region_->offset(j, from[j], to[j]);
        } else if (below(k + 1) == 0) {
          child[j] = good[j];
        }
      }
    }
    for (Index j = 0; j < child.size(); ++j)
      child[j] += region_->is_categorical(j) ? 0 : 0.7 * spread_[j] * normal();
  }

  const Population* population_;
  const Region* region_;
  Eigen::VectorXd spread_;
  Generator<std::uint64_t> random_;
};

}  // namespace etr::detail
