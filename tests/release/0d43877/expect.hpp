// The pinned programs use no test framework, as a user's would not.
#pragma once

#include <cmath>
#include <stdexcept>
#include <string>

inline void expect(bool condition, const char* what) {
  if (!condition) throw std::logic_error(std::string("expected: ") + what);
}

inline bool near(double a, double b, double tolerance = 1e-9) {
  return std::abs(a - b) <= tolerance;
}
