// The arithmetic of one candidate, shared by SIMD lanes, plain doubles and CUDA threads.
#pragma once

#include "etr/geometry/contact/lattice_walk.hpp"
#include "etr/geometry/contact/models.hpp"
#include "etr/geometry/contact/ray_queue.hpp"
#include "etr/packing/objective/candidate.hpp"

namespace etr::detail {

/// An operation with all its lattice translations. By symmetry only the first copy is checked, and
/// against only one of each coset and its inverse.
template <int Dim>
struct Coset {
  Linear<Dim> linear;  // on fractional coordinates
  Point<Dim> shift;
  Linear<Dim> cartesian;
  Relation relation;
  bool identity;
  bool own_inverse;
};

template <int Dim>
struct Scene {
  Layout<Dim> layout;
  Body<Dim> body;
  std::span<const Coset<Dim>> cosets;
  double filled;          // the volume of the copies in a cell
  double least_dilation;  // of a cell of volume 1, at which the density would be 1
};

/// Copies on one site never come apart. They get this dilation.
inline constexpr double hopeless_dilation = 1e6;

/// How a coset's copies are turned, in the frame of the first.
template <Numeric Real, int Dim>
ETR_OUTLINE void find_turn(const Coset<Dim>& coset, const Mat<Real, Dim>& rotation,
                           Mat<Real, Dim>& turn) {
  ETR_UNROLL
  for (int j = 0; j < Dim; ++j) turn[j] = transposed_times(rotation, coset.cartesian * rotation[j]);
}

/// Two bodies in ellipsoids S and Q S Q^T can meet only where x . (S + Q S Q^T)^-1 x <= 2. The
/// metric doubles that, so that the radius is 2, as for circumscribed balls.
template <Numeric Real, int Dim>
ETR_OUTLINE LatticeWalk<Real, Dim> slender_walk(const Linear<Dim>& spread,
                                                const Mat<Real, Dim>& turn,
                                                const Mat<Real, Dim>& basis) {
  Mat<Real, Dim> sum{};
  for (int j = 0; j < Dim; ++j) {
    Vec<Real, Dim> row{};
    for (int k = 0; k < Dim; ++k) row[k] = turn[k][j];
    sum[j] = turn * (spread * row) + spread[j];
  }
  const Mat<Real, Dim> adjugate = cofactors(sum);
  const Real factor = 2.0 / dot(sum[0], adjugate[0]);
  Mat<Real, Dim> weighted{};
  for (int j = 0; j < Dim; ++j) weighted[j] = factor * (adjugate * basis[j]);
  return {basis, weighted};
}

/// Calls visit(coset, turn, x, offset, near) for each neighbour whose centre is near enough in some
/// lane. Its offset is x in fractional coordinates, and `offset` in the body's frame. turn() says
/// how it is turned, which is worked out only on request.
template <Numeric Real, int Dim, std::copy_constructible Visit>
ETR_INLINE void for_each_near(const Scene<Dim>& scene, const Candidate<Real, Dim>& candidate,
                              const Real& radius_squared, const Visit& visit) {
  Mat<Real, Dim> basis{};
  ETR_UNROLL
  for (int j = 0; j < Dim; ++j)
    basis[j] = transposed_times(candidate.rotation, candidate.lattice[j]);
  LatticeWalk<Real, Dim> walk(basis, basis);
  for (const Coset<Dim>& coset : scene.cosets) {
    // Not initialised, for speed: it is written before it is read.
    Mat<Real, Dim> known;
    bool is_known = false;
    const auto turn = [&]() -> const Mat<Real, Dim>& {
      if (!is_known) find_turn(coset, candidate.rotation, known);
      is_known = true;
      return known;
    };
    if (scene.body.slender) walk = slender_walk(scene.body.spread, turn(), basis);
    const auto shift = coset.linear * candidate.position - candidate.position + coset.shift;
    walk.for_each(
        shift, coset.identity, radius_squared,
        [&](const Vec<Real, Dim>& x, Mask<Real> near) { visit(coset, turn, x, basis * x, near); });
  }
}

/// The least dilation of the lattice, from `least` up, at which no copies overlap. A lane is
/// left alone once it has passed `cutoff`.
template <class Contact, Numeric Real, int Dim>
  requires Interlocking<Contact, Dim>
ETR_OUTLINE Real contact_dilation(const Scene<Dim>& scene, const Candidate<Real, Dim>& candidate,
                                  double least, double cutoff) {
  Real dilation = splat<Real>(least);
  Mask<Real> open = dilation < cutoff;
  const auto radius_for = [&] { return open ? 4.0 / (dilation * dilation) : Real{}; };
  while (any(open)) {
    const Real before = dilation;
    Real radius_squared = radius_for();
    for_each_near(scene, candidate, radius_squared,
                  [&](const Coset<Dim>&, const auto& turn, const Vec<Real, Dim>&,
                      const Vec<Real, Dim>& offset, Mask<Real> near) {
                    dilation = Contact::clear(scene.body, turn(), offset, dilation, near);
                    const Mask<Real> apart =
                        dot(offset, offset) > 1e-20 && dilation < hopeless_dilation;
                    dilation = apart || !near ? dilation : splat<Real>(hopeless_dilation);
                    open = open && dilation < cutoff;
                    radius_squared = radius_for();
                  });
    open = open && dilation > before;
  }
  return dilation;
}

/// For a convex body one walk is enough. It keeps the inverse of the dilation, to spare divisions.
template <class Contact, Numeric Real, int Dim>
  requires Gauged<Contact, Dim>
ETR_OUTLINE Real contact_dilation(const Scene<Dim>& scene, const Candidate<Real, Dim>& candidate,
                                  double least, double cutoff) {
  const double closed = 1 / cutoff;
  Real gauge = splat<Real>(1 / least);
  const auto radius_for = [&] { return gauge > closed ? 4.0 * gauge * gauge : Real{}; };
  Real radius_squared = radius_for();
  RayQueue<Real, Dim> rays;
  for_each_near(scene, candidate, radius_squared,
                [&](const Coset<Dim>& coset, const auto& turn, const Vec<Real, Dim>&,
                    const Vec<Real, Dim>& offset, Mask<Real> near) {
                  if (Contact::has_facets(scene.body, coset.relation)) {
                    const Real own = Contact::gauge(scene.body, coset.relation, offset);
                    gauge = near ? smaller(own, gauge) : gauge;
                  } else {
                    rays.push(scene.body, turn(), offset, near, gauge);
                  }
                  radius_squared = radius_for();
                });
  rays.flush(scene.body, gauge);
  return larger(1.0 / larger(gauge, splat<Real>(1 / hopeless_dilation)), splat<Real>(least));
}

/// Minus eq:distPack: positive where copies overlap. A cell too small for its copies is not walked,
/// and ranks below all others.
template <class Contact, Numeric Real, int Dim>
  requires ContactModel<Contact, Dim>
ETR_OUTLINE Real overlap_depth(const Scene<Dim>& scene, const Candidate<Real, Dim>& candidate) {
  const Real room = determinant(candidate.lattice) / scene.filled;
  Real depth = splat<Real>(-1);
  for_each_near(scene, candidate, room > 0.5 ? splat<Real>(4) : Real{},
                [&](const Coset<Dim>& coset, const auto& turn, const Vec<Real, Dim>&,
                    const Vec<Real, Dim>& offset, Mask<Real> near) {
                  const Real own = -Contact::gap(scene.body, coset.relation, turn(), offset, near);
                  depth = near ? larger(own, depth) : depth;
                });
  return room > 0.5 ? depth : 3.0 - room;
}

/// A batch in structure-of-arrays form: variable j of candidate i is points[i + j * stride].
struct BatchView {
  const double* points;
  std::ptrdiff_t stride;
  double* densities;
  double* overlaps;  // only if the layout has lengths
};

/// Evaluates candidate `first`, and with lanes those after it, up to `end`.
template <class Contact, Numeric Real, int Dim>
  requires ContactModel<Contact, Dim>
ETR_KERNEL void evaluate_candidates(const Scene<Dim>& scene, const BatchView& batch,
                                    std::ptrdiff_t first, std::ptrdiff_t end, double cutoff) {
  const std::ptrdiff_t count = end - first;
  VariableReader<Real> reader{batch.points + first, batch.stride, count};
  const Candidate<Real, Dim> candidate = read_candidate(scene.layout, reader);
  if (scene.layout.lengths) {
    store(scene.filled / magnitude(determinant(candidate.lattice)), batch.densities + first, count);
    store(overlap_depth<Contact>(scene, candidate), batch.overlaps + first, count);
  } else {
    const Real side = contact_dilation<Contact>(scene, candidate, scene.least_dilation, cutoff);
    store(scene.filled / (Dim == 2 ? side * side : side * side * side), batch.densities + first,
          count);
  }
}

enum class ContactKind : std::uint8_t { convex, balls, parts };

/// Calls work(model) with the contact model of that kind.
template <std::invocable<ConvexContact> Work>
decltype(auto) with_contact_model(ContactKind kind, const Work& work) {
  if (kind == ContactKind::convex) return work(ConvexContact{});
  if (kind == ContactKind::balls) return work(BallsContact{});
  return work(PartsContact{});
}

}  // namespace etr::detail
