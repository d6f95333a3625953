// Powder patterns as Python's plain values, and back.
#pragma once

#include <nanobind/stl/array.h>
#include <nanobind/stl/tuple.h>

#include <etr/diffraction/simulate.hpp>

#include "conversions.hpp"

namespace etr_python {

using ReflectionRow = std::tuple<std::array<int, 3>, int, double, double, double, double>;

inline etr::Pattern pattern_of(const nb::dict& fields) {
  const auto column = [&](const char* key) {
    return fields.contains(key) ? nb::cast<std::vector<double>>(fields[key])
                                : std::vector<double>();
  };
  return {column("two_theta"), column("intensity"), column("sigma"),
          nb::cast<std::optional<double>>(fields["wavelength"])};
}

inline nb::dict fields_of(const etr::Pattern& pattern) {
  nb::dict fields;
  fields["two_theta"] = pattern.two_theta;
  fields["intensity"] = pattern.intensity;
  if (!pattern.sigma.empty()) fields["sigma"] = pattern.sigma;
  fields["wavelength"] = pattern.wavelength;
  return fields;
}

inline nb::dict fields_of(const etr::SimulatedPattern& simulated) {
  nb::dict fields = fields_of(simulated.pattern);
  std::vector<ReflectionRow> rows;
  rows.reserve(simulated.reflections.size());
  for (const auto& [index, multiplicity, spacing, angle, amplitude, intensity] :
       simulated.reflections)
    rows.emplace_back(index, multiplicity, spacing, angle, amplitude, intensity);
  fields["reflections"] = rows;
  return fields;
}

inline etr::SimulatedPattern simulated_of(const nb::dict& fields,
                                          const std::vector<ReflectionRow>& rows) {
  etr::SimulatedPattern simulated{pattern_of(fields), {}};
  for (const ReflectionRow& row : rows)
    simulated.reflections.push_back(
        std::apply([](const auto&... own) { return etr::Reflection{own...}; }, row));
  return simulated;
}

}  // namespace etr_python
