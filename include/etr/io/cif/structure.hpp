// From a block of a CIF to a crystal structure.
#pragma once

#include "etr/io/cif/operations.hpp"
#include "etr/io/molecules/box.hpp"
#include "etr/io/molecules/elements.hpp"

namespace etr::detail {

/// A number, less any uncertainty in brackets, as in 5.431(2).
inline double cif_number(const std::string& word, std::string_view what) {
  const double value = parse_number(word.substr(0, word.find('('))).value_or(HUGE_VAL);
  require(std::abs(value) < 1e4, what, " is ", TextFile::quoted(word),
          ", which is not a usable number");
  return value;
}

inline Point<6> cif_cell(const CifBlock& block) {
  const Fields names = words_of("length_a length_b length_c angle_alpha angle_beta angle_gamma");
  Point<6> cell{};
  for (int k = 0; k < 6; ++k) {
    const std::vector<std::string> values = block.values(text("_cell_", names[k]));
    require(values.size() == 1, "_cell_", names[k], " is missing");
    cell[k] = cif_number(values[0], text("_cell_", names[k]));
  }
  return cell;
}

inline std::vector<AtomSite> cif_sites(const CifBlock& block, const Linear<3>& lattice,
                                       const std::vector<Isometry>& operations) {
  const std::size_t count = block.values("_atom_site_fract_x").size();
  std::map<std::string_view, std::vector<std::string>> columns;
  for (const std::string_view name :
       words_of("label type_symbol fract_x fract_y fract_z occupancy calc_flag"))
    (columns[name] = block.values(text("_atom_site_", name))).resize(count);
  AtomRecords records;  // in fractional coordinates
  for (std::size_t k = 0; k < count; ++k) {
    if (columns["calc_flag"][k] == "dum") continue;
    const std::string& symbol = columns["type_symbol"][k];
    const std::string label = printable(columns["label"][k].empty() ? symbol : columns["label"][k]);
    AtomRecord atom{
        .line = 0, .position = {}, .symbol = symbol, .name = label, .name_kind = WordKind::label};
    if (atom.is_dummy()) continue;
    const std::string& occupancy = columns["occupancy"][k];
    require(occupancy.empty() || cif_number(occupancy, "the occupancy of " + label) > 0.99,
            "the structure is disordered: ", label, " has the occupancy ", occupancy);
    for (int i = 0; const std::string_view axis : {"fract_x", "fract_y", "fract_z"})
      atom.position[i++] = cif_number(columns[axis][k], text(axis, " of ", label));
    records.atoms.push_back(atom);
  }
  require(!records.atoms.empty(), "it has no atoms");
  CellContents::check_size(records.atoms.size() * operations.size());
  const Elements elements(records, [&](std::size_t i, std::size_t j) {
    double least = HUGE_VAL;
    for (const auto& [turn, shift] : operations)
      least = std::min(least, norm(lattice * wrapped(turn * records.atoms[j].position + shift -
                                                     records.atoms[i].position)));
    return least;
  });
  for (const std::optional<Doubt>& doubt : {elements.unknown, elements.conflict}) {
    if (doubt) refuse(doubt->cause);
  }
  std::vector<AtomSite> sites;
  sites.reserve(records.atoms.size());
  for (const AtomRecord& atom : records.atoms)
    sites.push_back({atom.name, elements.numbers[sites.size()], to_eigen(atom.position),
                     elements.mass_number(sites.size())});
  return sites;
}

inline CrystalStructure cif_structure(const CifBlock& block, const GroupTables& tables) {
  require(block.fault.empty(), block.fault);
  const Point<6> cell = cif_cell(block);
  const std::optional<Linear<3>> lattice = cell_of(cell);
  if (!lattice) refuse("its lengths and angles make no cell");
  const std::vector<Isometry> operations = cif_operations(block, cell, tables);
  CrystalStructure structure{to_eigen(*lattice), {}, cif_sites(block, *lattice, operations)};
  for (const auto& [turn, shift] : operations)
    structure.operations.push_back({to_eigen(turn), to_eigen(shift)});
  return structure;
}

}  // namespace etr::detail
