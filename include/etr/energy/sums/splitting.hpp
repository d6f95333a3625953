// How the fast sums split r^-n into a short part for the pairs and a smooth part for the waves.
// Within the cut-off the smooth part is a polynomial, so the short part ends there with no step.
// tools/make_splitting.py finds the polynomials that need the fewest waves.
#pragma once

#include "etr/core/floats.hpp"

namespace etr::detail {

/// In angstrom. It is the fast sums' unit of length. Beyond it, repulsion is left out.
inline constexpr double pair_cutoff = 6;
/// The largest wave number, in that unit.
inline constexpr double wave_band = 11;

struct Splitting {
  static constexpr std::size_t pair_terms = 7;
  static constexpr std::size_t wave_terms = 20;

  std::array<double, pair_terms> exact;  // the smooth part, in powers of 1 - r^2
  int power;
  std::array<float, pair_terms> smooth{};
  std::array<float, pair_terms - 1> smooth_derivative{};  // minus its derivative by r, over r
  // Its transform, less that of r^-n, in powers of (k / band)^2, and the derivative by those.
  std::array<float, wave_terms> wave{};
  std::array<float, wave_terms - 1> wave_slope{};

  constexpr Splitting(int n, const std::array<double, pair_terms>& terms) : exact(terms), power(n) {
    for (std::size_t j = 0; j < pair_terms; ++j) {
      smooth[j] = static_cast<float>(terms[j]);
      if (j > 0)
        smooth_derivative[j - 1] = static_cast<float>(2.0 * static_cast<double>(j) * terms[j]);
    }
    const auto sinc = inverse_factorials<wave_terms>(1, 2, -wave_band * wave_band);
    for (std::size_t j = 0; j < wave_terms; ++j) {
      const double term = -4 * pi * sinc[j] * short_moment(2 * static_cast<double>(j) + 3);
      wave[j] = static_cast<float>(term);
      if (j > 0) wave_slope[j - 1] = static_cast<float>(static_cast<double>(j) * term);
    }
  }

  [[nodiscard]] double smooth_at(double square) const {
    return square < 1 ? horner(exact, 1 - square) : std::pow(square, -0.5 * power);
  }

  /// Its derivative by the square.
  [[nodiscard]] double smooth_slope_at(double square) const {
    if (square >= 1) return -0.5 * power * smooth_at(square) / square;
    double slope = 0;
    for (std::size_t j = pair_terms - 1; j > 0; --j)
      slope = slope * (1 - square) - static_cast<double>(j) * exact[j];
    return slope;
  }

 private:
  /// The integral of r^(order - 1) times the short part, continued to where it diverges.
  [[nodiscard]] constexpr double short_moment(double order) const {
    double sum = 1 / (order - power);
    double beta = 1 / order;
    for (double j = 1; const double term : exact) {
      sum -= term * beta;
      beta *= 2 * j / (order + 2 * j);
      ++j;
    }
    return sum;
  }
};

inline constexpr Splitting coulomb_splitting{
    1, {1, 0.5, 0.373173, 0.248673, 0.369608, -0.135279, 0.256208}};
inline constexpr Splitting dispersion_splitting{
    6, {1, 3.0, 5.513951, 5.86371, 15.278661, -8.121112, 13.494725}};

}  // namespace etr::detail
