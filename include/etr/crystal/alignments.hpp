// The rotations and reflections from which an overlay of two clusters starts.
#pragma once

#include "etr/crystal/clusters.hpp"
#include "etr/crystal/matching_rmsd.hpp"

namespace etr::detail {

/// A point or a rod fixes no orientation, so two neighbours are laid on each pair that may do.
inline std::vector<Linear<3>> turns_by_neighbours(const Cluster& own, const Cluster& other,
                                                  double slack) {
  std::vector<Linear<3>> turns;
  if (own.size() < 3) return turns;
  const auto width = [&](const Member& member) {
    return norm(cross(own[1].centre, member.centre)) / dot(member.centre, member.centre);
  };
  const Member& second = *std::ranges::max_element(own.begin() + 2, own.end(), {}, width);
  const auto suits = [&](const Member& a, const Member& b) {
    return a.species == b.species && std::abs(norm(a.centre) - norm(b.centre)) < slack;
  };
  const double apart = norm(own[1].centre - second.centre);
  for (const Member& p : other) {
    for (const Member& q : other) {
      if (!suits(own[1], p) || !suits(second, q) ||
          std::abs(norm(p.centre - q.centre) - apart) > slack)
        continue;
      for (const Linear<3>& turn :
           best_turns(outer(p.centre, own[1].centre) + outer(q.centre, second.centre)))
        turns.push_back(turn);
    }
  }
  return turns;
}

/// Two atoms far from the centre and from each other's line, and with few like them.
inline std::array<int, 2> anchors_of(const AtomMatcher& matcher, const Cloud<3>& atoms) {
  std::array<int, 2> anchors{};
  for (const int which : {0, 1}) {
    double most = -1;
    for (int k = 0; k < std::ssize(atoms); ++k) {
      const double arm = norm(which == 0 ? atoms[k] : cross(atoms[k], atoms[anchors[0]]));
      const double worth = arm / std::pow(static_cast<double>(matcher.alike(k).size()), 0.25);
      if (worth > most) std::tie(most, anchors.at(which)) = std::pair(worth, k);
    }
  }
  return anchors;
}

/// The orders of b's atoms that may fit a, from laying the anchors on each pair that is like them.
/// Both have their centres at the origin.
inline std::vector<std::vector<int>> likely_orders(const AtomMatcher& matcher, const Cloud<3>& a,
                                                   const Cloud<3>& b, double slack) {
  const auto [p, q] = anchors_of(matcher, a);
  std::vector<Cloud<3>> turned;
  std::vector<double> bounds;
  for (const int i : matcher.alike(p)) {
    for (const int j : matcher.alike(q)) {
      if (std::abs(norm(b[i]) - norm(a[p])) > slack || std::abs(norm(b[j]) - norm(a[q])) > slack ||
          std::abs(norm(b[i] - b[j]) - norm(a[p] - a[q])) > slack)
        continue;
      for (const Linear<3>& turn : best_turns(outer(b[i], a[p]) + outer(b[j], a[q]))) {
        const std::vector<double> squares =
            matcher.least_squares(turned.emplace_back(transformed(a, turn)), b);
        bounds.push_back(std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.0) /
                                   static_cast<double>(a.size())));
      }
    }
  }
  std::vector<std::vector<int>> orders;
  for (const int k : sorted_places(bounds)) {
    if (!orders.empty() && bounds[k] > 0.6 * slack) break;
    const std::vector<int> rough = matcher.nearest(turned[k], b);
    const std::vector<int> refined =
        matcher.nearest(transformed(a, superposition(a, picked(b, rough)).turn), b);
    for (const std::vector<int>& own : {rough, refined}) {
      if (std::find(orders.begin(), orders.end(), own) == orders.end()) orders.push_back(own);
    }
  }
  if (orders.empty()) orders.push_back(counting(a.size()));
  return orders;
}

/// Those that make the central molecules fit, or with none the best. `slack` is how far a distance
/// in one cluster may be from its like in the other.
inline std::vector<Linear<3>> likely_turns(const AtomMatcher& matcher, const Cluster& own,
                                           const Cluster& other, double slack) {
  const Cloud<3>& atoms = own[0].atoms;
  Cloud<3> aside = atoms;
  const Point<3> along = aside[outermost(aside)];
  for (Point<3>& point : aside) point = cross(point, along);
  if (extent(aside) <= 0.3 * norm(along) || aside.size() < 3)
    return turns_by_neighbours(own, other, slack);
  std::vector<Linear<3>> all;
  std::vector<double> misfits;
  for (const std::vector<int>& order : likely_orders(matcher, atoms, other[0].atoms, slack)) {
    const Cloud<3> paired = picked(other[0].atoms, order);
    for (const Linear<3>& turn : best_turns(covariance_of(atoms, paired))) {
      all.push_back(turn);
      misfits.push_back(std::sqrt(mean_square(transformed(atoms, turn), paired)));
    }
  }
  std::vector<Linear<3>> turns;
  for (const int k : sorted_places(misfits)) {
    if (turns.empty() || misfits[k] < fitting_rmsd) turns.push_back(all[k]);
  }
  return turns;
}

}  // namespace etr::detail
