// Models that are fitted to data.
#pragma once

#include <numeric>

#include "problem.hpp"

namespace practice {

/// Three lifetimes and their amplitudes, with the value in single precision.
inline Problem decay_curve() {
  const auto curve = [](Point x, double t) {
    return x[0] * std::exp(-x[1] * t) + x[2] * std::exp(-x[3] * t) + x[4] * std::exp(-x[5] * t);
  };
  Data data(1);
  std::vector<std::array<double, 2>> counts(36);
  for (int k = 0; auto& [t, y] : counts) {
    t = 0.02 * std::pow(1.2, k++);
    y = curve(std::array{4.0, 6.0, 2.5, 1.1, 0.8, 0.2}, t) * (1 + 0.003 * data.normal());
  }
  return {"decay curve", "rounded", repeated(3, {{0, 10}, {0.01, 100, Kind::logarithmic}}),
          [=](Point x, Numbers&) {
            double sum = 0;
            for (const auto& [t, y] : counts) sum += square(curve(x, t) - y) / y;
            return static_cast<double>(static_cast<float>(sum));
          }};
}

/// Five Lorentzians, by absolute errors, since some channels have spikes.
inline Problem spectral_peaks() {
  const auto spectrum = [](Point x, int channel) {
    double sum = 0;
    for (int k = 0; k < 15; k += 3) sum += x[k] / (1 + square((channel - x[k + 1]) / x[k + 2]));
    return sum;
  };
  const Numbers truth{5, 18, 3, 2, 27, 2, 8, 52, 5, 3, 61, 1.5, 1.5, 84, 6};
  Data data(2);
  Numbers seen(100);
  for (int k = 0; double& y : seen) {
    y = spectrum(truth, k++) + 0.05 * data.normal();
    if (data.uniform() < 0.05) y += 4;
  }
  return {"spectral peaks", "kinks", repeated(5, {{0, 10}, {0, 100}, {0.5, 20}}),
          [=](Point x, Numbers&) {
            double sum = 0;
            for (int k = 0; const double y : seen) sum += std::abs(spectrum(x, k++) - y);
            return sum;
          }};
}

/// The rates and first populations of Lotka and Volterra's equations. The integration may fail.
inline Problem predator_and_prey() {
  const auto course = [](Point x) {
    constexpr double step = 0.1;
    Numbers counts;
    double prey = x[4];
    double hunters = x[5];
    for (int k = 1; k <= 200; ++k) {
      const double half_prey = prey + step / 2 * prey * (x[0] - x[1] * hunters);
      const double half_hunters = hunters + step / 2 * hunters * (x[2] * prey - x[3]);
      prey += step * half_prey * (x[0] - x[1] * half_hunters);
      hunters += step * half_hunters * (x[2] * half_prey - x[3]);
      if (!(prey > 0 && hunters > 0 && prey + hunters < 1e4)) return Numbers(40, NAN);
      if (k % 10 == 0) counts.insert(counts.end(), {prey, hunters});
    }
    return counts;
  };
  Numbers seen = course(std::array{1.1, 0.4, 0.15, 0.9, 10.0, 1.5});
  Data data(3);
  for (double& y : seen) y += 0.1 * data.normal();
  return {"predator and prey",
          "undefined",
          {{0.1, 4}, {0.01, 2}, {0.01, 2}, {0.1, 4}, {1, 20}, {0.5, 10}},
          [=](Point x, Numbers&) {
            double sum = 0;
            for (int k = 0; const double y : course(x)) sum += square(y - seen[k++]);
            return sum;
          }};
}

/// The single-diode model of a cell's current and voltage, with the error printed to six digits.
inline Problem solar_cell() {
  const auto current = [](Point x, double junction) {
    return x[0] - x[1] * std::expm1(junction / (0.0264 * x[2])) - junction / x[3];
  };
  Data data(4);
  std::vector<std::array<double, 2>> readings(26);
  for (int k = 0; auto& [voltage, amperes] : readings) {
    const double junction = 0.582 - 0.78 * square(k++ / 25.0);
    amperes = current(std::array{0.76, 3.2e-7, 1.48, 54.0}, junction);
    voltage = junction - 0.036 * amperes;
    amperes += 1e-3 * data.normal();
  }
  return {"solar cell",
          "rounded",
          {{0, 1}, {1e-10, 1e-5, Kind::logarithmic}, {1, 2}, {1, 100}, {0, 0.5}},
          [=](Point x, Numbers&) {
            double sum = 0;
            for (const auto& [voltage, amperes] : readings)
              sum += square(current(x, voltage + x[4] * amperes) - amperes);
            return with_digits(std::sqrt(sum / 26), 6);
          }};
}

/// Ten hidden units must learn a surface from 49 samples.
inline Problem neural_network() {
  std::vector<std::array<double, 3>> samples(49);
  for (Data data(5); auto& [u, v, y] : samples) {
    u = data.uniform(-1, 1);
    v = data.uniform(-1, 1);
    y = std::sin(3 * u) * std::cos(2 * v) + u * v;
  }
  return {"neural network", "smooth", repeated(41, {{-4, 4}}), [=](Point x, Numbers&) {
            double sum = 0;
            for (const auto& [u, v, y] : samples) {
              double output = x[40];
              for (int k = 0; k < 40; k += 4) {
                const double input = x[k] * u + x[k + 1] * v + x[k + 2];
                output += x[k + 3] * input / std::sqrt(1 + input * input);
              }
              sum += square(output - y);
            }
            return sum / 49;
          }};
}

/// The weights of a linear score, for the fewest wrong decisions on 400 applicants.
inline Problem credit_score() {
  constexpr int traits = 12;
  Data data(6);
  const Numbers truth = data.uniforms(traits, -1, 1);
  std::vector<Numbers> applicants(400, Numbers(traits, 1));
  for (Numbers& own : applicants) {
    const double shared = data.normal();
    for (int k = 1; k < traits; ++k) own[k] = (shared + data.normal()) * std::pow(0.8, k - 4);
    const double worth = std::inner_product(own.begin(), own.end(), truth.begin(), 0.0);
    if (worth + 0.5 * data.normal() > 0) continue;
    for (double& trait : own) trait = -trait;
  }
  return {"credit score", "plateaus", repeated(traits, {{-1, 1}}), [=](Point x, Numbers&) {
            return static_cast<double>(std::ranges::count_if(applicants, [&](const Numbers& own) {
              return std::inner_product(own.begin(), own.end(), x.begin(), 0.0) <= 0;
            }));
          }};
}

}  // namespace practice
