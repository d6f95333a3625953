// Form factors and structure factors, plainly and in double precision.
#pragma once

#include <complex>

#include "etr/diffraction/form_factor_table.hpp"
#include "etr/diffraction/reflections.hpp"

namespace etr::detail {

/// In electrons, for a neutral atom at rest.
inline double form_factor(int number, double inverse_spacing) {
  require(number >= 1 && number <= std::ssize(form_factor_table),
          "no form factor is known for element ", number);
  const std::array<double, 9>& terms = form_factor_table.at(number - 1);
  double sum = terms[8];
  for (std::size_t k = 0; k < 4; ++k)
    sum += terms.at(k) * std::exp(-terms.at(k + 4) * inverse_spacing * inverse_spacing / 4);
  return sum;
}

/// An atom, with hydrogens that are spread over a sphere round it.
struct Scatterer {
  int number;
  int hydrogens = 0;
  double occupancy = 1;

  bool operator==(const Scatterer&) const = default;

  [[nodiscard]] double at(double inverse_spacing) const {
    const double phase = 2 * std::numbers::pi * inverse_spacing;  // at 1 angstrom
    const double shell = hydrogens * form_factor(1, inverse_spacing) * std::sin(phase) / phase;
    return occupancy * (form_factor(number, inverse_spacing) + shell);
  }
};

/// The factor on an intensity, of Debye and Waller.
inline double thermal_factor(double b_factor, double inverse_spacing) {
  return std::exp(-b_factor * inverse_spacing * inverse_spacing / 2);
}

/// Of all images of one atom, for a form factor of 1.
inline std::complex<double> phase_sum(const Point<3>& index, const Point<3>& position,
                                      const std::vector<Isometry>& operations) {
  std::complex<double> sum = 0;
  for (const auto& [turn, shift] : operations)
    sum += std::polar(1.0, 2 * std::numbers::pi * dot(index, turn * position + shift));
  return sum;
}

/// The atoms of an asymmetric unit, in fractional coordinates.
struct ScatteringAtoms {
  std::vector<Scatterer> scatterers;
  Cloud<3> positions;

  [[nodiscard]] std::complex<double> structure_factor(
      const Point<3>& index, double inverse_spacing,
      const std::vector<Isometry>& operations) const {
    std::complex<double> sum = 0;
    double factor = 0;
    for (std::size_t k = 0; k < positions.size(); ++k) {
      if (k == 0 || scatterers[k] != scatterers[k - 1]) factor = scatterers[k].at(inverse_spacing);
      sum += factor * phase_sum(index, positions[k], operations);
    }
    return sum;
  }
};

}  // namespace etr::detail
