// An evolution keeps its best points, and breeds new ones from them. It is planned for a number of
// evaluations: it ranges widely at first, and has closed in by the end.
#pragma once

#include "etr/search/descent.hpp"

namespace etr {

/// How far an evolution has come.
struct Pace {
  Index spent = 0;
  Index planned = 0;
  double effort = 0;  ///< The multiplications that choosing one point may take.

  [[nodiscard]] double share() const {
    return std::min(1.0, static_cast<double>(spent) / static_cast<double>(planned));
  }

  void serialize(Archive auto& archive) { archive(spent, planned, effort); }
};

/// `start` gets a centre and a spread only if there is a guess. `breed` fills the rows that it is
/// given, or if there are none as many as it likes. `update` takes any points, in any order, and
/// returns whether to go on. `handover` gives the best point, and the spread of those that it
/// keeps.
template <class T>
concept Evolution =
    std::copyable<T> && requires(T& evolution, const Region& region, RandomStream stream,
                                 const Pace& pace, Eigen::MatrixXd& points, const Probes& probes) {
      { evolution.suits(region) } -> std::convertible_to<bool>;
      evolution.start(region);
      evolution.breed(stream, pace, points);
      { evolution.update(probes, pace) } -> std::convertible_to<bool>;
      { evolution.handover() } -> std::convertible_to<Region>;
    };

/// The evolution of a method that has none, whose runs all follow a distribution.
struct NoEvolution {
  static bool suits(const Region& /*region*/) { return false; }
  static void start(const Region& /*region*/) {}
  static void breed(const RandomStream& /*stream*/, const Pace& /*pace*/,
                    Eigen::MatrixXd& /*points*/) {}
  static bool update(const Probes& /*probes*/, const Pace& /*pace*/) { return false; }
  static Region handover() { return {}; }
};

}  // namespace etr
