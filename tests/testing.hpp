// Catch2, version 2 or 3, and the few helpers that all tests share.
#pragma once

#include <cmath>
#include <concepts>
#include <string>

#if __has_include(<catch2/catch_test_macros.hpp>)
#include <catch2/catch_test_macros.hpp>
#else
#include <catch2/catch.hpp>
#endif

#define CHECK_NEAR(value, expected, tolerance)           \
  {                                                      \
    const double actual = (value);                       \
    CAPTURE(actual);                                     \
    CHECK(std::abs(actual - (expected)) <= (tolerance)); \
  }

/// The expression must throw std::invalid_argument, with these words in its message.
#define CHECK_REFUSED(expression, words)                                            \
  {                                                                                 \
    const std::string message = refusal_of([&] { static_cast<void>(expression); }); \
    CAPTURE(message);                                                               \
    CHECK(message.find(words) != std::string::npos);                                \
  }

template <std::invocable Work>
std::string refusal_of(const Work& work) {
  try {
    work();
  } catch (const std::invalid_argument& error) {
    return error.what();
  }
  return "(nothing was thrown)";
}
