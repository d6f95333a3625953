// From the blocks of a CIF to crystals of whole molecules.
#pragma once

#include <map>

#include "etr/io/files.hpp"
#include "etr/io/molecules/assemble.hpp"
#include "etr/io/text/cif_block.hpp"
#include "etr/prediction/given_crystal.hpp"

namespace etr {

/// One block of a CIF.
class CifCrystal {
 public:
  CifCrystal(std::string name, const detail::Linear<3>& lattice,
             std::vector<detail::Motion> operations, const std::vector<detail::CellAtom>& sites)
      : name_(std::move(name)),
        lattice_(lattice),
        operations_(std::move(operations)),
        contents_(lattice_, operations_, sites) {}

  [[nodiscard]] const std::string& name() const { return name_; }

  /// Whole, and as few as give the cell's proportions.
  [[nodiscard]] std::vector<Molecule> molecules() const {
    const std::vector<int>& orbits = contents_.orbits;
    Index common = 0;
    for (const int orbit : orbits) common = std::gcd(common, std::ranges::count(orbits, orbit));
    std::vector<Molecule> result;
    for (auto own = orbits.begin(); own != orbits.end(); ++own) {
      if (std::count(orbits.begin(), own, *own) * common < std::ranges::count(orbits, *own))
        result.push_back(contents_.molecules[own - orbits.begin()]);
    }
    return result;
  }

  /// In its own group or, if a molecule lies on a symmetry element, in a subgroup.
  [[nodiscard]] GivenCrystal as_given() const {
    return detail::naming(name_,
                          [&] { return as_packing(lattice_, operations_, contents_.molecules); });
  }

 private:
  std::string name_;
  detail::Linear<3> lattice_;
  std::vector<detail::Motion> operations_;
  detail::CellContents contents_;
};

namespace detail {

/// Without its uncertainty, as in 5.431(2).
inline double cif_number(const std::string& word, std::string_view what) {
  const double value = parse_number(word.substr(0, word.find('('))).value_or(HUGE_VAL);
  require(std::abs(value) < 1e4, what, " is ", TextFile::quoted(word),
          ", which is not a usable number");
  return value;
}

inline Linear<3> cif_lattice(const CifBlock& block) {
  const Fields names = words_of("length_a length_b length_c angle_alpha angle_beta angle_gamma");
  Point<6> cell{};
  for (int k = 0; k < 6; ++k) {
    const std::vector<std::string> values = block.values(text("_cell_", names[k]));
    require(values.size() == 1, "_cell_", names[k], " is missing");
    cell[k] = cif_number(values[0], text("_cell_", names[k]));
  }
  const std::optional<Linear<3>> lattice = cell_of(cell);
  if (!lattice) refuse("its lengths and angles make no cell");
  return *lattice;
}

inline std::vector<Motion> cif_motions(const CifBlock& block) {
  require(block.fault.empty(), printable(block.fault.substr(0, 200)));
  std::vector<Motion> motions;
  for (const auto& rows : block.operations) {
    Motion& motion = motions.emplace_back();
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) motion.turn[j][i] = rows.at(i).at(j);
      motion.shift[i] = rows.at(i)[3];
    }
    require(std::abs(std::abs(determinant(motion.turn)) - 1) < 1e-9, "operation ", motions.size(),
            " is no symmetry");
  }
  return motions;
}

inline std::vector<CellAtom> cif_sites(const CifBlock& block, const Linear<3>& lattice,
                                       const std::vector<Motion>& motions) {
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
  CellContents::check_size(records.atoms.size() * motions.size());
  const Elements elements(records, [&](std::size_t i, std::size_t j) {
    double least = HUGE_VAL;
    for (const auto& [turn, shift] : motions)
      least = std::min(least, norm(lattice * wrapped(turn * records.atoms[j].position + shift -
                                                     records.atoms[i].position)));
    return least;
  });
  for (const std::optional<Doubt>& doubt : {elements.unknown, elements.conflict}) {
    if (doubt) refuse(doubt->cause);
  }
  std::vector<CellAtom> sites;
  sites.reserve(records.atoms.size());
  for (const AtomRecord& atom : records.atoms)
    sites.push_back({atom.name, elements.numbers[sites.size()], atom.position, 0,
                     elements.mass_number(sites.size())});
  return sites;
}

inline constexpr std::size_t largest_cif = 200 * megabyte;

/// The grammar has only ASCII, and no lone carriage return.
inline std::string plain_cif(std::string_view bytes) {
  std::string plain = to_utf8(bytes);
  for (std::size_t k = 0; k < plain.size(); ++k) {
    if (plain[k] == '\r' && plain[k + 1] != '\n') plain[k] = '\n';
    if (static_cast<unsigned char>(plain[k]) > 126) plain[k] = '?';
  }
  return plain;
}

/// parse(text, most) gives the blocks that have atoms.
template <std::invocable<const std::string&, std::size_t> Parse>
std::vector<CifCrystal> cif_crystals(const std::string& name, std::string_view bytes,
                                     std::size_t most, const Parse& parse) {
  return naming(name, [&] {
    std::vector<CifCrystal> crystals;
    for (const CifBlock& block : parse(plain_cif(bytes), most)) {
      const std::string title = "block " + printable(block.name.substr(0, 80));
      naming(title, [&] {
        const Linear<3> lattice = cif_lattice(block);
        const std::vector<Motion> motions = cif_motions(block);
        crystals.emplace_back(text(name, ": ", title), lattice, motions,
                              cif_sites(block, lattice, motions));
      });
    }
    require(!crystals.empty(), "no block has atoms with fractional coordinates");
    return crystals;
  });
}

}  // namespace detail
}  // namespace etr
