// The Gibbs sampler as a kernel, for the paper's method, which spends most of its time there.
#pragma once

#include "etr/torus/gibbs.hpp"

namespace etr::detail {

struct KernelSampler {
  GibbsSampler sampler;

  ETR_DISPATCHED ETR_API void advance(const TorusDistribution& distribution,
                                      const RandomStream& stream, TorusPoints& chains,
                                      int threads) const;
};

#ifdef ETR_DEFINE_KERNELS

ETR_API void KernelSampler::advance(const TorusDistribution& distribution,
                                    const RandomStream& stream, TorusPoints& chains,
                                    int threads) const {
  sampler.advance(distribution, stream, chains, threads);
}

#endif

}  // namespace etr::detail
