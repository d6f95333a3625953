// Writes packings of molecules as crystal structures: CIF, extended XYZ, SHELX, AIRSS and POSCAR.
#pragma once

#include "etr/io/crystals/fitted_cif.hpp"
#include "etr/io/crystals/res.hpp"

namespace etr {

/// A block for each packing, with the independent molecules and all the operations.
template <int Dim>
void write_cif(std::ostream& out, const Report<Dim>& report);

/// A frame for each packing, with every atom of the cell.
template <int Dim>
void write_xyz(std::ostream& out, const Report<Dim>& report);

/// The format holds one structure. `rank` counts from 0.
template <int Dim>
void write_poscar(std::ostream& out, const Report<Dim>& report, std::size_t rank = 0);

#ifdef ETR_DEFINE_FILES

namespace detail {

/// Other programs pass over these loops. With them, etr reads the same energy back.
inline void write_cif_molecules(std::ostream& out, const std::vector<MoleculeData>& molecules) {
  const auto cell = [](const auto& value) { return value ? text(' ', *value) : " ?"; };
  std::string charges;
  out << "loop_\n_etr_molecule_first_atom\n_etr_molecule_atoms\n_etr_molecule_charge\n"
         "_etr_molecule_energy\n";
  for (const MoleculeData& data : molecules) {
    out << text(data.first_site + 1, ' ', data.atoms, cell(data.charge), cell(data.energy), '\n');
    for (const double charge : data.partial_charges)
      charges += text(data.first_site + 1, ' ', charge, " . . .\n");
    for (const auto& [position, charge] : data.off_atom_charges)
      charges +=
          text(data.first_site + 1, ' ', charge, ' ', coordinates(to_point(position), 10), '\n');
  }
  if (charges.empty()) return;
  out << "loop_\n";
  for (const auto name : words_of("molecule value fract_x fract_y fract_z"))
    out << "_etr_charge_" << name << '\n';
  out << charges;
}

/// Both energies of an asymmetric unit, if it was ranked again.
inline std::string ranking_items(const CrystalEntry& crystal, std::string_view prefix, char between,
                                 char end) {
  if (!crystal.reranked || !crystal.energy) return "";
  const auto item = [&](std::string_view name, const std::string& value) {
    return text(prefix, name, between, value, end);
  };
  const std::optional<double>& former = crystal.reranked->former_energy;
  return item("energy_kj_mol", decimal(*crystal.energy, 4)) +
         (former ? item("former_energy_kj_mol", decimal(*former, 4)) : "") +
         item("former_rank", text(crystal.reranked->former_rank));
}

inline void write_cif_block(std::ostream& out, const CrystalEntry& crystal) {
  const Packing<3>& packing = crystal.packing;
  const SpaceGroup group = crystal.fit != nullptr ? SpaceGroup(crystal.fit->group) : packing.group;
  out << text("data_", crystal.title, "\n_audit_creation_method 'etr ", version,
              "'\n# packing coefficient ", decimal(packing.density, 12), crystal.remarks("#"),
              "\n_chemical_formula_sum '", crystal.contents.formula(" "),
              "'\n_chemical_formula_weight ", decimal(crystal.contents.mass(), 3),
              "\n_space_group_IT_number ", group.number(), "\n_space_group_name_H-M_alt '",
              group.symbol(), "'\n_symmetry_space_group_name_H-M '", group.symbol(), "'\n");
  if (const std::string choice = lower_case(choice_of(group.symbol())); !choice.empty()) {
    out << "_space_group.IT_coordinate_system_code " << choice << '\n';
  }
  const auto names = words_of("length_a length_b length_c angle_alpha angle_beta angle_gamma");
  for (int k = 0; const double value : packing.cell_parameters())
    out << text("_cell_", names[k++], ' ', decimal(value, 8), '\n');
  out << text("_cell_volume ", decimal(packing.cell_volume(), 5), "\n_cell_formula_units_Z ",
              packing.group.order(), "\n_exptl_crystal_density_diffrn ",
              decimal(grams_per_cubic_centimetre(crystal.contents, packing), 4), '\n',
              ranking_items(crystal, "_etr_", ' ', '\n'),
              crystal.fit != nullptr ? fit_items(*crystal.fit) : "",
              "loop_\n_space_group_symop_id\n_space_group_symop_operation_xyz\n");
  for (int k = 0; const Operation<3>& operation : group.operations())
    out << text(++k, " '", operation.triplet(), "'\n");
  const CrystalStructure structure = crystal.structure();
  if (crystal.energy) write_cif_molecules(out, structure.molecules);
  out << "loop_\n";
  for (const auto name : words_of("label type_symbol fract_x fract_y fract_z occupancy"))
    out << "_atom_site_" << name << '\n';
  // B also takes up absorption, and one that is negative would mislead other programs.
  const double fitted =
      crystal.fit != nullptr && crystal.fit->full ? crystal.fit->full->b_factor : 0;
  const std::string b_factor = fitted > 0 ? ' ' + decimal(fitted, 2) : "";
  if (fitted > 0) out << "_atom_site_B_iso_or_equiv\n";
  for (const AtomSite& site :
       group == packing.group ? structure.sites : sites_in_fitted_group(crystal, group))
    out << text(site.label, ' ', scatterer_of(site), ' ', coordinates(to_point(site.position), 10),
                ' ', significant(site.occupancy, 4), b_factor, '\n');
  out << '\n';
}

inline void write_xyz_frame(std::ostream& out, const CrystalEntry& crystal) {
  const Packing<3>& packing = crystal.packing;
  const Linear<3> basis = to_linear(packing.lattice);
  const bool isotopes = std::ranges::any_of(crystal.contents.atoms,
                                            [](const Atom& atom) { return atom.mass_number != 0; });
  out << text(packing.group.order() * std::ssize(crystal.contents.atoms), "\nLattice=\"",
              coordinates(joined(basis[0], joined(basis[1], basis[2])), 10),
              R"(" Properties=species:S:1:pos:R:3:molecule:I:1)", isotopes ? ":masses:R:1" : "",
              R"( pbc="T T T" name=")", crystal.title, "\" group=\"", packing.group.name(),
              "\" group_number=", packing.group.number(),
              " packing_coefficient=", decimal(packing.density, 12),
              crystal.energy && !crystal.reranked
                  ? " lattice_energy_kj_mol=" + decimal(*crystal.energy, 4)
                  : "",
              ranking_items(crystal, " ", '=', ' '), '\n');
  for (int copy = 1; const Molecule& molecule : crystal.molecules(false)) {
    for (const Atom& atom : molecule.atoms)
      out << text(atom.symbol(), ' ', coordinates(to_point(atom.position), 10), ' ', copy,
                  isotopes ? ' ' + decimal(atom.mass(), 4) : "", '\n');
    ++copy;
  }
}

}  // namespace detail

template <int Dim>
void write_cif(std::ostream& out, const Report<Dim>& report) {
  for (std::size_t k = 0; k < report.result.found.size(); ++k)
    write_cif_block(out, detail::CrystalEntry(report, k));
}

template <int Dim>
void write_xyz(std::ostream& out, const Report<Dim>& report) {
  for (std::size_t k = 0; k < report.result.found.size(); ++k)
    write_xyz_frame(out, detail::CrystalEntry(report, k));
}

template <int Dim>
void write_poscar(std::ostream& out, const Report<Dim>& report, std::size_t rank) {
  using namespace detail;
  const CrystalEntry crystal(report, rank);
  out << text(crystal.title, ' ', crystal.packing.group.name(), "\n1.0\n");
  for (const Point<3>& vector : to_linear(crystal.packing.lattice).columns)
    out << coordinates(vector, 10) << '\n';
  std::string kinds;
  std::string counts;
  std::string positions;
  const std::vector<Molecule> molecules = crystal.molecules(true);
  for (const auto& [number, count] : crystal.contents.composition()) {
    kinds += text(' ', element(number).symbol);
    counts += text(' ', count * crystal.packing.group.order());
    for (const Molecule& molecule : molecules) {
      for (const Atom& atom : molecule.atoms) {
        if (atom.number == number) positions += coordinates(to_point(atom.position), 12) + '\n';
      }
    }
  }
  out << kinds << '\n' << counts << "\nDirect\n" << positions;
}

#endif

}  // namespace etr
