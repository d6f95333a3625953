// A powder pattern of X-rays, and their wavelength.
#pragma once

#include <cmath>
#include <numbers>
#include <optional>
#include <vector>

#include "etr/core/checks.hpp"
#include "etr/core/words.hpp"

namespace etr {

struct Pattern {
  std::vector<double> two_theta;  ///< In degrees, rising.
  std::vector<double> intensity;
  std::vector<double> sigma{};  ///< Standard errors. With none, they are judged by the intensities.
  std::optional<double> wavelength{};  ///< In angstrom. That of either K alpha 1 or the doublet.
};

namespace detail {

inline constexpr std::size_t most_pattern_points = 1'000'000;

struct Anode {
  std::string_view symbol;
  double alpha1;
  double alpha2;

  [[nodiscard]] double mean() const { return (2 * alpha1 + alpha2) / 3; }
};

/// After Deslattes and others, Rev. Mod. Phys. 75, 35.
inline constexpr std::array<Anode, 8> anodes{{{"Cr", 2.289726, 2.293651},
                                              {"Fe", 1.936041, 1.939973},
                                              {"Co", 1.788996, 1.792835},
                                              {"Ni", 1.657930, 1.661756},
                                              {"Cu", 1.540593, 1.544427},
                                              {"Ga", 1.340127, 1.344026},
                                              {"Mo", 0.709317, 0.713607},
                                              {"Ag", 0.559422, 0.563813}}};

/// The largest of 1, 2 and 5 times a power of ten that is no more than that.
inline double round_step(double most) {
  const double power = std::pow(10, std::floor(std::log10(1.001 * most)));
  for (const double factor : {5, 2}) {
    if (factor * power <= 1.001 * most) return factor * power;
  }
  return power;
}

inline bool is_wavelength(double wavelength) { return wavelength >= 0.05 && wavelength <= 6; }

inline void check_wavelength(double wavelength) {
  require(is_wavelength(wavelength), "the wavelength is ", wavelength,
          ", but must be from 0.05 to 6 angstrom");
}

struct Radiation {
  double wavelength = 1;
  double second = 0;  // K alpha 2, if the wavelength is that of a tube
  bool is_mean = false;
  bool is_polarised = false;  // across the plane of scattering, as at a synchrotron

  /// Files seldom say whether K alpha 2 is there, so a fit decides that.
  static Radiation of(double wavelength) {
    check_wavelength(wavelength);
    for (const Anode& anode : anodes) {
      if (std::abs(wavelength - anode.mean()) < 1.5e-4) return {anode.alpha1, anode.alpha2, true};
      if (std::abs(wavelength - anode.alpha1) < 1e-3) return {wavelength, anode.alpha2};
    }
    return {.wavelength = wavelength, .is_polarised = true};
  }

  /// The Lorentz factor of a powder, times the polarisation factor. A tube has no monochromator.
  [[nodiscard]] double factor_at(double angle) const {
    const double radians = angle * std::numbers::pi / 180;
    const double cosine = is_polarised ? 1 : std::cos(radians);
    return (1 + cosine * cosine) / (std::sin(radians / 2) * std::sin(radians));
  }

  /// What a small angle with copper's radiation is with this.
  [[nodiscard]] double like_copper(double degrees) const { return degrees * wavelength / 1.54; }
};

inline void validate(const Pattern& pattern) {
  const std::size_t size = pattern.two_theta.size();
  require(size >= 2 && size <= most_pattern_points, "the pattern has ", size,
          " points, but must have from 2 to ", most_pattern_points);
  require(pattern.intensity.size() == size, "the pattern has ", size, " angles, but ",
          pattern.intensity.size(), " intensities");
  require(pattern.sigma.empty() || pattern.sigma.size() == size, "the pattern has ", size,
          " angles, but ", pattern.sigma.size(), " errors");
  for (std::size_t k = 0; k < size; ++k) {
    const double angle = pattern.two_theta[k];
    require(std::abs(angle) <= 180, "the pattern has the angle ", angle,
            ", which is no 2 theta in degrees");
    require(k == 0 || angle > pattern.two_theta[k - 1], "the pattern's angles must rise, but ",
            angle, " does not");
    require(std::abs(pattern.intensity[k]) < 1e30, "the pattern's intensity at ", angle,
            " is no usable number");
    require(pattern.sigma.empty() || (pattern.sigma[k] > 1e-30 && pattern.sigma[k] < 1e30),
            "the pattern's error at ", angle, " must be positive");
  }
  if (pattern.wavelength) check_wavelength(*pattern.wavelength);
}

}  // namespace detail

/// K alpha 1 of an X-ray tube such as "Cu", in angstrom.
inline double wavelength_of(std::string_view anode) {
  using namespace detail;
  const std::string typed = lower_case(without(anode, " -_"));
  for (const Anode& own : anodes) {
    const std::string symbol = lower_case(own.symbol);
    if (typed == symbol || typed == symbol + "ka1") return own.alpha1;
    if (typed == symbol + "ka") return own.mean();
  }
  refuse(
      "the wavelength is a number of angstrom, or the anode Cr, Fe, Co, Ni, Cu, Ga, Mo or Ag, "
      "but got '",
      anode, "'");
}

}  // namespace etr
