// A shape as the kernels see it: flat arrays that can be copied to a device as they are.
#pragma once

#include <cstdint>
#include <span>

#include "etr/core/small.hpp"

namespace etr::detail {

/// A part's Curve.
template <int Dim>
struct BodyCurve {
  Linear<Dim> axes;
  double exponent;
  // A user's support function, which only the host can call.
  Point<Dim> (*own)(const void* context, const Point<Dim>& direction) = nullptr;
  const void* context = nullptr;
};

template <int Dim>
struct BodyPart {
  Point<Dim> centre;
  double radius;  // of the rounding
  double inner;   // balls of these two radii about the centre lie inside and outside the part
  double outer;
  int first;  // its range of the body's vertices, which are measured from the part's centre
  int count;
  double margin = 0;  // the share of a ball's radius that does not hold towards an acceptor
  bool acceptor = false;
  int moving = 0;  // in the polish: so many of its first vertices are grown by the curve
  const BodyCurve<Dim>* curve = nullptr;

  [[nodiscard]] ETR_INLINE bool is_ball() const { return count == 1 && curve == nullptr; }
};

/// The distance of two balls that touch.
template <int Dim>
ETR_INLINE double touching_distance(const BodyPart<Dim>& a, const BodyPart<Dim>& b) {
  return a.radius + b.radius - (b.acceptor ? a.margin : 0) - (a.acceptor ? b.margin : 0);
}

/// The half-space normal . x <= support.
template <int Dim>
struct Facet {
  Point<Dim> normal;
  double support;
  double inverse_support;
};

/// The balls in a block of a body's table. Every width of lanes divides it, so that kernels for any
/// instruction set can read one table.
inline constexpr std::size_t ball_block = 8;

/// Lengths are in circumradii of the largest shape that is being packed.
template <int Dim>
struct Body {
  std::span<const BodyPart<Dim>> parts;
  std::span<const Point<Dim>> vertices;
  // For a single polytope K, whose translates and inverses touch it in ways that never change.
  std::span<const Facet<Dim>> translate_facets;  // of K - K, one from each opposite pair
  std::span<const Facet<Dim>> inverse_facets;    // of K + K
  // On the host, the balls round the parts: for a block of them, each coordinate, the radii, the
  // margins, and 1 for each acceptor.
  std::span<const double> ball_table;
  std::span<const Facet<Dim>> box;  // round the body; one side from each opposite pair
  // The body, grown by half the polish's skin, lies in the ellipsoid x . spread^-1 x <= 1.
  Linear<Dim> spread;
  bool slender;  // whether that ellipsoid is far smaller than the circumscribed ball
  double reach;  // its own circumradius
};

/// A body and its neighbour, which may be of one kind.
template <int Dim>
struct Pair {
  const Body<Dim>& own;
  const Body<Dim>& other;

  [[nodiscard]] ETR_INLINE bool slender() const { return own.slender || other.slender; }
};

/// How a neighbour is turned from the body.
enum class Relation : std::uint8_t { translate, inverse, turned };

}  // namespace etr::detail
