// The powder pattern of a crystal.
#pragma once

#include "etr/crystal/structure.hpp"
#include "etr/diffraction/pattern.hpp"

#ifdef ETR_DEFINE_POWDER
#include "etr/diffraction/profile/peak_shape.hpp"
#include "etr/diffraction/structure_factors.hpp"
#endif

namespace etr {

struct SimulationOptions {
  /// In degrees. By default, where the spacings are from 30 to 1.8 angstrom.
  std::optional<std::array<double, 2>> two_theta{};
  /// At half height, in degrees. By default 0.1 with copper's radiation, and less with shorter
  /// waves.
  std::optional<double> peak_width{};
  double b_factor = 3;  ///< Of all atoms, in square angstrom.
};

/// One of a Laue class.
struct Reflection {
  std::array<int, 3> index;
  int multiplicity;
  double spacing;  ///< In angstrom.
  double two_theta;
  double amplitude;  ///< The size of its structure factor, in electrons.
  double intensity;  ///< Of its peak, with the strongest as 100.
};

struct SimulatedPattern {
  Pattern pattern;  ///< Its highest point is 100.
  std::vector<Reflection> reflections;
};

/// For neutral atoms, with no absorption, dispersion or texture. The mean wavelength of a tube,
/// such as 1.5418, gives both lines of its doublet.
ETR_API SimulatedPattern simulate(const CrystalStructure& crystal, double wavelength,
                                  const SimulationOptions& options = {});

#ifdef ETR_DEFINE_POWDER

namespace detail {

/// An atom on a symmetry element is its own image, and so has a share of each.
inline ScatteringAtoms scattering_atoms(const CrystalStructure& crystal) {
  constexpr double same_place = 0.1;  // angstrom
  const std::vector<Isometry> operations = isometries_of(crystal.operations);
  ScatteringAtoms atoms;
  for (const AtomSite& site : crystal.sites) {
    const Point<3>& at = atoms.positions.emplace_back(to_point(site.position));
    const auto images = std::ranges::count_if(operations, [&](const Isometry& own) {
      return norm(to_linear(crystal.lattice) * wrapped(own.turn * at + own.shift - at)) <
             same_place;
    });
    require(images > 0, "the crystal's operations lack the identity, or a position is not finite");
    atoms.scatterers.push_back({site.number, 0, site.occupancy / static_cast<double>(images)});
  }
  return atoms;
}

inline std::vector<Reflection> reflections_of(const CrystalStructure& crystal,
                                              const Radiation& radiation, double last_angle,
                                              double b_factor) {
  const double wavelength = radiation.wavelength;
  constexpr double most_terms = 3e8;
  const Linear<3> lattice = to_linear(crystal.lattice);
  require(std::isnormal(determinant(lattice)), "the cell is flat, or not finite");
  const std::vector<Isometry> operations = isometries_of(crystal.operations);
  const ScatteringAtoms atoms = scattering_atoms(crystal);
  const std::vector<Miller> listed =
      reflections_within(inverse_spacing_at(last_angle, wavelength), lattice, operations);
  require(
      static_cast<double>(listed.size() * operations.size() * atoms.positions.size()) <= most_terms,
      "the reflections times the atoms of the cell are over the limit of ", most_terms,
      ": end at a lower angle");
  std::vector<Reflection> all;
  all.reserve(listed.size());
  for (const auto& [index, multiplicity] : listed) {
    const double length = norm(reciprocal_of(lattice) * index);
    const double square = std::norm(atoms.structure_factor(index, length, operations)) *
                          thermal_factor(b_factor, length);
    const double angle = angle_at(length, wavelength);
    all.push_back(
        {{static_cast<int>(index[0]), static_cast<int>(index[1]), static_cast<int>(index[2])},
         multiplicity,
         1 / length,
         angle,
         std::sqrt(square),
         multiplicity * square * radiation.factor_at(angle)});
  }
  return all;
}

}  // namespace detail

ETR_API SimulatedPattern simulate(const CrystalStructure& crystal, double wavelength,
                                  const SimulationOptions& options) {
  using namespace detail;
  constexpr double reach = 40;  // in widths
  PeakShape shape{Radiation::of(wavelength)};
  if (!shape.radiation.is_mean) shape.radiation.second = 0;
  shape.terms[PeakShape::mix] = 0.4;
  shape.terms[PeakShape::doublet] = 0.5;
  const double width = shape.usual_width =
      options.peak_width.value_or(shape.radiation.like_copper(0.1));
  const auto [low, high] = options.two_theta.value_or(
      std::array{std::ceil(2 * angle_at(1 / 30.0, wavelength)) / 2,
                 std::min(120.0, std::floor(angle_at(1 / 1.8, wavelength)))});
  require(low >= 0 && low < high && high <= 160, "the range of 2 theta is from ", low, " to ", high,
          ", but must rise, within 0 to 160");
  require(width >= 1e-3 && width <= 5, "the width of the peaks is ", width,
          ", but must be from 0.001 to 5 degrees");
  require(std::abs(options.b_factor) <= 100, "B is ", options.b_factor, ", but the limit is 100");
  const double step = round_step(width / 5);
  require(high - low < step * most_pattern_points, "the pattern would have more than the limit of ",
          most_pattern_points, " points");
  SimulatedPattern result{
      {{}, {}, {}, wavelength},
      reflections_of(crystal, shape.radiation, high + 5 * width, options.b_factor)};
  auto& [angles, counts, sigma, stated] = result.pattern;
  for (int k = 0; low + k * step <= high + 1e-9; ++k)
    angles.push_back(std::round(1e6 * (low + k * step)) / 1e6);
  counts.resize(angles.size());
  for (const Reflection& own : result.reflections) {
    const Peak peak = peak_at(own.two_theta, shape, angles, reach);
    for (Index k = 0; k < peak.size(); ++k)
      counts[peak.first + k] += own.intensity * peak.columns(k, Peak::value);
  }
  std::erase_if(result.reflections, [&, range = std::pair(low, high)](const Reflection& own) {
    return own.two_theta < range.first || own.two_theta > range.second;
  });
  require(!result.reflections.empty(), "the crystal has no reflection from ", low, " to ", high,
          " degrees");
  const double highest = std::max(1e-300, std::ranges::max(counts));
  for (double& count : counts) count *= 100 / highest;
  const double strongest =
      std::max(1e-300, std::ranges::max(result.reflections, {}, &Reflection::intensity).intensity);
  for (Reflection& own : result.reflections) own.intensity *= 100 / strongest;
  return result;
}

#endif

}  // namespace etr
