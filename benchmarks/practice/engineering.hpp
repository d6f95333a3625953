// The design of machines, controllers and coatings.
#pragma once

#include <complex>

#include "problem.hpp"

namespace practice {

/// Sandgren's vessel. Its plates come in sixteenths of an inch.
inline Problem pressure_vessel() {
  return {"pressure vessel",
          "mixed, constraints",
          {{1, 99, Kind::integer}, {1, 99, Kind::integer}, {10, 200}, {10, 200}},
          [](Point x, Numbers& constraints) {
            const double shell = x[0] / 16;
            const double head = x[1] / 16;
            const double r = x[2];
            constraints = {0.0193 * r - shell, 0.00954 * r - head,
                           1 - pi * r * r * (x[3] + 4 * r / 3) / 1'296'000};
            return 0.6224 * shell * r * x[3] + 1.7781 * head * r * r +
                   square(shell) * (3.1661 * x[3] + 19.84 * r);
          }};
}

/// The weight of Golinski's gearbox.
inline Problem speed_reducer() {
  return {"speed reducer",
          "mixed, constraints",
          {{2.6, 3.6},
           {0.7, 0.8},
           {17, 28, Kind::integer},
           {7.3, 8.3},
           {7.3, 8.3},
           {2.9, 3.9},
           {5, 5.5}},
          [](Point x, Numbers& constraints) {
            const double pitch = x[1] * x[2];
            constraints = {27 / (x[0] * x[1] * pitch) - 1, 397.5 / (x[0] * square(pitch)) - 1,
                           pitch / 40 - 1, 5 * x[1] / x[0] - 1, x[0] / (12 * x[1]) - 1};
            double weight =
                0.7854 * x[0] * square(x[1]) * (3.3333 * square(x[2]) + 14.9334 * x[2] - 43.0934);
            for (const auto& [length, width, torque, stress, taper] :
                 {std::array{x[3], x[5], 16.9e6, 110.0, 1.5}, {x[4], x[6], 157.5e6, 85.0, 1.1}}) {
              const double cube = width * width * width;
              constraints.insert(
                  constraints.end(),
                  {1.93 * length * square(length) / (pitch * cube * width) - 1,
                   std::sqrt(square(745 * length / pitch) + torque) / (stress * cube) - 1,
                   (taper * width + 1.9) / length - 1});
              weight += (0.7854 * length - 1.508 * x[0]) * square(width) + 7.4777 * cube;
            }
            return weight;
          }};
}

/// A controller with a filtered derivative, on three lags and a delay. The integral of time and
/// error is printed to four digits, and a loop that runs away has none.
inline Problem pid_controller() {
  return {"PID controller",
          "undefined, rounded",
          {{0.05, 20, Kind::logarithmic},
           {0.1, 50, Kind::logarithmic},
           {0.01, 10, Kind::logarithmic},
           {0.06, 2, Kind::logarithmic},
           {0, 1}},
          [](Point x, Numbers&) -> double {
            constexpr double step = 0.1;
            std::array<double, 8> delayed{};
            std::array<double, 3> lags{};
            double integral = 0;
            double filtered = 0;
            double cost = 0;
            for (int k = 0; k < 400; ++k) {
              const double y = lags[2];
              if (std::abs(y) > 10) return NAN;
              const double slope = (y - filtered) / x[3];
              filtered += step * slope;
              integral += step * (1 - y);
              const double drive = x[0] * (x[4] - y + integral / x[1] - x[2] * slope);
              const double input = std::exchange(delayed.at(k % 8), drive) - (k >= 200 ? 0.5 : 0);
              lags[2] += step * (lags[1] - y) / 0.5;
              lags[1] += step * (lags[0] - lags[1]);
              lags[0] += step * (input - lags[0]) / 2;
              cost += step * (step * (k % 200) * std::abs(1 - y) + 5 * std::max(0.0, y - 1.02));
            }
            return with_digits(cost, 4);
          }};
}

/// The materials and nanometres of six layers on glass, for the least reflection of visible light.
inline Problem optical_coating() {
  return {"optical coating", "categories", repeated(6, {{0, 4, Kind::categorical}, {5, 250}}),
          [](Point x, Numbers&) {
            constexpr std::array indices{1.63, 2.35, 1.38, 2.05, 1.46};
            double sum = 0;
            for (int wavelength = 400; wavelength <= 730; wavelength += 30) {
              std::complex<double> electric = 1;
              std::complex<double> magnetic = 1.52;
              for (int k = 0; k < 12; k += 2) {
                const double index = indices.at(static_cast<std::size_t>(x[k]));
                const double phase = 2 * pi * index * x[k + 1] / wavelength;
                const std::complex<double> across(0, std::sin(phase));
                const std::complex<double> before = electric;
                electric = std::cos(phase) * electric + across * magnetic / index;
                magnetic = std::cos(phase) * magnetic + across * before * index;
              }
              sum += std::norm(electric - magnetic) / std::norm(electric + magnetic);
            }
            return 100 * sum / 12;
          }};
}

/// Twelve unit links must reach past three posts, and bend as little as they can.
inline Problem robot_arm() {
  return {"robot arm", "angles, constraints", repeated(12, {angle}),
          [](Point x, Numbers& constraints) {
            constexpr std::array<std::complex<double>, 3> posts{{{2.5, 1}, {2, 4.5}, {6, 3}}};
            constraints.assign(3, -HUGE_VAL);
            std::complex<double> tip;
            double heading = 0;
            double bending = 0;
            for (const double turn : x) {
              tip += std::polar(1.0, heading += turn);
              bending += 1 - std::cos(turn);
              for (int k = 0; k < 3; ++k)
                constraints[k] =
                    std::max(constraints[k], 1.5 - std::sqrt(std::norm(tip - posts.at(k))));
            }
            return bending + 3 * std::norm(tip - std::complex(5.5, 6.0));
          }};
}

}  // namespace practice
