// Where to put things: discs, turbines, depots, cameras and atoms.
#pragma once

#include "problem.hpp"

namespace practice {

/// Of points in the plane, whose coordinates alternate.
inline double least_distance(Point x) {
  double least = HUGE_VAL;
  for (std::size_t i = 0; i < x.size(); i += 2) {
    for (std::size_t j = 0; j < i; j += 2)
      least = std::min(least, square(x[i] - x[j]) + square(x[i + 1] - x[j + 1]));
  }
  return std::sqrt(least);
}

inline Problem discs_in_a_square() {
  return {"discs in a square", "kinks", repeated(24, {{0, 1}}),
          [](Point x, Numbers&) { return -least_distance(x); }};
}

/// Twelve turbines with Jensen's wakes, whose edges are sharp. Lengths are in rotor diameters.
inline Problem wind_farm() {
  Data data(7);
  std::vector<std::array<double, 3>> winds(12);
  for (int k = 0; auto& [east, north, share] : winds) {
    east = std::cos(pi * k / 6);
    north = std::sin(pi * k++ / 6);
    share = data.uniform(0.5, 1) * (1.3 + east);
  }
  return {"wind farm", "jumps, constraints", repeated(24, {{0, 14}}),
          [=](Point x, Numbers& constraints) {
            constraints.push_back(2 - least_distance(x));
            double power = 0;
            for (const auto& [east, north, share] : winds) {
              for (int i = 0; i < 24; i += 2) {
                double deficit = 0;
                for (int j = 0; j < 24; j += 2) {
                  const double behind = (x[i] - x[j]) * east + (x[i + 1] - x[j + 1]) * north;
                  const double aside = (x[i] - x[j]) * north - (x[i + 1] - x[j + 1]) * east;
                  const double width = 1 + 0.15 * behind;
                  if (behind > 0 && std::abs(aside) < (width + 0.5) / 2)
                    deficit += square(0.6 / square(width));
                }
                const double speed = 1 - std::sqrt(deficit);
                power += share * speed * speed * speed;
              }
            }
            return -power;
          }};
}

/// Eight depots, for the least weighted distance from 120 customers to the nearest.
inline Problem depots() {
  Data data(8);
  const Numbers towns = data.uniforms(28, 10, 90);
  std::vector<std::array<double, 3>> customers(120);
  for (std::size_t k = 0; auto& [east, north, demand] : customers) {
    east = towns[k++ % 28] + 4 * data.normal();
    north = towns[k++ % 28] + 4 * data.normal();
    demand = std::exp(data.normal());
  }
  return {"depots", "kinks", repeated(16, {{0, 100}}), [=](Point x, Numbers&) {
            double sum = 0;
            for (const auto& [east, north, demand] : customers) {
              double least = HUGE_VAL;
              for (int k = 0; k < 16; k += 2)
                least = std::min(least, square(x[k] - east) + square(x[k + 1] - north));
              sum += demand * std::sqrt(least);
            }
            return sum;
          }};
}

/// The places and headings of seven cameras, for the fewest of 300 spots that none sees.
inline Problem cameras() {
  const Numbers spots = Data(9).uniforms(600, 0, 1);
  return {
      "cameras", "plateaus, angles", repeated(7, {{0, 1}, {0, 1}, angle}), [=](Point x, Numbers&) {
        std::array<int, 300> seen{};
        for (int k = 0; k < 21; k += 3) {
          const double east = std::cos(x[k + 2]);
          const double north = std::sin(x[k + 2]);
          for (std::size_t s = 0; int& own : seen) {
            const double u = spots[s] - x[k];
            const double v = spots[300 + s++] - x[k + 1];
            const double ahead = u * east + v * north;
            own += std::max(u * u + v * v - 0.2, std::abs(u * north - v * east) - 0.7 * ahead) < 0
                       ? 1
                       : 0;
          }
        }
        return static_cast<double>(std::ranges::count(seen, 0));
      }};
}

inline Problem lennard_jones() {
  return {"Lennard-Jones cluster", "smooth", repeated(39, {{-2, 2}}), [](Point x, Numbers&) {
            double energy = 0;
            for (int i = 0; i < 39; i += 3) {
              for (int j = 0; j < i; j += 3) {
                const double r2 =
                    square(x[i] - x[j]) + square(x[i + 1] - x[j + 1]) + square(x[i + 2] - x[j + 2]);
                const double sixth = 1 / (r2 * r2 * r2);
                energy += 4 * sixth * (sixth - 1);
              }
            }
            return energy;
          }};
}

/// Stillinger's chain of two kinds of bead, in the plane.
inline Problem folded_chain() {
  return {"folded chain", "angles", repeated(19, {angle}), [](Point x, Numbers&) {
            constexpr std::string_view beads = "BABABBABABBABBABABBAB";
            std::array<std::array<double, 2>, beads.size()> at{{{0, 0}, {1, 0}}};
            double heading = 0;
            double energy = 0;
            for (std::size_t i = 2; i < at.size(); ++i) {
              heading += x[i - 2];
              energy += (1 - std::cos(x[i - 2])) / 4;
              at.at(i) = {at.at(i - 1)[0] + std::cos(heading), at.at(i - 1)[1] + std::sin(heading)};
              for (std::size_t j = 0; j + 1 < i; ++j) {
                const double r2 =
                    square(at.at(i)[0] - at.at(j)[0]) + square(at.at(i)[1] - at.at(j)[1]);
                const double sixth = 1 / (r2 * r2 * r2);
                const double alike = beads[i] == 'A' ? 1 : 0.5;
                energy += 4 * sixth * (sixth - (beads[i] == beads[j] ? alike : -0.5));
              }
            }
            return energy;
          }};
}

}  // namespace practice
