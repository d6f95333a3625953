// Chooses where each further run starts.
#pragma once

#include "etr/search/domain.hpp"
#include "etr/search/stage.hpp"

namespace etr::detail {

/// The whole of a domain.
inline Region region_of(const Domain& domain, Index population, double tolerance) {
  Region region{std::vector<int>(domain.free_size()), population, tolerance};
  for (Index j = 0; j < domain.free_size(); ++j)
    region.periodic[j] = domain.free_variable(j).periodic ? 1 : 0;
  return region;
}

/// The distribution of a run in `part`, where a variable that is held has infinite concentration.
inline CircularParameters over_all_variables(const CircularParameters& own, const Domain& part,
                                             const Domain& whole) {
  const Index n = whole.free_size();
  const Index k = part.free_size();
  if (k == n) return own;
  CircularParameters all{Eigen::VectorXd(n), Eigen::VectorXd::Constant(n, HUGE_VAL),
                         Eigen::MatrixXd::Zero(2 * n, 2 * n)};
  std::vector<Index> places;
  for (Index j = 0; j < n; ++j) {
    const auto [lower, upper, wraps] = whole.free_variable(j);
    const Variable& variable = part.variables()[whole.free_index(j)];
    all.mu[j] = two_pi * (variable.lower - lower) / (upper - lower);
    if (variable.lower == variable.upper) continue;
    all.mu[j] = own.mu[std::ssize(places)];
    all.kappa[j] = own.kappa[std::ssize(places)];
    places.push_back(j);
  }
  for (Index b = 0; b < own.interaction.cols(); ++b) {
    for (Index a = 0; a < 2 * k; ++a) {
      all.interaction(places[a % k] + a / k * n, places[b % k] + b / k * n) = own.interaction(a, b);
    }
  }
  return all;
}

/// Four kinds of run share the evaluations, and a kind that sets a record gets more of them.
class RestartSchedule {
 public:
  enum Kind : std::uint8_t {
    wide,     // from the uniform distribution, with twice the last population
    scouted,  // close round the best of a uniform sample, to find what a broad funnel hides
    near,     // from the best point, with a few variables drawn anew
    partial,  // a few variables from the uniform distribution, and the rest held at the best point
  };

  /// Where a short run ends, unless it has beaten the record.
  static constexpr double rough_tolerance = 3e-3;

  /// `improved` says whether the last run set a record. `choices` is how many kinds are possible.
  Kind next_kind(Index evaluations, bool improved, int choices) {
    const Index started_at = std::exchange(started_at_, evaluations);
    // The first run is charged to all that search every variable, so partial runs come next.
    if (started_at == 0) spent_[scouted] = spent_[near] = evaluations;
    spent_[kind_] += price[kind_] * (evaluations - started_at);
    if (improved && started_at > 0) spent_[kind_] -= spent_[kind_] / 4;
    const auto* const least = std::min_element(spent_.data(), spent_.data() + choices);
    return kind_ = static_cast<Kind>(least - spent_.data());
  }

  Region widened(Region whole) {
    doublings_ = doublings_ % most_doublings + 1;
    whole.population =
        std::max(whole.population, std::min(whole.population << doublings_, most_points));
    return whole;
  }

  /// Whether the uniform sample of a scouted run is large enough.
  [[nodiscard]] bool has_scouted(Index evaluations, Index dimension) const {
    return evaluations - started_at_ >= 10 * dimension;
  }

  static Region close_to(Region whole, const Eigen::VectorXd& point, const RandomStream& stream) {
    whole.centre = point;
    whole.spread.setConstant(whole.dimension(), 0.1 * std::pow(0.1, stream.uniform(0)));
    whole.rough_tolerance = rough_tolerance;
    return whole;
  }

  static Region around(Region whole, const Eigen::VectorXd& best, const RandomStream& stream) {
    const auto n = static_cast<double>(whole.dimension());
    whole.centre = best;
    whole.spread.setConstant(whole.dimension(), 0.03 * std::pow(0.1, stream.uniform(0)));
    for (Index k = 0; k < static_cast<Index>(std::pow(1 + n / 2, stream.uniform(1))); ++k) {
      const auto j = static_cast<Index>(stream.uniform(2 * k + 2) * n);
      whole.centre[j] = stream.uniform(2 * k + 3);
      whole.spread[j] = 0.1;
    }
    return whole;
  }

  /// The domain with all but one, two or three of its free variables fixed. The first of those is
  /// each variable in turn, so that none waits long, and the others are random.
  Domain narrowed(const Domain& domain, const Eigen::VectorXd& best, const RandomStream& stream) {
    std::vector<Variable> variables;
    for (const double x : best) variables.push_back(fixed(x));
    const Index count =
        std::min(static_cast<Index>(std::pow(4, stream.uniform(0))), domain.free_size() - 1);
    const auto n = static_cast<double>(domain.free_size());
    for (Index k = 0; k < count; ++k) {
      const Index i = domain.free_index(k == 0 ? partial_runs_++ % domain.free_size()
                                               : static_cast<Index>(stream.uniform(k) * n));
      variables[i] = domain.variables()[i];
    }
    return variables;
  }

  void serialize(Archive auto& archive) {
    archive(doublings_, partial_runs_, spent_, started_at_, kind_);
  }

 private:
  static constexpr Index most_doublings = 7;
  static constexpr Index most_points = 4096;
  static constexpr std::array<Index, 4> price{1, 2, 2, 1};  // of an evaluation, for each kind

  Index doublings_ = 0;
  Index partial_runs_ = 0;
  std::array<Index, 4> spent_{};
  Index started_at_ = 0;
  Kind kind_ = wide;
};

}  // namespace etr::detail
