// The domains and regions in which runs take place.
#pragma once

#include <optional>

#include "etr/search/domain.hpp"
#include "etr/search/stage.hpp"

namespace etr::detail {

/// The region that covers a whole domain.
inline Region region_of(const Domain& domain, Index population, double tolerance) {
  Region region{std::vector<int>(domain.free_size()), population, tolerance};
  for (Index j = 0; j < domain.free_size(); ++j) {
    const Variable& variable = domain.free_variable(j);
    const UnitRange span(variable);
    region.periodic[j] = variable.periodic ? 1 : 0;
    if (variable.integer) {
      region.steps.resize(domain.free_size());
      region.steps[j] = 1 / span.width;
      if (variable.categorical) region.categorical.resize(domain.free_size());
      if (variable.categorical) region.categorical[j] = 1;
    } else if (variable.spread > 0) {
      region.limits.resize(domain.free_size(), {0, 1});
      region.limits[j] = {
          std::max(-1e140,
                   span.unit_of(std::isinf(variable.lower) ? -largest_real : variable.lower)),
          std::min(1e140,
                   span.unit_of(std::isinf(variable.upper) ? largest_real : variable.upper))};
    }
  }
  return region;
}

/// The distribution of a run in `part`, where a variable that is held has infinite concentration.
inline CircularParameters over_all_variables(const CircularParameters& own, const Domain& part,
                                             const Domain& whole) {
  const Index n = whole.free_size();
  const Index k = part.free_size();
  if (k == n) return own;
  CircularParameters all{Eigen::VectorXd(n), Eigen::VectorXd::Constant(n, HUGE_VAL)};
  if (own.interaction.size() > 0 && n <= 500) all.interaction.setZero(2 * n, 2 * n);
  std::vector<Index> places;
  for (Index j = 0; j < n; ++j) {
    const Variable& variable = part.variables()[whole.free_index(j)];
    all.mu[j] = two_pi * UnitRange(whole.free_variable(j)).unit_of(variable.lower);
    if (variable.lower == variable.upper) continue;
    all.mu[j] = own.mu[std::ssize(places)];
    all.kappa[j] = own.kappa[std::ssize(places)];
    places.push_back(j);
  }
  for (Index b = 0; b < std::min(own.interaction.cols(), all.interaction.cols()); ++b) {
    for (Index a = 0; a < 2 * k; ++a) {
      all.interaction(places[a % k] + a / k * n, places[b % k] + b / k * n) = own.interaction(a, b);
    }
  }
  return all;
}

/// The whole domain, with its unbounded variables' first range moved to the best point, and widened
/// to reach back to their guesses.
inline Domain recentred(const Domain& domain, const Eigen::VectorXd& best) {
  std::vector<Variable> variables = domain.variables();
  for (Index i = 0; i < best.size(); ++i) {
    Variable& variable = variables[i];
    if (variable.spread == 0) continue;
    const double guess = std::clamp(best[i], -largest_real, largest_real);
    variable.spread = std::max(variable.spread, std::abs(guess - variable.guess) / 2);
    variable.guess = guess;
  }
  return variables;
}

/// A run resolves about 1e-13 of a range. Where that is coarse beside the best point itself, as in
/// [-1e20, 1e20], this is the domain with a far narrower first range about that point.
inline std::optional<Domain> magnified(const Domain& last, const Eigen::VectorXd& best) {
  std::vector<Variable> variables = last.variables();
  bool coarse = false;
  for (Index i = 0; i < best.size(); ++i) {
    Variable& variable = variables[i];
    const double width = UnitRange(variable).width;
    const double size = std::max(1.0, std::abs(best[i]));
    if (variable.integer || variable.periodic || variable.logarithmic || width <= 1e4 * size ||
        std::abs(best[i]) > largest_real)
      continue;
    variable.guess = best[i];
    variable.spread = std::clamp(1e-8 * width, 1e-3 * size, std::max(largest_real, 1e-3 * size));
    coarse = true;
  }
  return coarse ? std::optional<Domain>(variables) : std::nullopt;
}

inline bool has_diverged(const Domain& domain, const Eigen::VectorXd& best) {
  for (Index i = 0; i < best.size(); ++i) {
    if (std::isinf(best[i] < 0 ? domain.variables()[i].lower : domain.variables()[i].upper) &&
        std::abs(best[i]) > 0.1 * largest_real)
      return true;
  }
  return false;
}

}  // namespace etr::detail
