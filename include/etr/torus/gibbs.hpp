// The Gibbs sampler of the eMvM distribution, vectorised across chains.
#pragma once

#include <concepts>
#include <vector>

#include "etr/backend/threads.hpp"
#include "etr/torus/distribution.hpp"
#include "etr/torus/generalised_von_mises.hpp"
#include "etr/torus/von_mises_draws.hpp"

namespace etr {

/// Moves each row of `chains` to a draw from the distribution.
template <class T>
concept Sampler = requires(const T& sampler, const TorusDistribution& distribution,
                           RandomStream stream, TorusPoints& chains,
                           int threads) { sampler.advance(distribution, stream, chains, threads); };

namespace detail {

/// A block of chains, held in vectors while they are swept. Each has its own random numbers.
class ChainBlock {
 public:
  ChainBlock(const TorusPoints& chains, Index first, Index count, const RandomStream& stream)
      : n_(chains.cols() / 2),
        first_(first),
        count_(count),
        vectors_((count + lane_count - 1) / lane_count),
        state_(n_ * vectors_ + tile) {
    seed_lanes(stream, first, vectors_, generators_);
    for (Index j = 0; j < n_; ++j) {
      for (Index i = 0; i < count; i += lane_count) {
        at(i / lane_count, j) = {load<Lanes>(&chains(first + i, j), count - i),
                                 load<Lanes>(&chains(first + i, n_ + j), count - i)};
      }
    }
  }

  void write_to(TorusPoints& chains) {
    for (Index j = 0; j < n_; ++j) {
      for (Index i = 0; i < count_; i += lane_count) {
        store(at(i / lane_count, j).cos, &chains(first_ + i, j), count_ - i);
        store(at(i / lane_count, j).sin, &chains(first_ + i, n_ + j), count_ - i);
      }
    }
  }

  /// Draws angle j from its conditional (eq:ted2), or, if `alone`, as though nothing interacted.
  void redraw(const TorusDistribution& distribution, bool alone, Index j) {
    // Not initialised, for speed: each entry is written before it is read.
    PerVector<Phasor<Lanes>> fields;
    PerVector<Lanes> kappa;
    PerVector<Phasor<Lanes>> angles;
    const Eigen::MatrixXd& coupling = distribution.interaction;
    find_fields(distribution, alone ? 0 : n_, j, fields);
    const double second_cos = alone ? 0 : (coupling(j, j) - coupling(n_ + j, n_ + j)) / 2;
    const double second_sin = alone ? 0 : coupling(j, n_ + j);
    if (second_cos != 0 || second_sin != 0) return redraw_full(j, fields, second_cos, second_sin);
    for (Index k = 0; k < vectors_; ++k) {
      auto& [c, s] = fields[k];
      const Lanes inverse = inverse_root(c * c + s * s);
      kappa[k] = (c * c + s * s) * inverse;
      c *= inverse;
      s *= inverse;
    }
    draw_von_mises(vectors_, generators_, kappa, angles);
    for (Index k = 0; k < vectors_; ++k) {
      const auto& [c, s] = fields[k];
      at(k, j) = {c * angles[k].cos - s * angles[k].sin, s * angles[k].cos + c * angles[k].sin};
    }
  }

 private:
  static constexpr Index tile = 4;  // vectors whose sums share the registers
  static_assert(draw_block % (tile * lane_count) == 0);

  Phasor<Lanes>& at(Index vector, Index angle) { return state_[angle * vectors_ + vector]; }

  /// The two rows of eta + 2 E v that belong to angle j, from the first `others` angles but j.
  void find_fields(const TorusDistribution& distribution, Index others, Index j,
                   PerVector<Phasor<Lanes>>& fields) {
    const Eigen::MatrixXd& coupling = distribution.interaction;
    for (Index k = 0; k < vectors_; k += tile) {
      std::array<Lanes, tile> cosines{};
      std::array<Lanes, tile> sines{};
      for (Index i = 0; i < others; ++i) {
        if (i == j) continue;
        ETR_UNROLL
        for (Index t = 0; t < tile; ++t) {
          const auto& [c, s] = at(k + t, i);
          cosines[t] = cosines[t] + coupling(i, j) * c + coupling(n_ + i, j) * s;
          sines[t] = sines[t] + coupling(i, n_ + j) * c + coupling(n_ + i, n_ + j) * s;
        }
      }
      ETR_UNROLL
      for (Index t = 0; t < tile; ++t) {
        // The tiny term gives a direction to a conditional that has none.
        fields[k + t] = {2.0 * cosines[t] + (distribution.eta[j] + 1e-150),
                         2.0 * sines[t] + distribution.eta[n_ + j]};
      }
    }
  }

  void redraw_full(Index j, const PerVector<Phasor<Lanes>>& fields, double second_cos,
                   double second_sin) {
    for (Index k = 0; k < vectors_; ++k) {
      const LaneBits seeds = generators_[k]();
      for (int lane = 0; lane < std::min<Index>(lane_count, count_ - k * lane_count); ++lane) {
        const GeneralisedVonMises conditional{fields[k].cos[lane], fields[k].sin[lane], second_cos,
                                              second_sin};
        const Phasor<double> angle = conditional.draw(RandomStream(seeds[lane]));
        at(k, j).cos[lane] = angle.cos;
        at(k, j).sin[lane] = angle.sin;
      }
    }
  }

  PerVector<Generator<LaneBits>> generators_;
  Index n_;
  Index first_;
  Index count_;
  Index vectors_;
  std::vector<Phasor<Lanes>> state_;
};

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
    // Blocks of one size, in whole vectors, so that threads finish together.
    const Index blocks = chains.rows() / detail::draw_block + 1;
    const Index size = (chains.rows() / blocks / detail::lane_count + 1) * detail::lane_count;
    detail::parallel_blocks(chains.rows(), size, threads, [&](Index row, Index rows) {
      detail::ChainBlock block(chains, row, rows, stream);
      for (int sweep = first_sweep; sweep <= last_sweep; ++sweep) {
        for (Index j = 0; j < n; ++j) block.redraw(distribution, sweep == 0, j);
      }
      block.write_to(chains);
    });
  }
};

/// Draws `count` points, each from a chain of its own that starts from independent angles.
template <Sampler S = GibbsSampler>
TorusPoints sample(const TorusDistribution& distribution, Index count, std::uint64_t seed = 0,
                   const S& sampler = GibbsSampler{.sweeps = 100}) {
  distribution.validate();
  detail::require(count >= 0, "the number of samples is ", count);
  TorusPoints chains = TorusPoints::Zero(count, distribution.eta.size());
  GibbsSampler{}.advance({distribution.eta}, RandomStream(seed).split(0), chains);
  sampler.advance(distribution, RandomStream(seed).split(1), chains, 1);
  return chains;
}

}  // namespace etr
