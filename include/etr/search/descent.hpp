// A descent is a short run that follows a local model downhill. It sees values, not only ranks.
#pragma once

#include "etr/search/stage.hpp"

namespace etr {

/// The points that a descent asked for, in unit coordinates, with what they gave.
struct Probes {
  const Eigen::MatrixXd& points;
  const Eigen::VectorXd& values;       ///< With the sign that is minimised.
  const Eigen::MatrixXd& constraints;  ///< A row for each point.
  Score record;                        ///< The best of all earlier runs.
};

/// `start` gets a centre, and in the spread a scale for the first step. `probe` fills as many rows
/// as it needs, at least one. `update` learns from them, and returns whether to go on.
template <class T>
concept Descent = std::copyable<T> && requires(T& descent, const Region& region,
                                               Eigen::MatrixXd& points, const Probes& probes) {
  { descent.suits(region) } -> std::convertible_to<bool>;
  descent.start(region);
  descent.probe(points);
  { descent.update(probes) } -> std::convertible_to<bool>;
};

/// The descent of a method that has none, and so sees only ranks.
struct NoDescent {
  static bool suits(const Region& /*region*/) { return false; }
  static void start(const Region& /*region*/) {}
  static void probe(Eigen::MatrixXd& /*points*/) {}
  static bool update(const Probes& /*probes*/) { return false; }
};

}  // namespace etr
