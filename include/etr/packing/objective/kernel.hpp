// The arithmetic of one candidate, shared by SIMD lanes, plain doubles and CUDA threads.
#pragma once

#include "etr/geometry/contact/models.hpp"
#include "etr/geometry/contact/ray_queue.hpp"
#include "etr/geometry/limits.hpp"
#include "etr/packing/objective/scene.hpp"

namespace etr::detail {

/// Copies on one site never come apart. They get this dilation.
inline constexpr double hopeless_dilation = 1e6;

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
                  [&](const Meeting<Dim>& meeting, const auto& turn, const Vec<Real, Dim>&,
                      const Vec<Real, Dim>& offset, Mask<Real> near) {
                    dilation = Contact::clear(meeting.pair, turn(), offset, dilation, near);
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

/// For convex bodies one walk is enough. It keeps the inverse of the dilation, to spare divisions.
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
                [&](const Meeting<Dim>& meeting, const auto& turn, const Vec<Real, Dim>&,
                    const Vec<Real, Dim>& offset, Mask<Real> near) {
                  if (Contact::has_facets(meeting.pair.own, meeting.relation)) {
                    const Real own = Contact::gauge(meeting.pair.own, meeting.relation, offset);
                    gauge = near ? smaller(own, gauge) : gauge;
                  } else {
                    rays.push(meeting.pair, turn(), offset, near, gauge);
                  }
                  radius_squared = radius_for();
                });
  rays.flush(gauge);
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
                [&](const Meeting<Dim>& meeting, const auto& turn, const Vec<Real, Dim>&,
                    const Vec<Real, Dim>& offset, Mask<Real> near) {
                  const Real own =
                      -Contact::gap(meeting.pair, meeting.relation, turn(), offset, near);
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
  std::array<Site<Real, Dim>, most_bodies> sites;  // Not initialised, for speed.
  const Candidate<Real, Dim> candidate = read_candidate(scene.layout, reader, sites.data());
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
