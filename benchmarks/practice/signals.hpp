// The design of signals, filters and antennas.
#pragma once

#include <complex>

#include "problem.hpp"

namespace practice {

/// Three nested oscillators must repeat a given sound.
inline Problem fm_synthesis() {
  const auto wave = [](Point x, int t) {
    const double phase = 2 * pi * t / 100;
    return x[0] *
           std::sin(x[1] * phase + x[2] * std::sin(x[3] * phase + x[4] * std::sin(x[5] * phase)));
  };
  Numbers sound(101);
  for (int t = 0; double& y : sound) y = wave(std::array{1.0, 5.0, -1.5, 4.8, 2.0, 4.9}, t++);
  return {"FM synthesis", "rugged", repeated(6, {{-6.4, 6.35}}), [=](Point x, Numbers&) {
            double sum = 0;
            for (int t = 0; const double y : sound) sum += square(wave(x, t++) - y);
            return sum;
          }};
}

/// The largest side lobe of a polyphase code's autocorrelation, after Dukić and Dobrosavljević.
inline Problem radar_code() {
  constexpr int n = 20;
  return {"radar code", "angles, kinks", repeated(n, {angle}), [](Point x, Numbers&) {
            std::array<double, n + 1> cosines{1};
            std::array<double, n + 1> sines{};
            double phase = 0;
            for (int k = 1; k <= n; ++k) {
              cosines.at(k) = std::cos(phase += x[k - 1]);
              sines.at(k) = std::sin(phase);
            }
            double largest = 0;
            for (int lag = 1; lag < 2 * n; ++lag) {
              double sum = lag % 2 == 0 ? 0.5 : 0;
              for (int j = lag / 2 + 1; j <= n; ++j) {
                const int k = std::abs(lag - j);
                sum += cosines.at(j) * cosines.at(k) + sines.at(j) * sines.at(k);
              }
              largest = std::max(largest, std::abs(sum));
            }
            return largest;
          }};
}

/// Three biquads must pass one band. An unstable filter has no value.
inline Problem iir_filter() {
  std::vector<Variable> variables = repeated(3, {{-2, 2}, {-1, 1}, {-2, 2}, {-1, 1}});
  variables.push_back({1e-3, 1, Kind::logarithmic});
  std::vector<std::complex<double>> delays(41);
  for (int k = 0; auto& z : delays) z = std::polar(1.0, -pi * k++ / 40);
  return {"IIR filter", "undefined", variables, [=](Point x, Numbers&) -> double {
            for (int s = 0; s < 12; s += 4) {
              if (std::abs(x[s + 2]) >= 1 + x[s + 3]) return NAN;
            }
            double sum = 0;
            for (int k = 0; const std::complex<double>& z : delays) {
              double power = square(x[12]);
              for (int s = 0; s < 12; s += 4)
                power *= std::norm(1.0 + z * (x[s] + z * x[s + 1])) /
                         std::norm(1.0 + z * (x[s + 2] + z * x[s + 3]));
              sum += square(std::sqrt(power) - std::clamp(3.0 - std::abs(k++ - 16) / 3.0, 0., 1.));
            }
            return sum;
          }};
}

/// The gaps of a symmetric row of 18 elements, in wavelengths, for the lowest side lobe in dB.
inline Problem antenna_array() {
  return {"antenna array", "kinks", repeated(9, {{0.3, 1.2}}), [](Point x, Numbers&) {
            std::array<double, 120> field{};
            double place = -x[0] / 2;
            for (const double gap : x) {
              place += gap;
              std::complex<double> wave = std::polar(1.0, 2 * pi * place * 0.09);
              const std::complex<double> turn = std::polar(1.0, 2 * pi * place * 0.91 / 119);
              for (double& sum : field) sum += std::exchange(wave, wave * turn).real();
            }
            const auto [least, most] = std::ranges::minmax(field);
            return 20 * std::log10(std::max(most, -least) / 9);
          }};
}

/// The taps of a symmetric low pass, in eight bits, for the least ripple.
inline Problem quantised_fir() {
  constexpr int taps = 16;
  Numbers cosines;
  for (int k = 0; k < 64; ++k) {
    const double frequency = pi * (k < 24 ? 0.3 * k / 23 : 0.42 + 0.58 * (k - 24) / 39);
    for (int tap = 0; tap < taps; ++tap) cosines.push_back(2 * std::cos(frequency * (tap + 0.5)));
  }
  return {"quantised FIR", "integers, kinks", repeated(taps, {{-128, 127, Kind::integer}}),
          [=](Point x, Numbers&) {
            double ripple = 0;
            for (int k = 0; k < 64; ++k) {
              double gain = 0;
              for (int tap = 0; tap < taps; ++tap) gain += x[tap] * cosines[taps * k + tap];
              ripple = std::max(ripple, std::abs(gain / 256 - (k < 24 ? 1 : 0)));
            }
            return ripple;
          }};
}

/// The phases of 24 equal tones, for the lowest peak over the root mean square.
inline Problem crest_factor() {
  constexpr int tones = 24;
  constexpr int samples = 192;
  Numbers cosines;
  Numbers sines;
  for (int tone = 1; tone <= tones; ++tone) {
    for (int t = 0; t < samples; ++t) {
      cosines.push_back(std::cos(2 * pi * tone * t / samples));
      sines.push_back(std::sin(2 * pi * tone * t / samples));
    }
  }
  return {"crest factor", "angles, kinks", repeated(tones, {angle}), [=](Point x, Numbers&) {
            std::array<double, samples> signal{};
            for (std::size_t k = 0; const double phase : x) {
              const std::complex<double> own = std::polar(1.0, phase);
              for (double& y : signal) {
                y += own.real() * cosines[k] - own.imag() * sines[k];
                ++k;
              }
            }
            const auto [least, most] = std::ranges::minmax(signal);
            return std::max(most, -least) / std::sqrt(tones / 2.0);
          }};
}

}  // namespace practice
