// Finds a shape or molecule by its built-in name, or else in a file.
#pragma once

#include "etr/geometry/polygons.hpp"
#include "etr/geometry/solids.hpp"
#include "etr/io/read.hpp"
#include "etr/molecule/pentacene.hpp"

namespace etr {

/// Throws std::invalid_argument, with a suggestion, if the word is neither.
inline Input find_input(const std::string& word) {
  const std::string name = detail::lower_case(word);
  if (name == "pentacene") return {pentacene(), {}};
  if (const auto shape = plane_shape(name)) return {*shape, {}};
  if (const auto shape = solid(name)) return {*shape, {}};
  std::vector<std::string> names = plane_shape_names();
  for (const std::string& solid : solid_names()) names.push_back(solid);
  names.emplace_back("pentacene");
  if (const std::size_t colon = word.find(':'); colon != std::string::npos)
    names.push_back("polygon" + word.substr(colon));
  std::error_code ignored;
  detail::require(
      word.find_first_of("./") != std::string::npos || std::filesystem::exists(word, ignored), "'",
      word, "' is neither a file nor a built-in shape", detail::suggestion(word, names));
  return read_input(word);
}

}  // namespace etr
