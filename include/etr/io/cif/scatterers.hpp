// A CIF's first crystal as X-rays see it: with its disorder, and whether or not it is of molecules.
#pragma once

#include "etr/io/molecules/cif_crystal.hpp"

namespace etr::detail {

ETR_API CrystalStructure scattering_structure(const std::string& name, std::string_view bytes,
                                              const GroupTables& tables,
                                              std::vector<std::string>& warnings);

#ifdef ETR_DEFINE_FILES

ETR_API CrystalStructure scattering_structure(const std::string& name, std::string_view bytes,
                                              const GroupTables& tables,
                                              std::vector<std::string>& warnings) {
  return naming(name, [&] {
    const std::string plain = plain_cif(bytes);
    CifReader reader(plain);
    const auto next = [&] {
      std::optional<CifBlock> block = reader.next();
      while (block && !block->items.contains("_atom_site_fract_x") && block->fault.empty())
        block = reader.next();
      return block;
    };
    const std::optional<CifBlock> block = next();
    if (!block) refuse("no block has atoms with fractional coordinates");
    require(block->fault.empty(), block->fault);
    if (next()) warnings.emplace_back("the file holds several crystals; only the first is read");
    const Point<6> cell = cif_cell(*block);
    const std::optional<Linear<3>> lattice = cell_of(cell);
    if (!lattice) refuse("its lengths and angles make no cell");
    const auto [operations, warning] = cif_symmetries(*block, cell, tables).at(0);
    if (!warning.empty()) warnings.push_back(warning);
    std::vector<Occupancy> occupancies;
    CrystalStructure structure{
        to_eigen(*lattice), {}, cif_sites(*block, *lattice, operations, occupancies)};
    for (const auto& [turn, shift] : operations)
      structure.operations.push_back({to_eigen(turn), to_eigen(shift)});
    for (std::size_t k = 0; AtomSite & site : structure.sites)
      site.occupancy = occupancies[k++].share;
    return structure;
  });
}

#endif

}  // namespace etr::detail
