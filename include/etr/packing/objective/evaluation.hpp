// The ways into the packing objective's kernel, on this process's threads.
#pragma once

#include <optional>

#include "etr/backend/threads.hpp"
#include "etr/core/index.hpp"
#include "etr/geometry/contact/many_balls.hpp"
#include "etr/packing/objective/kernel.hpp"

namespace etr::detail {

/// Fills in a whole batch. If only the `selected` best densities matter, the rest may come out too
/// high, but stay behind those. With `double` for Real this is the plain reference.
template <Numeric Real, int Dim>
void evaluate_batch_in(const Scene<Dim>& scene, ContactKind kind, const BatchView& batch,
                       std::optional<Index> selected = {}, int threads = 1) {
  static constexpr Index block = 128;
  const Index needed = scene.layout.lengths ? block : selected.value_or(block);
  const bool by_balls = width<Real> > 1 && !scene.layout.lengths && kind == ContactKind::balls &&
                        scene.kinds[0].parts.size() > 4;
  parallel_blocks(batch.stride, block, threads, [&](Index first, Index count) {
    std::array<double, block> leaders{};
    double cutoff = hopeless_dilation;
    for (Index done = 0; done < count; done += by_balls ? 1 : width<Real>) {
      if (done >= needed && done % 8 == 0) {
        std::copy_n(batch.densities + first, done, leaders.begin());
        std::nth_element(leaders.data(), &leaders[done - needed], &leaders[done]);
        cutoff = std::pow(scene.filled / leaders[done - needed], 1.0 / Dim) * (1 + 1e-14);
      }
      if (by_balls) {
        evaluate_candidates<ManyBallsContact, double>(scene, batch, first + done, first + count,
                                                      cutoff);
        continue;
      }
      with_contact_model(kind, [&]<ContactModel<Dim> Contact>(Contact) {
        evaluate_candidates<Contact, Real>(scene, batch, first + done, first + count, cutoff);
      });
    }
  });
}

/// evaluate_batch_in(), with a candidate in each lane.
template <int Dim>
ETR_DISPATCHED void evaluate_batch(const Scene<Dim>& scene, ContactKind kind,
                                   const BatchView& batch, std::optional<Index> selected,
                                   int threads);

/// contact_dilation(), for one candidate.
template <int Dim>
ETR_DISPATCHED double least_dilation(const Scene<Dim>& scene, ContactKind kind,
                                     const Candidate<double, Dim>& candidate, double least,
                                     double cutoff);

#ifdef ETR_DEFINE_KERNELS

template <int Dim>
void evaluate_batch(const Scene<Dim>& scene, ContactKind kind, const BatchView& batch,
                    std::optional<Index> selected, int threads) {
  evaluate_batch_in<Lanes>(scene, kind, batch, selected, threads);
}

template <int Dim>
double least_dilation(const Scene<Dim>& scene, ContactKind kind,
                      const Candidate<double, Dim>& candidate, double least, double cutoff) {
  return with_contact_model(kind, [&]<ContactModel<Dim> Contact>(Contact) {
    using Fast = std::conditional_t<std::same_as<Contact, BallsContact>, ManyBallsContact, Contact>;
    return contact_dilation<Fast>(scene, candidate, least, cutoff);
  });
}

#endif

}  // namespace etr::detail
