// An energy as a Fourier series in single torsions and in pairs of them.
#pragma once

#include <span>

#include "etr/molecule/torsions.hpp"

namespace etr::detail {

/// A wave whose phase is the sum of two torsions, each times its order. An order may be 0.
struct Harmonic {
  static constexpr int highest_order = 6;

  std::array<int, 2> torsions{};
  std::array<int, 2> orders{};  // only the second may be negative
  double cosine = 0;
  double sine = 0;

  void serialize(Archive auto& archive) { archive(torsions, orders, cosine, sine); }
};

/// The cosine and sine of every multiple of every torsion.
class TorsionPhases {
 public:
  explicit TorsionPhases(std::span<const double> angles) {
    table_[0][middle] = {1, 0};
    for (std::size_t k = 0; k < angles.size(); ++k) {
      auto& row = table_.at(k);
      const auto [c, s] = phasor_of_turns(angles[k] / two_pi);
      row[middle] = {1, 0};
      for (int order = 1; order <= middle; ++order) {
        const auto [x, y] = row[middle + order] = product(row[middle + order - 1], {c, s});
        row[middle - order] = {x, -y};
      }
    }
  }

  [[nodiscard]] std::array<double, 2> of(const Harmonic& wave) const {
    return product(table_[wave.torsions[0]][middle + wave.orders[0]],
                   table_[wave.torsions[1]][middle + wave.orders[1]]);
  }

  /// Returns the series' value, and adds its slopes.
  [[nodiscard]] double sum(const std::vector<Harmonic>& series, std::span<double> slopes) const {
    double value = 0;
    for (const Harmonic& wave : series) {
      const auto [c, s] = of(wave);
      value += wave.cosine * c + wave.sine * s;
      if (wave.orders[0] == 0) continue;
      const double rate = wave.sine * c - wave.cosine * s;
      slopes[wave.torsions[0]] += wave.orders[0] * rate;
      slopes[wave.torsions[1]] += wave.orders[1] * rate;
    }
    return value;
  }

 private:
  static constexpr int middle = Harmonic::highest_order;
  using Phasor = std::array<double, 2>;

  static Phasor product(const Phasor& a, const Phasor& b) {
    return {a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]};
  }

  std::array<std::array<Phasor, 2 * middle + 1>, most_torsions> table_{};
};

}  // namespace etr::detail
