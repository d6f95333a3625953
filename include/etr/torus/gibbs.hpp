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

/// A block of chains, held in vectors while they are swept.
class ChainBlock {
 public:
  ChainBlock(const TorusPoints& chains, Index first, Index count)
      : n_(chains.cols() / 2),
        first_(first),
        count_(count),
        vectors_((count + lane_count - 1) / lane_count),
        state_(chains.cols() * vectors_) {
    for (Index j = 0; j < 2 * n_; ++j) {
      for (Index k = 0; k < vectors_; ++k)
        at(k, j) = load<Lanes>(&chains(first + k * lane_count, j), count - k * lane_count);
    }
  }

  void write_to(TorusPoints& chains) {
    for (Index j = 0; j < 2 * n_; ++j) {
      for (Index k = 0; k < vectors_; ++k)
        store(at(k, j), &chains(first_ + k * lane_count, j), count_ - k * lane_count);
    }
  }

  /// Draws angle j from its conditional (eq:ted2), or, if `alone`, as though nothing interacted.
  void redraw(const TorusDistribution& distribution, bool alone, Index j,
              const RandomStream& stream) {
    // Not initialised, for speed: each entry is written before it is read.
    std::array<DrawBlock, 5> blocks;
    auto& [along_cos, along_sin, kappa, cosines, sines] = blocks;
    const Eigen::MatrixXd& coupling = distribution.interaction;
    for (Index k = 0; k < vectors_; ++k) {
      // The tiny term gives a direction to a conditional that has none.
      along_cos[k] = splat<Lanes>(distribution.eta[j] + 1e-150);
      along_sin[k] = splat<Lanes>(distribution.eta[n_ + j]);
    }
    if (!alone) add_field(coupling, j, along_cos, along_sin);
    const double second_cos = alone ? 0 : (coupling(j, j) - coupling(n_ + j, n_ + j)) / 2;
    const double second_sin = alone ? 0 : coupling(j, n_ + j);
    if (second_cos != 0 || second_sin != 0) {
      for (Index i = 0; i < count_; ++i) {
        const auto [k, lane] = std::div(i, Index{lane_count});
        const GeneralisedVonMises conditional{along_cos[k][lane], along_sin[k][lane], second_cos,
                                              second_sin};
        const Phasor<double> angle = conditional.draw(stream.split(first_ + i));
        at(k, j)[lane] = angle.cos;
        at(k, n_ + j)[lane] = angle.sin;
      }
      return;
    }
    for (Index k = 0; k < vectors_; ++k) {
      const Lanes square = along_cos[k] * along_cos[k] + along_sin[k] * along_sin[k];
      const Lanes inverse = inverse_root(square);
      kappa[k] = square * inverse;
      along_cos[k] *= inverse;
      along_sin[k] *= inverse;
    }
    draw_von_mises(stream, first_, vectors_, kappa, cosines, sines);
    for (Index k = 0; k < vectors_; ++k) {
      at(k, j) = along_cos[k] * cosines[k] - along_sin[k] * sines[k];
      at(k, n_ + j) = along_sin[k] * cosines[k] + along_cos[k] * sines[k];
    }
  }

 private:
  Lanes& at(Index vector, Index column) { return state_[column * vectors_ + vector]; }

  /// Adds the two rows of 2 E v that belong to angle j, without that angle's own part.
  void add_field(const Eigen::MatrixXd& coupling, Index j, DrawBlock& along_cos,
                 DrawBlock& along_sin) {
    for (Index i = 0; i < n_; ++i) {
      if (i == j) continue;
      const std::array block{2 * coupling(i, j), 2 * coupling(n_ + i, j), 2 * coupling(i, n_ + j),
                             2 * coupling(n_ + i, n_ + j)};
      const Lanes* const cosines = &at(0, i);
      const Lanes* const sines = &at(0, n_ + i);
      for (Index k = 0, count = vectors_; k < count; ++k) {
        const Lanes c = cosines[k];
        const Lanes s = sines[k];
        along_cos[k] = along_cos[k] + block[0] * c + block[1] * s;
        along_sin[k] = along_sin[k] + block[2] * c + block[3] * s;
      }
    }
  }

  Index n_;
  Index first_;
  Index count_;
  Index vectors_;
  std::vector<Lanes> state_;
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
    detail::parallel_blocks(chains.rows(), detail::draw_block, threads, [&](Index row, Index rows) {
      detail::ChainBlock block(chains, row, rows);
      for (int sweep = first_sweep; sweep <= last_sweep; ++sweep) {
        for (Index j = 0; j < n; ++j)
          block.redraw(distribution, sweep == 0, j, stream.split(sweep * n + j));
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
  TorusPoints chains = detail::zeros(count, distribution.eta.size());
  GibbsSampler{}.advance({distribution.eta}, RandomStream(seed).split(0), chains);
  sampler.advance(distribution, RandomStream(seed).split(1), chains, 1);
  return chains;
}

}  // namespace etr
