// Differential evolution with a population that shrinks as planned, and with a surrogate that picks
// each point from several.
#pragma once

#include "etr/search/evolution.hpp"
#include "etr/search/evolution/breeder.hpp"
#include "etr/search/evolution/radial_model.hpp"

namespace etr {

template <Surrogate Model = RadialModel>
class DifferentialEvolution {
 public:
  explicit DifferentialEvolution(Model model = Model()) : model_(std::move(model)) {}

  /// With more variables than it has points, the surrogate foresees nothing.
  static bool suits(const Region& region) { return region.dimension() <= most_known; }

  void start(const Region& region) {
    region_ = region;
    population_.clear();
    recent_.clear();
    trials_.clear();
    merits_.fill(0.2);
    births_ = gained_at_ = 0;
  }

  void breed(const RandomStream& stream, const Pace& pace, Eigen::MatrixXd& points) {
    const Index size = size_at(pace);
    detail::Breeder breeder(population_, region_, stream);
    if (population_.size() < 4 || 5 * births_ < 6 * size) return sample(breeder, size, points);

    // A fit takes m^2 (m / 3 + n) multiplications for m points, and a rating m n.
    const auto n = static_cast<double>(region_.dimension());
    const double m = std::min({1.0 * most_known, 20 + 10 * n, 0.7 * std::sqrt(pace.effort)});
    const auto tries =
        static_cast<Index>(std::min({pace.effort / (m * (n + 20) + 200 * n), 12.0, 5 * n}));
    if (points.rows() == 0)
      points.resize(std::clamp(static_cast<Index>(m * m * (m / 3 + n + 20) / pace.effort),
                               1 + size / 32, size),
                    region_.dimension());
    if (tries > 1) fit(static_cast<Index>(m), breeder.spread());
    for (Index k = 0; k < points.rows(); ++k) points.row(k) = best_of(tries, breeder);
  }

  bool update(const Probes& probes, const Pace& pace) {
    for (Index k = 0; k < probes.points.rows(); ++k)
      admit({probes.points.row(k), detail::score_of(probes.values[k], probes.constraints, k),
             births_++});
    population_.resize(std::min(std::ssize(population_), size_at(pace)));
    // Some points never come back.
    if (std::ssize(trials_) > 2 * most_trials)
      trials_.erase(trials_.begin(), trials_.end() - most_trials);
    return births_ - gained_at_ < 100 + 10 * std::ssize(population_);
  }

  [[nodiscard]] Region handover() const {
    Region region = region_;
    region.centre = population_[0].x;
    region.spread = detail::spread_of(population_, region_);
    return region;
  }

  void serialize(Archive auto& archive) {
    archive(region_, population_, recent_, trials_, merits_, births_, gained_at_);
  }

 private:
  static constexpr Index most_known = 200;
  static constexpr Index most_trials = 2048;

  /// A point that is out, known by the sum of its coordinates.
  struct Trial {
    double sum = 0;
    Index parent = 0;  // its birth
    detail::Mating mating{};

    void serialize(Archive auto& archive) { archive(sum, parent, mating); }
  };

  /// A longer run can afford more points, and more variables take more generations.
  [[nodiscard]] Index size_at(const Pace& pace) const {
    constexpr double last = 8;
    const double first = 1.18 * std::pow(pace.planned, 0.6) / std::pow(region_.dimension(), 0.15);
    return static_cast<Index>(last + std::max(0.0, first - last) * std::pow(1 - pace.share(), 1.2));
  }

  /// The very first batch is small, so that a descent can start soon.
  void sample(detail::Breeder& breeder, Index size, Eigen::MatrixXd& points) const {
    const Index n = region_.dimension();
    if (points.rows() == 0)
      points.resize(
          births_ == 0 ? std::min(size, 4 + 3 * n / 10) : std::max<Index>(size - births_, 4), n);
    Eigen::VectorXd child;
    for (Index k = 0; k < points.rows(); ++k) {
      breeder.sample(child);
      points.row(k) = child;
    }
  }

  /// Of so many children of one parent. Each way of mating is chosen as often as it has paid of
  /// late.
  Eigen::VectorXd best_of(Index tries, detail::Breeder& breeder) {
    std::array odds = merits_;
    for (double& own : odds) own += 0.015;
    const detail::Mating mating = breeder.choose(odds);
    const Index parent = breeder.parent_for(mating);
    Eigen::VectorXd best;
    Eigen::VectorXd child;
    breeder.breed(mating, parent, best);
    for (double least = tries > 1 ? model_.rate(best) : 0; --tries > 0;) {
      breeder.breed(mating, parent, child);
      const double rating = model_.rate(child);
      if (rating < least) best.swap(child);
      least = std::min(least, rating);
    }
    trials_.push_back({best.sum(), population_[parent].birth, mating});
    return best;
  }

  /// A child takes its parent's place, if it is no worse. That keeps several basins alive. A blend
  /// owes nothing to its parent, and so competes with all.
  void admit(Individual child) {
    const Index place = std::ranges::lower_bound(population_, child.score, {}, &Individual::score) -
                        population_.begin();
    const auto is_same = [&](const Individual& own) {
      return own.score == child.score && own.x == child.x;
    };
    const bool repeated = std::any_of(population_.begin() + place, population_.end(), is_same);
    auto parent = population_.end();
    const auto trial = std::ranges::find(trials_, child.x.sum(), &Trial::sum);
    if (trial != trials_.end() && trial->mating != detail::Mating::blend)
      parent = std::ranges::find(population_, trial->parent, &Individual::birth);
    const bool duels = parent != population_.end();
    const bool enters = !repeated && (!duels || child.score <= parent->score);
    if (trial != trials_.end()) {
      const double beaten =
          1 - static_cast<double>(place) / static_cast<double>(population_.size());
      double& merit = merits_.at(static_cast<std::size_t>(trial->mating));
      merit += 0.02 * ((enters ? beaten * beaten : 0) - merit);
      trials_.erase(trial);
    }
    if (!repeated) remember(child);
    if (!enters) return;
    if (population_.empty() || child.score < (duels ? *parent : population_.back()).score)
      gained_at_ = births_;
    if (duels) population_.erase(parent);
    population_.insert(population_.begin() + place, std::move(child));
  }

  void remember(const Individual& child) {
    if (std::ssize(recent_) == 2 * most_known)
      recent_.erase(recent_.begin(), recent_.end() - most_known);
    recent_.push_back(child);
  }

  /// To the best points and the latest ones. A coordinate counts the more, the closer they lie in
  /// it.
  void fit(Index count, const Eigen::VectorXd& spread) {
    const Index best = std::min(3 * count / 5, std::ssize(population_));
    const Index latest = std::min(count - best, std::ssize(recent_));
    std::vector<const Individual*> known;
    for (const Individual& own : std::span(recent_).last(latest)) known.push_back(&own);
    const Index since = known[0]->birth;
    for (const Individual& own : std::span(population_).first(best)) {
      if (own.birth < since) known.push_back(&own);
    }
    std::sort(known.begin(), known.end(), [](const Individual* a, const Individual* b) {
      return a->score == b->score ? a->birth < b->birth : a->score < b->score;
    });
    Eigen::VectorXd lengths = spread;
    const double least = 0.1 * spread.sum() / static_cast<double>(spread.size()) + 1e-100;
    for (Index j = 0; j < lengths.size(); ++j) {
      double squares = 0;
      for (const Individual* own : known)
        squares += std::pow(region_.offset(j, known[0]->x[j], own->x[j]), 2);
      const double range = std::sqrt(squares / static_cast<double>(known.size()));
      lengths[j] =
          std::pow(spread[j] + least, 0.6) * std::pow(range + least, 0.4) + region_.step(j) / 4;
    }
    model_.fit(known, region_, lengths);
  }

  Model model_;
  Region region_;
  detail::Population population_;
  std::vector<Individual> recent_;  // by birth
  std::vector<Trial> trials_;
  std::array<double, detail::mating_count> merits_{};
  Index births_ = 0;
  Index gained_at_ = 0;
};

}  // namespace etr
