// Contact models: how a body meets one neighbour, which lies at `dilation` times `offset`.
//
//   gap()    returns the gap along a separating axis, which is negative where they overlap
//   clear()  returns the dilation raised past any overlap that it finds
//   gauge()  takes its place for a convex body: they touch at the dilation 1 / gauge
#pragma once

#include "etr/geometry/contact/polygon_pair.hpp"
#include "etr/geometry/contact/portal.hpp"

namespace etr::detail {

/// A larger dilation can bring a new overlap.
template <class T, int Dim>
concept Interlocking = requires(Pair<Dim> pair, const Linear<Dim>& turn, const Point<Dim>& offset) {
  { T::clear(pair, turn, offset, 1.0, true) } -> std::same_as<double>;
};

template <class T, int Dim>
concept Gauged = requires(const Body<Dim>& body, Relation relation, const Point<Dim>& offset) {
  { T::gauge(body, relation, offset) } -> std::same_as<double>;
};

template <class T, int Dim>
concept ContactModel = requires(Pair<Dim> pair, const Linear<Dim>& turn, const Point<Dim>& offset) {
  { T::gap(pair, Relation::turned, turn, offset, true) } -> std::same_as<double>;
} && (Interlocking<T, Dim> || Gauged<T, Dim>);

/// The gap of two convex parts along the normal at which they would touch if they were moved along
/// their line of centres.
template <Numeric Real, int Dim>
ETR_INLINE Real gap_of(const RayExit<Real, Dim>& exit, const Vec<Real, Dim>& ray) {
  return (dot(exit.normal, ray) - exit.support) / norm(exit.normal);
}

/// Any union of convex parts.
struct PartsContact {
  template <Numeric Real, int Dim>
  ETR_KERNEL static Real clear(Pair<Dim> pair, const Mat<Real, Dim>& turn,
                               const Vec<Real, Dim>& offset, Real dilation, Mask<Real> near) {
    for (const BodyPart<Dim>& b : pair.other.parts) {
      const Vec<Real, Dim> turned = turn * b.centre;
      for (const BodyPart<Dim>& a : pair.own.parts) {
        const Vec<Real, Dim> ray = turned - a.centre + dilation * offset;
        const double outer = a.outer + b.outer;
        const Mask<Real> close = near && dot(ray, ray) < outer * outer;
        if (any(close)) dilation = leave(pair, a, b, turn, ray, offset, close) + dilation;
      }
    }
    return dilation;
  }

  template <Numeric Real, int Dim>
  ETR_KERNEL static Real gap(Pair<Dim> pair, Relation /*relation*/, const Mat<Real, Dim>& turn,
                             const Vec<Real, Dim>& offset, Mask<Real> near) {
    Real least = splat<Real>(1);
    for (const BodyPart<Dim>& b : pair.other.parts) {
      const Vec<Real, Dim> centre = turn * b.centre + offset;
      for (const BodyPart<Dim>& a : pair.own.parts) {
        const Vec<Real, Dim> ray = centre - a.centre;
        const Mask<Real> close = near && dot(ray, ray) < (a.outer + b.outer) * (a.outer + b.outer);
        if (!any(close)) continue;
        const auto exit =
            cast_ray(pair, a, b, turn, ray, splat<Real>(1), splat<Real>(1e100), close);
        const Real own = dot(ray, ray) > 0.0 ? gap_of(exit, ray) : splat<Real>(-a.inner - b.inner);
        least = close ? smaller(own, least) : least;
      }
    }
    return least;
  }

 private:
  /// How far along `offset` two parts come free, if they overlap.
  template <Numeric Real, int Dim>
  ETR_KERNEL static Real leave(Pair<Dim> pair, const BodyPart<Dim>& a, const BodyPart<Dim>& b,
                               const Mat<Real, Dim>& turn, const Vec<Real, Dim>& ray,
                               const Vec<Real, Dim>& offset, Mask<Real> close) {
    if constexpr (Dim == 2) {
      if (a.radius + b.radius == 0 && a.count * b.count < 200 && a.curve == nullptr &&
          b.curve == nullptr)
        return leave_polygon(pair, a, b, turn, ray, offset, close);
    }
    const Real touching = splat<Real>(1 + touching_depth);
    const Mask<Real> hit =
        close && cast_ray(pair, a, b, turn, ray, touching, touching, close).reach > touching;
    // The gauge of their difference is convex along that line, so Newton's method from outside
    // never steps in.
    Real distance = 2 * (a.outer + b.outer) / norm(offset);
    Mask<Real> open = hit;
    for (int step = 0; step < 20 && any(open); ++step) {
      const auto exit =
          cast_ray(pair, a, b, turn, ray + distance * offset, Real{}, splat<Real>(1e100), open);
      const Real next = (exit.support - dot(exit.normal, ray)) / dot(exit.normal, offset);
      open = open && next > 0.0 && next < distance * (1 - 1e-10);
      distance = open ? next : distance;
    }
    return hit ? distance : Real{};
  }
};

/// A union of balls.
struct BallsContact {
  template <Numeric Real, int Dim>
  ETR_KERNEL static Real clear(Pair<Dim> pair, const Mat<Real, Dim>& turn,
                               const Vec<Real, Dim>& offset, Real dilation, Mask<Real> near) {
    const Real square = dot(offset, offset);
    const Real inverse_square = 1.0 / square;
    for (const BodyPart<Dim>& b : pair.other.parts) {
      const Vec<Real, Dim> turned = turn * b.centre;
      Vec<Real, Dim> centre = turned + dilation * offset;
      const double reach = pair.own.reach + b.radius;
      if (!any(near && dot(centre, centre) < reach * reach)) continue;
      for (const BodyPart<Dim>& a : pair.own.parts) {
        const Vec<Real, Dim> between = centre - a.centre;
        const double touching = touching_distance(a, b);
        const Real depth = touching * touching - dot(between, between);
        if (!any(depth > 1e-13)) continue;
        const Real along = dot(between, offset);
        const Real exit =
            (square_root(magnitude(along * along + square * depth)) - along) * inverse_square;
        dilation = near && depth > 1e-13 ? dilation + exit : dilation;
        centre = turned + dilation * offset;
      }
    }
    return dilation;
  }

  template <Numeric Real, int Dim>
  ETR_KERNEL static Real gap(Pair<Dim> pair, Relation /*relation*/, const Mat<Real, Dim>& turn,
                             const Vec<Real, Dim>& offset, Mask<Real> /*near*/) {
    Real least = splat<Real>(1);
    for (const BodyPart<Dim>& b : pair.other.parts) {
      const Vec<Real, Dim> centre = turn * b.centre + offset;
      for (const BodyPart<Dim>& a : pair.own.parts) {
        const Vec<Real, Dim> between = centre - a.centre;
        least = smaller(norm(between) - touching_distance(a, b), least);
      }
    }
    return least;
  }
};

/// One convex part. The gauge is that of its Minkowski difference with the neighbour.
struct ConvexContact {
  /// Whether that difference is known beforehand. If not, a ray must be cast.
  template <int Dim>
  ETR_INLINE static bool has_facets(const Body<Dim>& body, Relation relation) {
    return relation != Relation::turned && !body.inverse_facets.empty();
  }

  template <Numeric Real, int Dim>
  ETR_INLINE static Real gauge(const Body<Dim>& body, Relation relation,
                               const Vec<Real, Dim>& offset) {
    Real largest{};
    if (relation == Relation::translate) {
      for (const Facet<Dim>& facet : body.translate_facets)
        largest = larger(magnitude(dot(offset, facet.normal)) * facet.inverse_support, largest);
    } else {
      for (const Facet<Dim>& facet : body.inverse_facets)
        largest = larger(dot(offset, facet.normal) * facet.inverse_support, largest);
    }
    return largest;
  }

  /// eq:dist
  template <Numeric Real, int Dim>
  ETR_KERNEL static Real gap(Pair<Dim> pair, Relation relation, const Mat<Real, Dim>& turn,
                             const Vec<Real, Dim>& offset, Mask<Real> near) {
    const Body<Dim>& body = pair.own;
    if (!has_facets(body, relation)) return PartsContact::gap(pair, relation, turn, offset, near);
    const bool two_sided = relation == Relation::translate;
    Real widest = splat<Real>(-2);
    for (const Facet<Dim>& facet : two_sided ? body.translate_facets : body.inverse_facets) {
      const Real height = dot(offset, facet.normal);
      widest = larger((two_sided ? magnitude(height) : height) - facet.support, widest);
    }
    return widest;
  }
};

}  // namespace etr::detail
