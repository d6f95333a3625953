// From a block of a CIF to a crystal structure.
#pragma once

#include "etr/io/cif/disorder.hpp"
#include "etr/io/cif/symmetry.hpp"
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
    std::vector<std::string> values = block.values(text("_cell_", names[k]));
    // The dictionary's default.
    if (k > 2 && (values.empty() || values[0].empty())) values = {"90"};
    require(values.size() == 1, "_cell_", names[k], " is missing");
    cell[k] = cif_number(values[0], text("_cell_", names[k]));
  }
  return cell;
}

inline std::vector<AtomSite> cif_sites(const CifBlock& block, const Linear<3>& lattice,
                                       const std::vector<Isometry>& operations,
                                       std::vector<Occupancy>& occupancies) {
  const std::size_t count = block.values("_atom_site_fract_x").size();
  std::map<std::string_view, std::vector<std::string>> columns;
  for (const std::string_view name : words_of("label type_symbol fract_x fract_y fract_z occupancy "
                                              "calc_flag disorder_assembly disorder_group"))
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
    const std::string& group = columns["disorder_group"][k];
    occupancies.push_back(
        {occupancy.empty() ? 1 : cif_number(occupancy, "the occupancy of " + label),
         columns["disorder_assembly"][k], group == "0" ? "" : group});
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

/// From the loops that etr's own files have.
inline std::vector<MoleculeData> cif_molecules(const CifBlock& block) {
  const auto value = [&](const std::string& tag, std::size_t row) -> std::optional<double> {
    const auto column = block.items.find("_etr_" + tag);
    if (column == block.items.end() || row >= column->second.size() || column->second[row].empty())
      return std::nullopt;
    const double number = parse_number(column->second[row]).value_or(NAN);
    require(std::abs(number) < 1e9, "_etr_", tag, " has ", TextFile::quoted(column->second[row]));
    return number;
  };
  std::vector<MoleculeData> all;
  for (std::size_t k = 0; const auto first = value("molecule_first_atom", k); ++k) {
    require(k < most_bodies, "it lists over the limit of ", most_bodies, " molecules");
    all.push_back({static_cast<int>(*first) - 1,
                   static_cast<int>(value("molecule_atoms", k).value_or(0)), std::nullopt,
                   value("molecule_energy", k)});
    if (const auto charge = value("molecule_charge", k))
      all.back().charge = static_cast<int>(*charge);
  }
  for (std::size_t k = 0; const auto first = value("charge_molecule", k); ++k) {
    const auto own =
        std::ranges::find(all, static_cast<int>(*first) - 1, &MoleculeData::first_site);
    require(own != all.end(), "_etr_charge_molecule names no molecule in row ", k + 1);
    const double charge = value("charge_value", k).value_or(0);
    if (const auto x = value("charge_fract_x", k)) {
      own->off_atom_charges.push_back(
          {{*x, value("charge_fract_y", k).value_or(0), value("charge_fract_z", k).value_or(0)},
           charge});
    } else {
      own->partial_charges.push_back(charge);
    }
  }
  return all;
}

/// The first few, as a message lists them.
inline std::string labels_of(const CrystalStructure& structure, const std::vector<int>& sites) {
  std::string labels;
  for (std::size_t k = 0; k < std::min<std::size_t>(sites.size(), 8); ++k)
    labels += text(k > 0 ? ", " : "", structure.sites[sites[k]].label);
  return sites.size() > 8 ? text(labels, " and ", sites.size() - 8, " more") : labels;
}

inline CrystalStructure cif_structure(const CifBlock& block, const Point<6>& cell,
                                      const std::vector<Isometry>& operations, Warnings& warnings) {
  const std::optional<Linear<3>> lattice = cell_of(cell);
  if (!lattice) refuse("its lengths and angles make no cell");
  std::vector<Occupancy> occupancies;
  CrystalStructure structure{
      to_eigen(*lattice), {}, cif_sites(block, *lattice, operations, occupancies)};
  for (const auto& [turn, shift] : operations)
    structure.operations.push_back({to_eigen(turn), to_eigen(shift)});
  const MajorPart major(structure, std::move(occupancies));
  if (major.partial().empty()) {
    structure.molecules = cif_molecules(block);
    return structure;
  }
  std::vector<int> kept = counting(structure.sites.size());
  std::vector<int> left = major.partial();
  std::erase_if(kept, [&](int k) { return !major.keeps(k); });
  std::erase_if(left, [&](int k) { return major.keeps(k); });
  require(!kept.empty(), "the structure is disordered, and no part of it is major");
  warnings.push_back(left.empty()
                         ? "the structure is disordered, and these count as always there: " +
                               labels_of(structure, major.partial())
                         : "the structure is disordered, and its major part is taken, without " +
                               labels_of(structure, left));
  const std::vector<AtomSite> all = std::exchange(structure.sites, {});
  for (const int k : kept) structure.sites.push_back(all[k]);
  return structure;
}

}  // namespace etr::detail
