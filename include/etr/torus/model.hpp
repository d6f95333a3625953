// The submodels of the eMvM family.
#pragma once

#include <cstdint>

#include "etr/torus/distribution.hpp"

namespace etr {

/// Which entries of D may differ from zero.
enum class Model : std::uint8_t {
  independent,  ///< None: 2n parameters.
  sine,         ///< Sines of different angles: n(n + 3) / 2 parameters.
  extended,     ///< All between different angles, as in the paper: 2n^2 parameters.
  full,         ///< Second harmonics too: 2n(n + 1) parameters.
};

inline Index parameter_count(Model model, Index n) {
  if (model == Model::independent) return 2 * n;
  if (model == Model::sine) return n * (n + 3) / 2;
  return model == Model::extended ? 2 * n * n : 2 * n * (n + 1);
}

}  // namespace etr
