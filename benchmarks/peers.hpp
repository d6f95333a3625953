// Other optimisers behind one interface. They have a translation unit of their own, with no Eigen
// type in this header, because Debian's pagmo is built for another alignment of Eigen's data.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace peers {

enum class Peer : std::uint8_t { cmaes, sade, crs2 };

std::string name(Peer peer);

struct Task {
  std::function<double(const double*)> objective;
  std::vector<double> lower;
  std::vector<double> upper;
  double target;
  long max_evaluations;
  double max_seconds = 1e9;
  /// A run ends when its values or steps differ by less than this.
  double tolerance = 1e-12;
  std::optional<unsigned> generations{};  ///< A limit on each run.
  /// Receives each finished run's best point, and returns a value to use in its place.
  std::function<double(const double*)> polish{};
};

struct Outcome {
  double best;
  long evaluations;
  bool reached;
};

/// Restarts from random points until the target or a limit is reached. The population is
/// multiplied by `growth` at each restart.
Outcome solve(Peer peer, const Task& task, int population, int growth, unsigned seed);

/// A problem of the CEC 2006 competition, as pagmo implements it.
struct Constrained {
  std::vector<double> lower;
  std::vector<double> upper;
  int equalities;
  int inequalities;
  double best_known;
  /// The value, then the equalities, then the inequalities.
  std::function<std::vector<double>(const std::vector<double>&)> evaluate;
};

Constrained cec2006(unsigned number);

}  // namespace peers
