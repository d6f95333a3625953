// The contact of two unions of balls for one candidate, with a ball in each lane. Many balls keep
// these lanes busy, where lanes of candidates would seldom have the same neighbour near.
#pragma once

#include "etr/geometry/contact/ball_lanes.hpp"
#include "etr/geometry/contact/models.hpp"

namespace etr::detail {

/// BallsContact is its plain reference.
struct ManyBallsContact : BallsContact {
  template <int Dim>
  static double clear(Pair<Dim> pair, const Linear<Dim>& turn, const Point<Dim>& offset,
                      double dilation, bool /*near*/) {
    for (std::size_t k = 0; k < ball_vectors(pair.other); ++k) {
      const BallLanes<Dim> balls = ball_lanes(pair.other, k);
      const Lanes& radii = balls.radii;
      const Vec<Lanes, Dim> turned = turn * balls.centres;
      const Vec<Lanes, Dim> moved = turned + dilation * offset;
      LaneMask close = dot(moved, moved) < (pair.own.reach + radii) * (pair.own.reach + radii);
      for (const Facet<Dim>& side : pair.own.box)
        close = close && magnitude(dot(moved, side.normal)) < radii + side.support;
      for_each_lane(close, [&](int lane) {
        Point<Dim> centre = dilation * offset;
        for (int i = 0; i < Dim; ++i) centre[i] += turned[i][lane];
        const std::size_t ball = std::min(k * lane_count + lane, pair.other.parts.size() - 1);
        dilation += leave(pair.own, centre, pair.other.parts[ball], offset);
      });
    }
    return dilation;
  }

 private:
  /// How far along `offset` a ball comes free of all those of the body that it is in now.
  template <int Dim>
  static double leave(const Body<Dim>& body, const Point<Dim>& centre, const BodyPart<Dim>& ball,
                      const Point<Dim>& offset) {
    const double square = dot(offset, offset);
    Lanes farthest{};
    for (std::size_t k = 0; k < ball_vectors(body); ++k) {
      const Vec<Lanes, Dim> between = splat<Lanes>(centre) - ball_lanes(body, k).centres;
      const Lanes touching = touching_distances(body, k, ball);
      const Lanes depth = touching * touching - dot(between, between);
      if (!any(depth > 1e-13)) continue;
      const Lanes along = dot(between, offset);
      const Lanes exit = square_root(magnitude(along * along + square * depth)) - along;
      farthest = depth > 1e-13 ? larger(exit, farthest) : farthest;
    }
    if (!any(farthest > 0.0)) return 0;
    return std::ranges::max(std::bit_cast<std::array<double, lane_count>>(farthest)) / square;
  }
};

}  // namespace etr::detail
