// Finds a shape or molecule by its built-in name, or else in a file.
#pragma once

#include "etr/geometry/polygons.hpp"
#include "etr/geometry/solids.hpp"
#include "etr/io/read.hpp"
#include "etr/io/shapes/curved_names.hpp"
#include "etr/molecule/pentacene.hpp"

namespace etr {
namespace detail {

/// Empty if the word may be a file. Throws if it cannot be.
inline std::optional<Input> built_in(const std::string& word) {
  const std::string name = lower_case(word);
  if (name == "pentacene") return Input{pentacene(), {}};
  if (const auto shape = plane_shape(name)) return Input{*shape, {}};
  if (const auto shape = solid(name)) return Input{*shape, {}};
  if (std::error_code ignored; std::filesystem::exists(word, ignored)) return std::nullopt;
  if (const auto curved = curved_shape_named(name))
    return std::visit([](const auto& shape) { return Input{shape, {}}; }, *curved);
  require(!looks_like_smiles(word) && !name.starts_with("inchi="), "'", word,
          "' is no file; if it is a SMILES or an InChI, make coordinates with: obabel ",
          name.starts_with("inchi=") ? "-iinchi " : "", shell_quoted("-:" + word),
          " -O molecule.sdf -h --gen3d");
  std::vector<std::string> names = plane_shape_names();
  for (const std::string& solid : solid_names()) names.push_back(solid);
  names.emplace_back("pentacene");
  if (const std::size_t colon = word.find(':'); colon != std::string::npos) {
    names.push_back("polygon" + word.substr(colon));
    for (const std::string_view form : curved_forms)
      names.push_back(text(form.substr(0, form.find(':')), word.substr(colon)));
  }
  require(word.find_first_of("./") != std::string::npos, "'", word,
          "' is neither a file nor a built-in shape", suggestion(word, names));
  return std::nullopt;
}

}  // namespace detail

/// Throws std::invalid_argument, with a suggestion, if the word is neither.
inline Input find_input(const std::string& word) {
  const std::optional<Input> known = detail::built_in(word);
  return known ? *known : read_input(word);
}

}  // namespace etr
