// The misfit of a structure: with its scale and the background at their best, the whole profile has
// chi^2 = y'y - (b'I)^2 / I'WI. The misfit is the share of the Pawley fit's gain that it misses.
#pragma once

#include <functional>
#include <span>

#include "etr/core/space.hpp"

namespace etr::detail {

/// Plain vectors, since it goes to the kernels.
struct MisfitTerms {
  Cloud<3> indices;
  /// W is the peaks' overlaps, which are a band, less the square of each background term's row.
  std::vector<double> overlaps;
  std::vector<std::vector<double>> background;
  std::vector<double> observed;  // b, over the root of the Pawley fit's gain
  std::vector<Isometry> operations;
  std::vector<std::vector<double>> form_factors;  // of each kind of atom, at each reflection
  std::vector<int> kinds;                         // of each atom
};

struct MisfitDerivatives {
  Cloud<3> by_position;             // fractional
  std::vector<float> by_log_scale;  // of each reflection, and perhaps longer
  std::vector<float> intensities;   // likewise: without the scales, and in any unit
};

/// From the atoms' fractional coordinates, and a factor on each intensity. It serves one thread.
using MisfitSum =
    std::function<double(const Cloud<3>&, std::span<const float>, MisfitDerivatives&)>;

}  // namespace etr::detail
