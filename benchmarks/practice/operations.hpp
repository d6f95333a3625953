// Plans for power stations, water, money and spare parts.
#pragma once

#include <numeric>

#include "problem.hpp"

namespace practice {

/// Thirteen generators with valve points. The last makes up the demand, within its own limits.
inline Problem power_dispatch() {
  Data data(10);
  std::vector<std::array<double, 5>> units(13);
  std::vector<Variable> variables;
  for (auto& [most, linear, quadratic, ripple, period] : units) {
    most = variables.size() == 12 ? 680 : data.uniform(120, 360);
    linear = data.uniform(7.7, 8.6);
    quadratic = data.uniform(0.2, 0.6) / most;
    ripple = data.uniform(100, 300);
    period = data.uniform(35, 90);
    variables.push_back({40, most});
  }
  variables.pop_back();
  return {"power dispatch", "kinks, constraints", variables, [=](Point x, Numbers& constraints) {
            const double rest = 2300 - std::accumulate(x.begin(), x.end(), 0.0);
            constraints = {40 - rest, rest - 680};
            double cost = 0;
            for (std::size_t k = 0; const auto& [most, linear, quadratic, ripple, period] : units) {
              const double power = k < x.size() ? x[k++] : rest;
              cost += power * (linear + quadratic * power) +
                      ripple * std::abs(std::sin(pi * (power - 40) / period));
            }
            return cost;
          }};
}

/// Sixty monthly releases, for the most revenue. The lake may spill or run dry.
inline Problem reservoir() {
  Data data(11);
  std::vector<std::array<double, 2>> months(60);
  for (int k = 0; auto& [inflow, price] : months) {
    inflow = (1 + 0.8 * std::sin(pi * k / 6)) * data.uniform(0.5, 1.5);
    price = (1 + 0.4 * std::cos(pi * k++ / 6)) * data.uniform(0.8, 1.2);
  }
  return {"reservoir", "kinks", repeated(60, {{0, 2.5}}), [=](Point x, Numbers&) {
            double stored = 3;
            double revenue = 0;
            for (int k = 0; const auto& [inflow, price] : months) {
              const double release = std::min(x[k++], stored + inflow);
              stored = std::min(6.0, stored + inflow - release);
              revenue += price * release * std::sqrt(1 + stored) * (1 - 0.08 * release) -
                         8 * square(std::max(0.0, 0.6 - release));
            }
            return -revenue - 2 * stored;
          }};
}

/// Thirty assets, for the least mean loss in the worst tenth of 120 scenarios.
inline Problem portfolio() {
  constexpr int assets = 30;
  Data data(12);
  const Numbers exposures = data.uniforms(assets, -0.3, 1.5);
  const Numbers risks = data.uniforms(assets, 0.5, 3);
  std::vector<Numbers> scenarios(120, Numbers(assets));
  for (Numbers& losses : scenarios) {
    const double market = 2 * data.normal();
    for (int k = 0; k < assets; ++k)
      losses[k] = exposures[k] * (market - 0.5) + risks[k] * data.normal();
  }
  return {"portfolio", "kinks", repeated(assets, {{0, 1}}), [=](Point x, Numbers&) {
            Numbers losses;
            losses.reserve(scenarios.size());
            for (const Numbers& own : scenarios)
              losses.push_back(std::inner_product(own.begin(), own.end(), x.begin(), 0.0));
            std::ranges::nth_element(losses, losses.end() - 12);
            return std::accumulate(losses.end() - 12, losses.end(), 0.0) /
                   (12 * std::accumulate(x.begin(), x.end(), 0.0));
          }};
}

/// The make and number of the parallel parts in each of eight stages, for the least chance of
/// failure within a cost and a weight.
inline Problem spare_parts() {
  Data data(13);
  std::vector<std::array<double, 3>> makes(32);
  for (auto& [failure, cost, weight] : makes) {
    failure = data.uniform(0.03, 0.25);
    cost = data.uniform(0.5, 1.2) / std::sqrt(failure);
    weight = data.uniform(3, 9);
  }
  return {"spare parts", "categories, constraints",
          repeated(8, {{0, 3, Kind::categorical}, {1, 6, Kind::integer}}),
          [=](Point x, Numbers& constraints) {
            constraints = {-1, -1};
            double reliability = 1;
            for (std::size_t k = 0; k < 16; k += 2) {
              const auto& [failure, cost, weight] = makes[2 * k + static_cast<std::size_t>(x[k])];
              reliability *= 1 - std::pow(failure, x[k + 1]);
              constraints[0] += cost * x[k + 1] / 60;
              constraints[1] += weight * x[k + 1] / 130;
            }
            return 1 - reliability;
          }};
}

}  // namespace practice
