// Saves flexible molecules, so that their calculations need not be made again. The text is sealed
// as a checkpoint's is.
#pragma once

#include "etr/conformers/flexible_molecule.hpp"
#include "etr/io/state.hpp"

namespace etr {

/// A flexible molecule, and what its maker wants to know it by, such as the calculator's name.
struct SavedConformers {
  FlexibleMolecule molecule;
  std::string label{};
};

ETR_API std::string conformers_text(const std::vector<SavedConformers>& all);

/// Throws std::invalid_argument if the text is not whole.
ETR_API std::vector<SavedConformers> parse_conformers(std::string_view bytes);

/// Replaces the file atomically.
inline void save_conformers(const std::vector<SavedConformers>& all,
                            const std::filesystem::path& path) {
  replace_file(path, [&](std::ostream& file) { file << conformers_text(all); });
}

inline std::vector<SavedConformers> load_conformers(const std::filesystem::path& path) {
  const std::string bytes = detail::read_bytes(path, 256 * detail::megabyte);
  try {
    return parse_conformers(bytes);
  } catch (const std::invalid_argument& error) {
    detail::refuse(path.string(), ": the conformers cannot be read, because ", error.what());
  }
}

#ifdef ETR_DEFINE_FILES

namespace detail {

inline constexpr SealedFormat conformers_format{"etr-conformers", "a file of etr's conformers", 1};

/// The molecule is its first conformer.
struct ConformerRecord {
  std::string label;
  std::vector<std::array<int, 2>> isotopes;  // each atom's number and mass number
  std::vector<std::array<int, 2>> bonds;
  std::vector<double> bond_orders;
  int charge = 0;
  int unpaired = 0;
  std::vector<double> partial_charges;
  std::vector<std::array<double, 4>> off_atom_charges;
  ConformerTable table;

  static ConformerRecord of(const SavedConformers& saved) {
    const Molecule own = saved.molecule.conformers()[0];
    ConformerRecord record;
    record.label = saved.label;
    for (const Atom& atom : own.atoms) record.isotopes.push_back({atom.number, atom.mass_number});
    for (const auto& [first, second, order] : bonds_of(own)) {
      record.bonds.push_back({first, second});
      record.bond_orders.push_back(order);
    }
    record.charge = static_cast<int>(net_charge(own));
    record.unpaired = own.unpaired.value_or(0);
    record.partial_charges = own.partial_charges;
    for (const auto& [at, size] : own.off_atom_charges)
      record.off_atom_charges.push_back({at[0], at[1], at[2], size});
    record.table = saved.molecule.table();
    return record;
  }

  [[nodiscard]] SavedConformers restored() const {
    require(table.is_whole(isotopes.size()) && bonds.size() == bond_orders.size(),
            "its lists do not fit each other");
    Molecule own{.atoms = {}, .charge = charge, .partial_charges = partial_charges};
    for (const auto& [number, mass_number] : isotopes) {
      element(number);
      own.atoms.push_back(
          {number, to_eigen(table.conformers[0].atoms[own.atoms.size()]), mass_number});
    }
    for (const auto& [first, second] : bonds)
      own.bonds.push_back({first, second, bond_orders[own.bonds.size()]});
    if (unpaired > 0) own.unpaired = unpaired;
    for (const auto& [x, y, z, size] : off_atom_charges)
      own.off_atom_charges.push_back({{x, y, z}, size});
    return {{own, table}, label};
  }

  void serialize(Archive auto& archive) {
    archive(label, isotopes, bonds, bond_orders, charge, unpaired, partial_charges,
            off_atom_charges, table);
  }
};

}  // namespace detail

ETR_API std::string conformers_text(const std::vector<SavedConformers>& all) {
  std::vector<detail::ConformerRecord> records;
  records.reserve(all.size());
  for (const SavedConformers& own : all) records.push_back(detail::ConformerRecord::of(own));
  return detail::conformers_format.sealed(records);
}

ETR_API std::vector<SavedConformers> parse_conformers(std::string_view bytes) {
  std::vector<detail::ConformerRecord> records;
  detail::conformers_format.unseal(bytes, records);
  std::vector<SavedConformers> all;
  all.reserve(records.size());
  for (const detail::ConformerRecord& record : records) all.push_back(record.restored());
  return all;
}

#endif

}  // namespace etr
