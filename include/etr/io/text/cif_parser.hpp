// Parses CIF, with gemmi. This header is C++17, because Clang cannot compile gemmi before 0.6 as
// C++20.
#pragma once

#include <stdexcept>

#include <gemmi/cif.hpp>
#include <gemmi/numb.hpp>
#include <gemmi/symmetry.hpp>

#include "etr/io/text/cif_block.hpp"

namespace etr::detail {

inline void add_cif_value(CifBlock& block, const std::string& tag, const std::string& value) {
  std::string plain = gemmi::to_lower(tag);
  std::replace(plain.begin(), plain.end(), '.', '_');
  for (const char* wanted : {"_cell_", "_atom_site_", "_symmetry_", "_space_group_"}) {
    if (gemmi::starts_with(plain, wanted))
      block.items[plain].push_back(gemmi::cif::as_string(value));
  }
}

/// Those that are listed, or else those of the group that is named.
inline std::vector<gemmi::Op> cif_operations(const CifBlock& block) {
  for (const char* tag : {"_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz"}) {
    std::vector<gemmi::Op> listed;
    for (const std::string& triplet : block.values(tag))
      listed.push_back(gemmi::parse_triplet(triplet));
    if (!listed.empty()) return listed;
  }
  const auto first = [&](const char* tag) {
    const std::vector<std::string> values = block.values(tag);
    return values.empty() ? std::string() : values[0];
  };
  for (const char* tag : {"_space_group_name_hall", "_symmetry_space_group_name_hall"}) {
    if (!first(tag).empty()) return gemmi::symops_from_hall(first(tag).c_str()).all_ops_sorted();
  }
  for (const char* tag : {"_space_group_name_h-m_alt", "_symmetry_space_group_name_h-m",
                          "_space_group_it_number", "_symmetry_int_tables_number"}) {
    if (first(tag).empty()) continue;
    const gemmi::SpaceGroup* const group = gemmi::find_spacegroup_by_name(
        first(tag), gemmi::cif::as_number(first("_cell_angle_alpha")),
        gemmi::cif::as_number(first("_cell_angle_gamma")));
    if (group == nullptr) throw std::runtime_error("unknown space group '" + first(tag) + "'");
    return group->operations().all_ops_sorted();
  }
  throw std::runtime_error("it has neither symmetry operations nor a space group");
}

inline void add_cif_operations(CifBlock& block) try {
  for (const gemmi::Op& operation : cif_operations(block)) {
    const auto rows = operation.float_seitz();
    block.operations.push_back({rows[0], rows[1], rows[2]});
  }
} catch (const std::runtime_error& error) {
  block.fault = error.what();
}

/// The first so many that have atoms. Throws std::invalid_argument if the text is no CIF.
inline std::vector<CifBlock> parse_cif_blocks(const std::string& text, std::size_t most) try {
  std::vector<CifBlock> blocks;
  const gemmi::cif::Document document = gemmi::cif::read_memory(text.data(), text.size(), "line");
  for (const gemmi::cif::Block& source : document.blocks) {
    if (blocks.size() == most) break;
    CifBlock block{source.name, {}, {}, {}};
    for (const gemmi::cif::Item& item : source.items) {
      // NOLINTBEGIN(cppcoreguidelines-pro-type-union-access): gemmi's
      if (item.type == gemmi::cif::ItemType::Pair) add_cif_value(block, item.pair[0], item.pair[1]);
      if (item.type != gemmi::cif::ItemType::Loop) continue;
      const gemmi::cif::Loop& loop = item.loop;
      // NOLINTEND(cppcoreguidelines-pro-type-union-access)
      for (std::size_t k = 0; k < loop.values.size(); ++k)
        add_cif_value(block, loop.tags[k % loop.tags.size()], loop.values[k]);
    }
    if (block.items.count("_atom_site_fract_x") == 0) continue;
    add_cif_operations(block);
    blocks.push_back(std::move(block));
  }
  return blocks;
} catch (const std::runtime_error& error) {
  throw std::invalid_argument(std::string(error.what()).substr(0, 300));
}

}  // namespace etr::detail
