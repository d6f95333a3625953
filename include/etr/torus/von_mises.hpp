// The von Mises distribution of one angle about 0: its moments, and exact draws.
#pragma once

#include <array>
#include <cmath>

#include "etr/backend/elementary.hpp"
#include "etr/backend/random.hpp"
#include "etr/backend/support.hpp"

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

/// Best and Fisher's wrapped Cauchy envelope, rearranged so that nothing cancels for any kappa.
template <Numeric Real>
struct Envelope {
  Real kappa;
  Real floor;    // kappa (r - 1), for their r
  Real squeeze;  // the factor on the tangent of half a uniform angle

  ETR_INLINE static Envelope around(Real kappa) {
    const Real floor = 1.0 + (square_root(kappa * kappa + 0.25) - 0.5 - kappa);
    // Past 1e4 that difference loses digits, and its series has converged.
    const Real stable = kappa > 1e4 ? 0.5 + 0.125 / kappa : floor;
    return {kappa, stable, square_root(stable / (stable + 2.0 * kappa))};
  }

  /// Proposes an angle from two uniform numbers, and says whether it is accepted. This is exact
  /// for any positive floor, because y exp(1 - y) never exceeds 1.
  ETR_INLINE Mask<Real> propose(Real first, Real second, Phasor<Real>& angle) const {
    const auto [c, unsqueezed] = small_phasor(pi * (first - 0.5));
    const Real s = squeeze * unsqueezed;
    const Real scale = 2.0 * s / (c * c + s * s);
    angle = {1.0 - s * scale, c * scale};
    const Real y = floor + kappa * (s * scale);
    return second <= y * exponential(1.0 - y);
  }
};

/// The plain reference for draw_von_mises(), with the same random numbers.
inline Phasor<double> draw_von_mises_plain(const RandomStream& stream, Index position,
                                           double kappa) {
  const double floor = 0.5 + 0.25 / (std::sqrt(kappa * kappa + 0.25) + kappa);
  const double squeeze = std::sqrt(floor / (floor + 2 * kappa));
  for (std::uint64_t attempt = 0;; ++attempt) {
    const auto [first, second] = stream.bits(static_cast<std::uint64_t>(position), attempt);
    const double half = std::atan(squeeze * std::tan(pi * (unit_interval<double>(first) - 0.5)));
    const double y = floor + 2 * kappa * std::sin(half) * std::sin(half);
    if (unit_interval<double>(second) <= y * std::exp(1 - y)) {
      return {std::cos(2 * half), std::sin(2 * half)};
    }
  }
}

/// The most draws that draw_von_mises() takes at once.
inline constexpr Index draw_block = 320;

/// An array with room for a block and a last, partly used vector.
template <std::regular T>
using BlockOf = std::array<T, draw_block + lane_count>;

/// Draws `count` angles, the i-th with concentration kappa[i] at stream position first + i.
/// Rejected draws are packed together and tried again, so that no lane idles.
inline void draw_von_mises(const RandomStream& stream, Index first, Index count,
                           const double* kappa, double* cosines, double* sines) {
  // NOLINTBEGIN(cppcoreguidelines-pro-type-member-init): written before they are read
  BlockOf<double> floors;
  BlockOf<double> squeezes;
  BlockOf<std::uint64_t> waiting;
  BlockOf<unsigned> rejected;
  // NOLINTEND(cppcoreguidelines-pro-type-member-init)
  const auto try_once = [&](const Envelope<Lanes>& envelope, LaneBits index, std::uint64_t attempt,
                            Phasor<Lanes>& angle) {
    const auto [a, b] = stream.bits(index + static_cast<std::uint64_t>(first), attempt);
    return ~mask_bits(envelope.propose(unit_interval<Lanes>(a), unit_interval<Lanes>(b), angle));
  };

  LaneBits index{};
  for (int lane = 0; lane < lane_count; ++lane) index[lane] = lane;
  for (Index i = 0; i < count; i += lane_count, index += lane_count) {
    const auto envelope = Envelope<Lanes>::around(load<Lanes>(kappa + i, count - i));
    Phasor<Lanes> angle{};
    rejected[i / lane_count] = try_once(envelope, index, 0, angle);
    store(envelope.floor, &floors[i]);
    store(envelope.squeeze, &squeezes[i]);
    store(angle.cos, cosines + i, count - i);
    store(angle.sin, sines + i, count - i);
    std::memcpy(&waiting[i], &index, sizeof index);
  }

  for (std::uint64_t attempt = 1;; ++attempt) {
    Index left = 0;
    for (Index i = 0; i < count; ++i) {
      waiting[left] = waiting[i];
      left += (rejected[static_cast<std::size_t>(i) / lane_count] >>
               (static_cast<std::size_t>(i) % lane_count)) & 1U;
    }
    if (left == 0) return;
    count = left;
    std::fill_n(&waiting[count], lane_count, waiting[0]);
    for (Index i = 0; i < count; i += lane_count) {
      Envelope<Lanes> envelope{};
      ETR_UNROLL
      for (int lane = 0; lane < lane_count; ++lane) {
        const std::uint64_t k = waiting[i + lane];
        envelope.kappa[lane] = kappa[k];
        envelope.floor[lane] = floors[k];
        envelope.squeeze[lane] = squeezes[k];
      }
      std::memcpy(&index, &waiting[i], sizeof index);
      Phasor<Lanes> angle{};
      rejected[i / lane_count] = try_once(envelope, index, attempt, angle);
      ETR_UNROLL
      for (int lane = 0; lane < lane_count; ++lane) {
        cosines[waiting[i + lane]] = angle.cos[lane];
        sines[waiting[i + lane]] = angle.sin[lane];
      }
    }
  }
}

/// Fills `sines` with the sines of `count` angles that share one concentration.
inline void draw_sines(const RandomStream& stream, double kappa, Index count, double* sines) {
  const auto envelope = Envelope<Lanes>::around(splat<Lanes>(kappa));
  LaneBits index{};
  for (int lane = 0; lane < lane_count; ++lane) index[lane] = lane;
  for (Index filled = 0; filled < count; index += lane_count) {
    const auto [a, b] = stream.bits(index, 0);
    Phasor<Lanes> angle{};
    const unsigned accepted =
        mask_bits(envelope.propose(unit_interval<Lanes>(a), unit_interval<Lanes>(b), angle));
    for (unsigned lane = 0; lane < lane_count && filled < count; ++lane) {
      sines[filled] = angle.sin[lane];
      filled += (accepted >> lane) & 1U;
    }
  }
}

}  // namespace etr::detail
