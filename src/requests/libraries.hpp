// What etr-pack asks of other libraries. The Python package answers with Python's own.
#pragma once

#include <string_view>

#include <etr/io/cif/group_tables.hpp>
#include <etr/io/crystals/standard_cell.hpp>

#include "requests/request.hpp"

namespace etr_pack {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B\x08"); }

/// Throws std::invalid_argument if the data is damaged.
/// It stops once it has `limit` bytes or more.
std::string gunzip(const std::string& name, std::string_view packed, std::size_t limit);

const etr::detail::GroupTables& group_tables();

/// It is called from several threads at once.
etr::detail::StandardCell standard_cell(etr::detail::AtomsInCell cell, double tolerance);

/// Throws, and says what to install, if there is none.
etr::AnyCalculator gfn2_xtb();

/// One for each of its molecules. Empty if the word is no SMILES, or nothing can read one.
std::vector<Input> inputs_of_smiles(const std::string& word, const Request& request,
                                    std::vector<std::string>& warnings);

}  // namespace etr_pack
