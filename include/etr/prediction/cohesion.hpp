// Whether a crystal holds together in all three directions.
#pragma once

#include "etr/crystal/neighbours.hpp"
#include "etr/molecule/molecule.hpp"

namespace etr::detail {

/// False for separate layers, chains or clusters. `bodies` has each body's atoms, within `radius`
/// of its centre.
inline bool is_cohesive(const Linear<3>& lattice, std::vector<Pose<3>> poses,
                        const std::vector<Cloud<3>>& bodies, double radius) {
  constexpr double contact = 4.6;  // in angstrom: past the sum of any two van der Waals radii
  std::vector<Cloud<3>> copies;
  for (Pose<3>& pose : poses) {
    copies.push_back(transformed(bodies[pose.body], pose.rotation));
    pose.body = static_cast<int>(copies.size()) - 1;
  }
  const auto touches = [&](int own, const Pose<3>& other) {
    for (const Point<3>& a : copies[own]) {
      for (const Point<3>& b : copies[other.body]) {
        if (norm(b + other.centre - a) < contact) return true;
      }
    }
    return false;
  };
  // A walk from contact to contact meets a copy again in another cell. Those steps must span space.
  std::vector<std::optional<Point<3>>> places(poses.size());
  places[0] = Point<3>{};
  std::vector<int> met{0};
  Cloud<3> axes;
  for (std::size_t k = 0; k < met.size(); ++k) {
    for (const Pose<3>& other : neighbours(lattice, poses, met[k], 2 * radius + contact)) {
      if (!touches(met[k], other)) continue;
      const Point<3> place = places[met[k]].value_or(Point<3>{}) + other.centre;
      if (!places[other.body]) met.push_back(other.body);
      places[other.body] = places[other.body].value_or(place);
      Point<3> step = place - places[other.body].value_or(place);
      for (const Point<3>& axis : axes) step -= dot(step, axis) * axis;
      if (norm(step) > 0.01) axes.push_back(unit(step));
      if (axes.size() == 3 && met.size() == poses.size()) return true;
    }
  }
  return false;
}

}  // namespace etr::detail
