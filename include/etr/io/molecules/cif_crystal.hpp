// The crystals of a CIF.
#pragma once

#include "etr/crystal/given_crystal.hpp"
#include "etr/io/cif/group_tables.hpp"
#include "etr/io/files.hpp"

#ifdef ETR_DEFINE_FILES
#include "etr/io/cif/structure.hpp"
#endif

namespace etr {

/// One block of a CIF.
class CifCrystal {
 public:
  /// Throws std::invalid_argument unless it is a crystal of molecules.
  ETR_API CifCrystal(std::string name, CrystalStructure structure);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const CrystalStructure& structure() const { return structure_; }

  /// Whole, and as few as give the cell's proportions.
  [[nodiscard]] std::vector<Molecule> molecules() const { return molecules_; }

  /// In its own group or, if a molecule lies on a symmetry element, in a subgroup.
  [[nodiscard]] GivenCrystal as_given() const {
    return detail::naming(name_, [&] { return as_packing(structure_); });
  }

 private:
  std::string name_;
  CrystalStructure structure_;
  std::vector<Molecule> molecules_;
};

namespace detail {

inline constexpr std::size_t largest_cif = 200 * megabyte;

/// The first so many blocks that have atoms.
ETR_API std::vector<CifCrystal> cif_crystals(const std::string& name, std::string_view bytes,
                                             std::size_t most, const GroupTables& tables);

}  // namespace detail

#ifdef ETR_DEFINE_FILES

ETR_API CifCrystal::CifCrystal(std::string name, CrystalStructure structure)
    : name_(std::move(name)), structure_(std::move(structure)) {
  const detail::CellContents contents(structure_);
  const std::vector<int>& orbits = contents.orbits;
  Index common = 0;
  for (const int orbit : orbits) common = std::gcd(common, std::ranges::count(orbits, orbit));
  for (auto own = orbits.begin(); own != orbits.end(); ++own) {
    if (std::count(orbits.begin(), own, *own) * common < std::ranges::count(orbits, *own))
      molecules_.push_back(contents.molecules[own - orbits.begin()]);
  }
}

namespace detail {

/// The grammar has only ASCII, and no lone carriage return.
inline std::string plain_cif(std::string_view bytes) {
  std::string plain = to_utf8(bytes);
  for (std::size_t k = 0; k < plain.size(); ++k) {
    if (plain[k] == '\r' && plain[k + 1] != '\n') plain[k] = '\n';
    if (static_cast<unsigned char>(plain[k]) > 126) plain[k] = '?';
  }
  return plain;
}

ETR_API std::vector<CifCrystal> cif_crystals(const std::string& name, std::string_view bytes,
                                             std::size_t most, const GroupTables& tables) {
  return naming(name, [&] {
    const std::string plain = plain_cif(bytes);
    CifReader reader(plain);
    std::vector<CifCrystal> crystals;
    for (std::optional<CifBlock> block; crystals.size() < most && (block = reader.next());) {
      if (!block->items.contains("_atom_site_fract_x") && block->fault.empty()) continue;
      const std::string title = "block " + printable(block->name.substr(0, 80));
      naming(title, [&] {
        crystals.emplace_back(text(name, ": ", title), cif_structure(*block, tables));
      });
    }
    require(!crystals.empty(), "no block has atoms with fractional coordinates");
    return crystals;
  });
}

}  // namespace detail

#endif

}  // namespace etr
