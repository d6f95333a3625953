// Reads the crystals of small molecules from CIF. Needs gemmi's headers.
#pragma once

#include "etr/io/cif/gemmi_tables.hpp"
#include "etr/io/molecules/cif_crystal.hpp"

namespace etr {

/// The first so many blocks that have atoms, from the contents of a file called `name`. Throws
/// std::invalid_argument if none can be read, as for a network. Each has its warnings.
inline std::vector<CifCrystal> parse_cif(const std::string& name, std::string_view bytes,
                                         std::size_t most = SIZE_MAX) {
  return detail::cif_crystals(name, bytes, most, detail::gemmi_tables);
}

inline std::vector<CifCrystal> read_cif(const std::filesystem::path& path,
                                        std::size_t most = SIZE_MAX) {
  return parse_cif(path.string(), detail::read_bytes(path, detail::largest_cif), most);
}

}  // namespace etr
