// The balls round a body's parts, one in each lane.
#pragma once

#include "etr/geometry/contact/body.hpp"

namespace etr::detail {

template <int Dim>
struct BallLanes {
  Vec<Lanes, Dim> centres;
  Lanes radii;
};

template <int Dim>
std::size_t ball_vectors(const Body<Dim>& body) {
  return (body.parts.size() + lane_count - 1) / lane_count;
}

template <int Dim>
ETR_INLINE Lanes ball_row(const Body<Dim>& body, std::size_t vector, int row) {
  constexpr std::size_t vectors = ball_block / lane_count;  // in a block
  return load<Lanes>(&body.ball_table[(vector / vectors * (Dim + 3) + row) * ball_block +
                                      vector % vectors * lane_count]);
}

/// As touching_distance(), for a vector of the body's balls.
template <int Dim>
ETR_INLINE Lanes touching_distances(const Body<Dim>& body, std::size_t vector,
                                    const BodyPart<Dim>& ball) {
  const Lanes apart =
      ball_row(body, vector, Dim) + ball.radius - ball.margin * ball_row(body, vector, Dim + 2);
  return ball.acceptor ? apart - ball_row(body, vector, Dim + 1) : apart;
}

template <int Dim>
ETR_INLINE BallLanes<Dim> ball_lanes(const Body<Dim>& body, std::size_t vector) {
  BallLanes<Dim> result{{}, ball_row(body, vector, Dim)};
  ETR_UNROLL
  for (int i = 0; i < Dim; ++i) result.centres[i] = ball_row(body, vector, i);
  return result;
}

/// Calls visit(part), in order, for each part whose ball comes within `reach` of `point`, unless
/// the whole body is farther.
template <int Dim, std::invocable<std::size_t> Visit>
ETR_INLINE void for_each_part_near(const Body<Dim>& body, const Point<Dim>& point, double reach,
                                   const Visit& visit) {
  for (const Facet<Dim>& side : body.box) {
    if (std::abs(dot(point, side.normal)) > side.support + reach) return;
  }
  for (std::size_t k = 0; k < ball_vectors(body); ++k) {
    const auto& [centres, radii] = ball_lanes(body, k);
    const Vec<Lanes, Dim> between = splat<Lanes>(point) - centres;
    for_each_lane(dot(between, between) <= (radii + reach) * (radii + reach), [&](int lane) {
      if (k * lane_count + lane < body.parts.size()) visit(k * lane_count + lane);
    });
  }
}

/// Calls visit(part), in order, for at least those of the neighbour's parts that come within
/// `reach` of the body's box.
template <int Dim, std::invocable<std::size_t> Visit>
ETR_INLINE void for_each_part_facing(Pair<Dim> pair, const Linear<Dim>& turn,
                                     const Point<Dim>& offset, double reach, const Visit& visit) {
  const std::size_t count = pair.other.parts.size();
  if (count == 1) return visit(0);
  for (std::size_t k = 0; k < ball_vectors(pair.other); ++k) {
    LaneMask close = Lanes{} == 0.0;
    const auto& [centres, radii] = ball_lanes(pair.other, k);
    const Vec<Lanes, Dim> moved = turn * centres + offset;
    for (const Facet<Dim>& side : pair.own.box)
      close = close && magnitude(dot(moved, side.normal)) <= radii + (side.support + reach);
    for_each_lane(close, [&](int lane) {
      if (k * lane_count + lane < count) visit(k * lane_count + lane);
    });
  }
}

}  // namespace etr::detail
