// The Gibbs sampler of the eMvM distribution, vectorised across chains.
#pragma once

#include <concepts>

#include "etr/backend/threads.hpp"
#include "etr/torus/distribution.hpp"
#include "etr/torus/generalised_von_mises.hpp"
#include "etr/torus/von_mises.hpp"

namespace etr {

/// Moves each row of `chains` to a draw from the distribution.
template <class T>
concept Sampler = requires(const T& sampler, const TorusDistribution& distribution,
                           RandomStream stream, TorusPoints& chains, int threads) {
  sampler.advance(distribution, stream, chains, threads);
};

namespace detail {

/// Draws angle j of a block of chains from its conditional (eq:ted2), or, if `alone`, as though
/// there were no interactions.
inline void redraw_angle(const TorusDistribution& distribution, bool alone, Index j,
                         const RandomStream& stream, TorusPoints& chains, Index first,
                         Index count) {
  const Index n = distribution.dimension();
  const Eigen::MatrixXd& coupling = distribution.interaction;
  // NOLINTBEGIN(cppcoreguidelines-pro-type-member-init): written before they are read
  BlockOf<double> along_cos;
  BlockOf<double> along_sin;
  BlockOf<double> kappa;
  // NOLINTEND(cppcoreguidelines-pro-type-member-init)
  for (Index i = 0; i < count; i += lane_count) {
    Lanes a{};
    Lanes b{};
    for (Index k = 0; !alone && k < n; ++k) {
      if (k == j) continue;
      const auto c = load<Lanes>(&chains(first + i, k), count - i);
      const auto s = load<Lanes>(&chains(first + i, n + k), count - i);
      a += coupling(k, j) * c + coupling(n + k, j) * s;
      b += coupling(k, n + j) * c + coupling(n + k, n + j) * s;
    }
    // The tiny term gives a direction to a conditional that has none.
    a = 2.0 * a + distribution.eta[j] + 1e-150;
    b = 2.0 * b + distribution.eta[n + j];
    store(a, &along_cos[i]);
    store(b, &along_sin[i]);
    store(square_root(a * a + b * b), &kappa[i]);
  }

  double* const cosines = &chains(first, j);
  double* const sines = &chains(first, n + j);
  const double second_cos = alone ? 0 : (coupling(j, j) - coupling(n + j, n + j)) / 2;
  const double second_sin = alone ? 0 : coupling(j, n + j);
  if (second_cos != 0 || second_sin != 0) {
    for (Index i = 0; i < count; ++i) {
      const GeneralisedVonMises conditional{along_cos[i], along_sin[i], second_cos, second_sin};
      const Phasor<double> angle = conditional.draw(stream.split(first + i));
      cosines[i] = angle.cos;
      sines[i] = angle.sin;
    }
    return;
  }

  draw_von_mises(stream, first, count, kappa.data(), cosines, sines);
  for (Index i = 0; i < count; i += lane_count) {
    const Lanes inverse = 1.0 / load<Lanes>(&kappa[i]);
    const Lanes a = load<Lanes>(&along_cos[i]) * inverse;
    const Lanes b = load<Lanes>(&along_sin[i]) * inverse;
    const auto c = load<Lanes>(cosines + i, count - i);
    const auto s = load<Lanes>(sines + i, count - i);
    store(a * c - b * s, cosines + i, count - i);
    store(b * c + a * s, sines + i, count - i);
  }
}

}  // namespace detail

/// Independent angles are drawn exactly, in one sweep.
struct GibbsSampler {
  int sweeps = 3;
  bool keep_chains = true;  ///< Otherwise each call starts from independent angles.

  void advance(const TorusDistribution& distribution, const RandomStream& stream,
               TorusPoints& chains, int threads = 1) const {
    detail::require(sweeps >= 1, "sweeps is ", sweeps, ", but must be at least 1");
    const Index n = distribution.dimension();
    const int first_sweep = keep_chains && distribution.coupled() ? 1 : 0;
    const int last_sweep = distribution.coupled() ? sweeps : 0;
    detail::parallel_blocks(chains.rows(), detail::draw_block, threads, [&](Index row, Index rows) {
      for (int sweep = first_sweep; sweep <= last_sweep; ++sweep) {
        for (Index j = 0; j < n; ++j) {
          detail::redraw_angle(distribution, sweep == 0, j, stream.split(sweep * n + j), chains,
                               row, rows);
        }
      }
    });
  }
};

/// Draws `count` points, each from a chain of its own that starts from independent angles.
template <Sampler S = GibbsSampler>
TorusPoints sample(const TorusDistribution& distribution, Index count, std::uint64_t seed = 0,
                   const S& sampler = GibbsSampler{.sweeps = 100}) {
  distribution.validate();
  detail::require(count >= 0, "the number of samples is ", count);
  TorusPoints chains(count, distribution.eta.size());
  GibbsSampler{}.advance({distribution.eta}, RandomStream(seed).split(0), chains);
  sampler.advance(distribution, RandomStream(seed).split(1), chains, 1);
  return chains;
}

}  // namespace etr
