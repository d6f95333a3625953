// The reference for FastMisfit: every operation, in double precision.
#pragma once

#include <numeric>

#include "etr/diffraction/misfit/terms.hpp"
#include "etr/diffraction/structure_factors.hpp"

namespace etr::detail {

inline double plain_misfit(const MisfitTerms& terms, const Cloud<3>& positions,
                           std::span<const float> scales) {
  const std::size_t count = terms.indices.size();
  std::vector<double> intensities;
  for (std::size_t h = 0; h < count; ++h) {
    std::complex<double> sum = 0;
    for (std::size_t k = 0; k < positions.size(); ++k)
      sum += terms.form_factors[terms.kinds[k]][h] *
             phase_sum(terms.indices[h], positions[k], terms.operations);
    intensities.push_back(scales[h] * std::norm(sum));
  }
  double product = 0;
  double square = 0;
  for (std::size_t j = 0; j < count; ++j) {
    product += terms.observed[j] * intensities[j];
    for (std::size_t i = 0; i < count; ++i)
      square += intensities[i] * terms.overlaps[j * count + i] * intensities[j];
  }
  for (const std::vector<double>& row : terms.background)
    square -= std::pow(std::inner_product(row.begin(), row.end(), intensities.begin(), 0.0), 2);
  return 1 - product * product / square;
}

}  // namespace etr::detail
