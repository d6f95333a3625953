// Repulsion and dispersion for each atom. docs/energy.md names the sources.
#pragma once

#include "etr/energy/model.hpp"
#include "etr/energy/parameters/uff_table.hpp"
#include "etr/molecule/atom_types.hpp"

namespace etr::detail {

inline constexpr Exp6 fit_oxygen{230066, 3.96, 1123.6};
inline constexpr double kilocalorie = 4.184;  // in kJ

/// FIT, with the bromine and iodine that are used with W99.
inline std::optional<Exp6> fit_parameters(const BondGraph& graph, int atom) {
  switch (graph.number(atom)) {
    case hydrogen:
      return graph.is_polar_hydrogen(atom) ? Exp6{5029.6, 4.66, 21.5} : Exp6{11971, 3.74, 136.4};
    case carbon:
      return Exp6{369746, 3.60, 2439.8};
    case nitrogen:
      return Exp6{254531, 3.78, 1378.4};
    case oxygen:
      return fit_oxygen;
    case fluorine:
      return Exp6{363728, 4.16, 844.0};
    case sulfur:
      return Exp6{401037, 3.30, 5790.7};
    case chlorine:
      return Exp6{924682, 3.51, 7740.5};
    case bromine:
      return Exp6{1184153, 3.30, 16255.7};
    case iodine:
      return Exp6{1261323, 3.14, 16632.2};
    default:
      return std::nullopt;
  }
}

inline Exp6 w99_hydrogen(const BondGraph& graph, int atom) {
  if (!graph.is_polar_hydrogen(atom)) return {12681, 3.56, 278.4};
  const int host = graph.bonded(atom)[0];
  if (graph.number(host) == nitrogen) return {765.0, 3.56, 0};
  const bool acid = graph.beside(host, [&](int other) { return graph.ends(other, oxygen) > 0; });
  return {acid ? 115.7 : 361.3, 3.56, 0};
}

/// W99, and FIT for the elements that it lacks.
inline std::optional<Exp6> w99_parameters(const BondGraph& graph, int atom) {
  constexpr std::array<Exp6, 3> carbons{
      {{103243, 3.60, 1435.2}, {270384, 3.60, 1701.9}, {131581, 3.60, 978.4}}};
  constexpr std::array<Exp6, 3> nitrogens{
      {{102377, 3.48, 1398.3}, {191950, 3.48, 2376.7}, {405373, 3.48, 5630.3}}};
  const int degree = graph.degree(atom);
  switch (graph.number(atom)) {
    case hydrogen:
      return w99_hydrogen(graph, atom);
    case carbon:
      return carbons.at(std::clamp(degree, 2, 4) - 2);
    case nitrogen:
      if (degree == 1) return Exp6{96357, 3.48, 1407.7};
      return nitrogens.at(std::min(graph.ends(atom, hydrogen), 2));
    case oxygen:
      return degree < 2 ? Exp6{241061, 3.96, 1260.8} : Exp6{284645, 3.96, 1286.0};
    default:
      return fit_parameters(graph, atom);
  }
}

/// An exp-6 curve with the place, depth and tail of UFF's well.
inline Exp6 uff_parameters(int number) {
  constexpr double steepness = 12;
  const auto [distance, depth] = uff_table.at(number - 1);
  const double height = kilocalorie * depth / (steepness - 6);
  return {6 * height * std::exp(steepness), steepness / distance,
          steepness * height * std::pow(distance, 6)};
}

}  // namespace etr::detail
