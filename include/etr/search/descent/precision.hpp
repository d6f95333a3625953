// What a descent knows of its objective's rounding or noise, and the steps that follow from it.
#pragma once

#include "etr/search/descent/noise_gauge.hpp"

namespace etr::detail {

struct Precision {
  bool exact = false;                            // the objective has shown all its digits
  double step = FiniteDifferences::finest_step;  // of forward differences
  double deviation = 0;                          // 0 unless noise has been found
  double gauged_value = 0;

  [[nodiscard]] bool is_coarse() const { return deviation > 0; }

  /// That of central differences.
  [[nodiscard]] double wide_step() const { return std::min(0.1, std::pow(step, 0.35)); }

  /// Rounding is taken to shrink with the value, until a gauge says otherwise.
  [[nodiscard]] double noise_at(double value) const {
    return is_coarse() ? deviation * std::min(1.0, std::abs(value / gauged_value)) : 0;
  }

  /// Returns whether the gauge has changed what differences should be taken.
  bool learn(const NoiseGauge& gauge, double value, bool first) {
    exact = first && (gauge.resolution < 1e-13 || gauge.deviation < 1e-14 * std::abs(value));
    if (exact) return true;
    if (!first && gauge.deviation < 3 * noise_at(value)) return false;
    deviation = gauge.deviation;
    gauged_value = value;
    step = std::clamp(0.5 * std::sqrt(gauge.resolution), FiniteDifferences::finest_step, 0.02);
    return true;
  }

  void serialize(Archive auto& archive) { archive(exact, step, deviation, gauged_value); }
};

}  // namespace etr::detail
