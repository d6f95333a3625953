// What the benchmarks share: timing, medians, Markdown tables and a command line.
#pragma once

#include <algorithm>
#include <chrono>
#include <concepts>
#include <functional>
#include <iomanip>
#include <iostream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

namespace bench {

template <std::invocable Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

inline double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

inline std::string fixed(double value, int decimals) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(decimals) << value;
  return text.str();
}

inline std::string scientific(double value) {
  std::ostringstream text;
  text << std::scientific << std::setprecision(1) << value;
  return text.str();
}

inline std::string out_of(long part, long whole) {
  return std::to_string(part) + "/" + std::to_string(whole);
}

inline void row(const std::vector<std::string>& cells) {
  for (const std::string& cell : cells) std::cout << "| " << cell << ' ';
  std::cout << "|\n" << std::flush;
}

inline void heading(const std::vector<std::string>& cells) {
  std::cout << '\n';
  row(cells);
  row(std::vector<std::string>(cells.size(), "---"));
}

using Suites = std::map<std::string, std::function<void(int)>>;

/// Runs the suite that the first argument names, with the count that the second gives.
inline int run(int count, char** words, int usual, const Suites& suites) try {
  const std::vector<std::string> arguments(words + 1, words + count);
  if (arguments.empty() || !suites.contains(arguments[0])) {
    std::cerr << "Usage: " << *words << " SUITE [SEEDS]\nSuites:";
    for (const auto& suite : suites) std::cerr << ' ' << suite.first;
    std::cerr << '\n';
    return 2;
  }
  suites.at(arguments[0])(arguments.size() > 1 ? std::max(1, std::stoi(arguments[1])) : usual);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}

}  // namespace bench
