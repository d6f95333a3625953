// The von Mises distribution of one angle about 0: its moments.
#pragma once

#include <algorithm>
#include <cmath>

namespace etr::detail {

/// The two variances are the diagonal of the Fisher matrix, and the rest of it is zero.
struct VonMisesMoments {
  double mean_cos;
  double variance_cos;
  double variance_sin;
};

inline VonMisesMoments von_mises_moments(double kappa) {
  if (kappa > 500) {
    // The asymptotic series, because the variance below would cancel.
    const double x = 1 / kappa;
    const double mean = 1 - x * (0.5 + x * (0.125 + x * (0.125 + x * 25 / 128)));
    return {mean, x * x * (0.5 + x * (0.25 + x * (0.375 + x * 25 / 32))), mean * x};
  }
  // The power series of I0(kappa) and I1(kappa) / kappa.
  double term = 1;
  double order_zero = 0;
  double order_one = 0;
  for (int k = 1; term > 1e-17 * order_zero; ++k) {
    const double inverse = 1.0 / k;
    order_zero += term;
    order_one += 0.5 * term * inverse;
    term *= 0.25 * kappa * kappa * inverse * inverse;
  }
  const double variance_sin = order_one / order_zero;
  const double mean = kappa * variance_sin;
  return {mean, 1 - variance_sin - mean * mean, variance_sin};
}

/// The concentration whose mean cosine is `resultant`, by Newton's method.
inline double concentration_of(double resultant) {
  const double r = std::min(resultant, 1 - 1e-12);
  double kappa = r * (2 - r * r) / (1 - r * r);
  for (int step = 0; step < 5; ++step) {
    const VonMisesMoments moments = von_mises_moments(kappa);
    kappa -= (moments.mean_cos - r) / moments.variance_cos;
  }
  return kappa;
}

}  // namespace etr::detail
