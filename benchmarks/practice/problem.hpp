// What the problems from practice share. Their data are made here, from fixed seeds.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <numbers>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace practice {

inline constexpr double pi = std::numbers::pi;

/// benchmarks/contest.py has the same numbers.
enum class Kind : std::uint8_t { bounded, periodic, integer, logarithmic, categorical };

struct Variable {
  double lower;
  double upper;
  Kind kind = Kind::bounded;
};

inline constexpr Variable angle{-pi, pi, Kind::periodic};

using Point = std::span<const double>;
using Numbers = std::vector<double>;

struct Problem {
  std::string name;
  std::string traits;
  std::vector<Variable> variables;
  /// It adds its constraints, which hold where they are at most 0, to the list.
  std::function<double(Point, Numbers&)> value;
};

inline std::vector<Variable> repeated(int times, const std::vector<Variable>& some) {
  std::vector<Variable> all;
  for (int k = 0; k < times; ++k) all.insert(all.end(), some.begin(), some.end());
  return all;
}

inline double square(double x) { return x * x; }

/// As a program would print it.
inline double with_digits(double x, int digits) {
  if (x == 0 || !std::isfinite(x)) return x;
  const double unit = std::pow(10, std::floor(std::log10(std::abs(x))) + 1 - digits);
  return unit * std::round(x / unit);
}

/// Knuth's linear congruence, which is the same with every standard library.
class Data {
 public:
  explicit Data(std::uint64_t seed) : state_(seed * 0x9E3779B97F4A7C15U) {}

  double uniform(double lower = 0, double upper = 1) {
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;
    return lower + (upper - lower) * 0x1p-53 * static_cast<double>(state_ >> 11U);
  }

  double normal() {
    const double length = std::sqrt(-2 * std::log(1 - uniform()));
    return length * std::cos(uniform(-pi, pi));
  }

  Numbers uniforms(std::size_t count, double lower, double upper) {
    Numbers numbers(count);
    for (double& x : numbers) x = uniform(lower, upper);
    return numbers;
  }

 private:
  std::uint64_t state_;
};

}  // namespace practice
