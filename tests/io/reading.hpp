// What the tests of the readers share.
#pragma once

#include <etr/io/components.hpp>

#include "testing.hpp"

namespace etr::detail {

inline std::string sample(const std::string& name) {
  return read_bytes(ETR_SAMPLES "/" + name, megabyte);
}

/// What was read, in a form that can be compared.
inline std::string summary(const std::string& name, std::string_view bytes) {
  const Input input = parse_input(name, bytes);
  if (const auto* shape = std::get_if<Shape<2>>(&input.content))
    return text("area ", std::round(1e9 * shape->volume()) / 1e9);
  if (const auto* shape = std::get_if<Shape<3>>(&input.content))
    return text("volume ", std::round(1e9 * shape->volume()) / 1e9);
  const auto& molecule = std::get<Molecule>(input.content);
  return text(molecule.formula(), ' ', std::round(1e9 * molecule.atoms.back().position[0]) / 1e9);
}

inline std::string replaced(std::string bytes, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = bytes.find(from, at)) != std::string::npos; at += to.size())
    bytes.replace(at, from.size(), to);
  return bytes;
}

inline std::string warnings_of(const std::string& name, std::string_view bytes) {
  std::string all;
  for (const std::string& warning : parse_input(name, bytes).warnings) all += warning + "\n";
  return all;
}

inline Molecule molecule_in(const std::string& name, std::string_view bytes) {
  return std::get<Molecule>(parse_input(name, bytes).content);
}

inline bool warns(const std::string& name, std::string_view bytes, std::string_view words) {
  return warnings_of(name, bytes).find(words) != std::string::npos;
}

}  // namespace etr::detail
