// The bodies and the group as the kernels see them, and the walk over each body's neighbours.
#pragma once

#include "etr/geometry/contact/body.hpp"
#include "etr/geometry/contact/lattice_walk.hpp"
#include "etr/packing/objective/candidate.hpp"

namespace etr::detail {

/// An operation with all its lattice translations.
template <int Dim>
struct Coset {
  Linear<Dim> linear;  // on fractional coordinates
  Point<Dim> shift;
  Linear<Dim> cartesian;
  Relation relation;
  bool identity;
  bool own_inverse;
};

/// By symmetry only the first copy of each body is checked: against the copies of later bodies, and
/// against its own in only one of each coset and its inverse.
template <int Dim>
struct Scene {
  Layout<Dim> layout;
  std::span<const Body<Dim>> kinds;
  std::span<const int> kind_of;
  std::span<const Coset<Dim>> cosets;
  std::size_t own_cosets;  // the first so many hold one of each coset and its inverse
  double filled;           // the volume of the copies in a cell
  double least_dilation;   // of a cell of volume 1, at which the density would be 1
  double margin = 0;       // bodies count as near when they are this much farther apart
  int only = -1;           // if not negative, the one body whose neighbours matter
};

/// The first copy of a body, and a coset's copies of the same body or a later one.
template <int Dim>
struct Meeting {
  std::array<int, 2> bodies;
  Pair<Dim> pair;
  const Coset<Dim>& coset;
  Relation relation;
};

/// How a coset's copies of the other body are turned, in the frame of the first.
template <Numeric Real, int Dim>
ETR_OUTLINE void find_turn(const Coset<Dim>& coset, const Mat<Real, Dim>& own,
                           const Mat<Real, Dim>& other, Mat<Real, Dim>& turn) {
  ETR_UNROLL
  for (int j = 0; j < Dim; ++j) turn[j] = transposed_times(own, coset.cartesian * other[j]);
}

/// Two bodies in ellipsoids S and Q T Q^T can meet only where x . (S + Q T Q^T)^-1 x <= 2. The
/// metric doubles that, so that the radius is 2.
template <Numeric Real, int Dim>
ETR_OUTLINE LatticeWalk<Real, Dim> slender_walk(Pair<Dim> pair, const Mat<Real, Dim>& turn,
                                                const Mat<Real, Dim>& basis) {
  Mat<Real, Dim> sum{};
  for (int j = 0; j < Dim; ++j) {
    Vec<Real, Dim> row{};
    for (int k = 0; k < Dim; ++k) row[k] = turn[k][j];
    sum[j] = turn * (pair.other.spread * row) + pair.own.spread[j];
  }
  const Mat<Real, Dim> adjugate = cofactors(sum);
  const Real factor = 2.0 / dot(sum[0], adjugate[0]);
  Mat<Real, Dim> weighted{};
  for (int j = 0; j < Dim; ++j) weighted[j] = factor * (adjugate * basis[j]);
  return {basis, weighted};
}

/// Makes the walk take the length `reach` for 2, in place of `before`. That is 0 after a slender
/// pair, whose walks have metrics of their own.
template <Numeric Real, int Dim>
ETR_INLINE void rescale_walk(LatticeWalk<Real, Dim>& walk, const Mat<Real, Dim>& lattice,
                             double before, double reach) {
  if (reach == before || reach == 0) return;
  if (before == 0) walk = LatticeWalk<Real, Dim>(lattice, lattice);
  const double ratio = (before == 0 ? 2 : before) / reach;
  walk.rescale(ratio * ratio);
}

/// for_each_near(), for one meeting. `basis` is the lattice in its first body's frame.
template <bool Fixed, Numeric Real, int Dim, std::copy_constructible Visit>
ETR_INLINE void for_each_met(const Meeting<Dim>& meeting, const Candidate<Real, Dim>& candidate,
                             const Mat<Real, Dim>& basis, LatticeWalk<Real, Dim>& walk,
                             double margin, const Real& radius_squared, const Visit& visit) {
  const Site<Real, Dim>& own = candidate.sites[meeting.bodies[0]];
  const Site<Real, Dim>& other = candidate.sites[meeting.bodies[1]];
  const Coset<Dim>& coset = meeting.coset;
  // Not initialised, for speed: it is written before it is read.
  Mat<Real, Dim> known;
  bool is_known = false;
  const auto turn = [&]() -> const Mat<Real, Dim>& {
    if (!is_known) find_turn(coset, own.rotation, other.rotation, known);
    is_known = true;
    return known;
  };
  if (meeting.pair.slender()) walk = slender_walk(meeting.pair, turn(), basis);
  const auto shift = coset.linear * other.position - own.position + coset.shift;
  const bool half = &own == &other && coset.identity;
  const auto meet = [&](const Vec<Real, Dim>& x, Mask<Real> near) {
    visit(meeting, turn, x, basis * x, near);
  };
  if constexpr (Fixed) {
    if (meeting.pair.slender()) {
      Slabs<Dim> slabs;
      find_slabs(meeting.pair, turn(), basis, margin, slabs);
      return walk.for_each_within(slabs, shift, half, radius_squared, meet);
    }
  }
  walk.for_each(shift, half, radius_squared, meet);
}

/// Calls visit(meeting, turn, x, offset, near) for each neighbour whose centre is near enough in
/// some lane, where a radius of 2 is just enough for the two to touch. Its offset is x in
/// fractional coordinates, and `offset` in the body's frame. turn() says how it is turned, which is
/// worked out only on request. `Fixed` promises that the lattice is not being dilated, which spares
/// most neighbours of a slender body.
template <bool Fixed = false, Numeric Real, int Dim, std::copy_constructible Visit>
ETR_INLINE void for_each_near(const Scene<Dim>& scene, const Candidate<Real, Dim>& candidate,
                              const Real& radius_squared, const Visit& visit) {
  LatticeWalk<Real, Dim> walk(candidate.lattice, candidate.lattice);
  double walk_reach = 2;  // the length that the walk takes for 2
  for (int a = 0; a < scene.layout.bodies; ++a) {
    Mat<Real, Dim> basis{};
    ETR_UNROLL
    for (int j = 0; j < Dim; ++j)
      basis[j] = transposed_times(candidate.sites[a].rotation, candidate.lattice[j]);
    for (int b = a; b < scene.layout.bodies; ++b) {
      if (scene.only >= 0 && scene.only != a && scene.only != b) continue;
      const Pair<Dim> pair{scene.kinds[scene.kind_of[a]], scene.kinds[scene.kind_of[b]]};
      const double reach = pair.slender() ? 0 : pair.own.reach + pair.other.reach + scene.margin;
      rescale_walk(walk, candidate.lattice, walk_reach, reach);
      walk_reach = reach;
      for (const Coset<Dim>& coset :
           scene.cosets.first(a == b ? scene.own_cosets : scene.cosets.size())) {
        const Meeting<Dim> meeting{{a, b}, pair, coset, a == b ? coset.relation : Relation::turned};
        for_each_met<Fixed>(meeting, candidate, basis, walk, scene.margin, radius_squared, visit);
      }
    }
  }
}

}  // namespace etr::detail
