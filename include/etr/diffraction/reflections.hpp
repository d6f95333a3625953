// The reflections of a crystal that a powder can tell apart.
#pragma once

#include <numbers>

#include "etr/core/space.hpp"

namespace etr::detail {

inline constexpr double degree = std::numbers::pi / 180;
inline constexpr double most_reflections = 4e6;  // with all their equivalents

/// One of a Laue class.
struct Miller {
  Point<3> index;
  int multiplicity;
};

/// The scattering vector, whose length is 1 / d.
inline Linear<3> reciprocal_of(const Linear<3>& lattice) { return transposed(inverse(lattice)); }

/// Bragg's law. Angles are 2 theta, in degrees.
inline double angle_at(double inverse_spacing, double wavelength) {
  return 2 * std::asin(std::min(0.999, wavelength * inverse_spacing / 2)) / degree;
}

inline double inverse_spacing_at(double angle, double wavelength) {
  return 2 * std::sin(angle * degree / 2) / wavelength;
}

/// How many reflections an index stands for. 0 if it is absent, or another stands for it.
inline int multiplicity_of(const Point<3>& index, const std::vector<Isometry>& operations) {
  // As tables list them: with few minus signs, and then the largest first.
  const auto rating = [](const Point<3>& own) {
    return std::array{(own[0] < 0 ? -1.5 : 0) + (own[1] < 0 ? -1.6 : 0) + (own[2] < 0 ? -1.7 : 0),
                      own[0], own[1], own[2]};
  };
  int fixing = 0;
  for (const auto& [turn, shift] : operations) {
    const Point<3> image = transposed_times(turn, index);
    if (rating(image) > rating(index) || rating(-image) > rating(index)) return 0;
    const double phase = dot(index, shift);
    if (image == index && std::abs(phase - std::round(phase)) > 0.05) return 0;
    fixing += image == index || -image == index ? 1 : 0;
  }
  return 2 * static_cast<int>(operations.size()) / fixing;
}

/// Those up to that 1 / d, nearest first.
inline std::vector<Miller> reflections_within(double reach, const Linear<3>& lattice,
                                              const std::vector<Isometry>& operations) {
  std::array<int, 3> most{};
  for (int i = 0; i < 3; ++i)
    most.at(i) = static_cast<int>(std::min(1e6, reach * norm(lattice[i])));
  require(8.0 * most[0] * most[1] * most[2] <= 2 * most_reflections,
          "the range holds more than the limit of about ", most_reflections / 1e6,
          " million reflections");
  const Linear<3> reciprocal = reciprocal_of(lattice);
  std::vector<Miller> found;
  std::vector<double> lengths;
  for (int h = most[0]; h >= -most[0]; --h) {
    for (int k = most[1]; k >= -most[1]; --k) {
      for (int l = most[2]; l >= -most[2]; --l) {
        const Point<3> index{1.0 * h, 1.0 * k, 1.0 * l};
        const double length = norm(reciprocal * index);
        if (length == 0 || length > reach) continue;
        if (const int count = multiplicity_of(index, operations); count > 0) {
          found.push_back({index, count});
          lengths.push_back(length);
        }
      }
    }
  }
  std::vector<Miller> sorted;
  sorted.reserve(found.size());
  for (const int place : sorted_places(lengths)) sorted.push_back(found[place]);
  return sorted;
}

/// The 1 / d of the reflection at that place, counted from 1.
inline double reach_of_reflection(std::size_t place, const Linear<3>& lattice,
                                  const std::vector<Isometry>& operations) {
  double reach = std::cbrt(static_cast<double>(place * operations.size()) /
                           (4 * std::abs(determinant(lattice))));
  for (;; reach *= 1.2) {
    const std::vector<Miller> all = reflections_within(reach, lattice, operations);
    if (all.size() >= place) return norm(reciprocal_of(lattice) * all[place - 1].index);
  }
}

}  // namespace etr::detail
