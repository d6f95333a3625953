// Writes packings of a molecule as crystal structures: CIF, extended XYZ, SHELX and POSCAR.
#pragma once

#include "etr/io/report.hpp"

namespace etr {
namespace detail {

inline Packing<3> crystal_of(const Packing<3>& packing, const Molecule& /*molecule*/) {
  return packing;
}

/// A monolayer becomes a slab, with 20 angstrom of vacuum, in the space group with the same
/// operations.
inline Packing<3> crystal_of(const Packing<2>& layer, const Molecule& molecule) {
  const auto symbols =
      words_of("P1 P112 Pm11 Pb11 Cm11 Pmm2 Pma2 Pba2 Cmm2 P4 P4mm P4bm P3 P3m1 P31m P6 P6mm");
  const Cloud<3> atoms = positions_of(molecule);
  const auto raised = [](const Linear<2>& flat, double height) {
    return to_eigen(Linear<3>{flat[0][0], flat[0][1], 0, flat[1][0], flat[1][1], 0, 0, 0, height});
  };
  const Placement<2> flat = placement_of(layer);
  return {SpaceGroup(symbols[layer.group.number() - 1]),
          raised(flat.lattice, 20 + support(atoms, {0, 0, 1}) + support(atoms, {0, 0, -1})),
          to_eigen(joined(flat.position, Point<1>{0.5})), raised(flat.rotation, 1), layer.density};
}

struct Crystal {
  std::string title;  // one word
  Packing<3> packing;
  const Molecule* molecule;

  template <int Dim>
  Crystal(const Report<Dim>& report, std::size_t rank)
      : title(text(plain_word(report.subject.name), '_', rank + 1)),
        packing(crystal_of(report.result.found.at(rank).packing, molecule_of(report))),
        molecule(&molecule_of(report)) {}

  /// Each copy's atoms. A molecule stays whole, with its centre in the cell.
  [[nodiscard]] std::vector<Cloud<3>> molecules(bool fractional) const {
    const Linear<3> basis = fractional ? inverse(to_linear(packing.lattice)) : identity<3>();
    std::vector<Cloud<3>> result;
    for (const Pose<3>& pose : placement_of(packing).poses(packing.group)) {
      result.push_back(
          transformed(positions_of(*molecule), basis * pose.rotation, basis * pose.centre));
    }
    return result;
  }

  /// C1, C2, H1 and so on.
  [[nodiscard]] std::vector<std::string> labels() const {
    std::map<int, int> seen;
    std::vector<std::string> result;
    result.reserve(molecule->atoms.size());
    for (const Atom& atom : molecule->atoms)
      result.push_back(text(atom.symbol(), ++seen[atom.number]));
    return result;
  }

 private:
  template <int Dim>
  static const Molecule& molecule_of(const Report<Dim>& report) {
    if (!report.subject.molecule)
      refuse("a crystal structure needs a molecule, but '", report.subject.name, "' has no atoms");
    return *report.subject.molecule;
  }
};

inline void write_cif_block(std::ostream& out, const Crystal& crystal) {
  const Packing<3>& packing = crystal.packing;
  const SpaceGroup& group = packing.group;
  out << text("data_", crystal.title, "\n_audit_creation_method 'etr ", version,
              "'\n# packing coefficient ", decimal(packing.density, 12),
              "\n_chemical_formula_sum '", crystal.molecule->formula(" "),
              "'\n_chemical_formula_weight ", decimal(crystal.molecule->mass(), 3),
              "\n_space_group_IT_number ", group.number(), "\n_space_group_name_H-M_alt '",
              group.symbol(), "'\n_symmetry_space_group_name_H-M '", group.symbol(), "'\n");
  if (const std::string choice = lower_case(choice_of(group.symbol())); !choice.empty()) {
    out << "_space_group.IT_coordinate_system_code " << choice << '\n';
  }
  const auto names = words_of("length_a length_b length_c angle_alpha angle_beta angle_gamma");
  for (int k = 0; const double value : packing.cell_parameters())
    out << text("_cell_", names[k++], ' ', decimal(value, 8), '\n');
  out << text("_cell_volume ", decimal(packing.cell_volume(), 5), "\n_cell_formula_units_Z ",
              group.order(), "\n_exptl_crystal_density_diffrn ",
              decimal(grams_per_cubic_centimetre(*crystal.molecule, packing), 4),
              "\nloop_\n_space_group_symop_id\n_space_group_symop_operation_xyz\n");
  for (int k = 0; const Operation<3>& operation : group.operations())
    out << text(++k, " '", operation.triplet(), "'\n");
  out << "loop_\n";
  for (const auto name : words_of("label type_symbol fract_x fract_y fract_z occupancy"))
    out << "_atom_site_" << name << '\n';
  const Cloud<3> atoms = crystal.molecules(true)[0];
  for (std::size_t i = 0; const std::string& label : crystal.labels()) {
    out << text(label, ' ', crystal.molecule->atoms[i].symbol(), ' ', coordinates(atoms[i], 10),
                " 1\n");
    ++i;
  }
  out << '\n';
}

/// LATT names the centring and any inversion at the origin, and SYMM lists the other operations.
inline void write_shelx_symmetry(std::ostream& out, const SpaceGroup& group) {
  std::vector<Operation<3>> implied;
  for (const Operation<3>& operation : group.operations()) {
    if (operation.is_translation()) implied.push_back(operation);
  }
  const std::size_t centring =
      implied.size() == 1 ? 1 : std::string_view(" PIRFABC").find(group.symbol()[0]);
  const Operation<3> inversion = Operation<3>::diagonal(-1);
  const bool centric = contains(group.operations(), inversion);
  for (std::size_t k = implied.size(); centric && k-- > 0;)
    implied.push_back(implied[k] * inversion);
  out << text("LATT ", centric ? "" : "-", centring, '\n');
  std::vector<Operation<3>> covered = implied;
  for (const Operation<3>& operation : group.operations()) {
    if (contains(covered, operation)) continue;
    out << "SYMM " << operation.triplet() << '\n';
    for (const Operation<3>& other : implied) covered.push_back(other * operation);
  }
}

inline void write_res_block(std::ostream& out, const Crystal& crystal) {
  const Packing<3>& packing = crystal.packing;
  out << text("TITL ", crystal.title, "\nREM ", packing.group.name(), ", packing coefficient ",
              decimal(packing.density, 12), "\nCELL 0.71073 ",
              coordinates(Point<6>{packing.cell_parameters()}, 6), "\nZERR ", packing.group.order(),
              " 0 0 0 0 0 0\n");
  write_shelx_symmetry(out, packing.group);
  std::string kinds = "SFAC";
  std::string counts = "UNIT";
  std::map<int, int> kind_of;
  for (int kind = 0; const auto& [number, count] : crystal.molecule->composition()) {
    kinds += text(' ', element(number).symbol);
    counts += text(' ', count * packing.group.order());
    kind_of[number] = ++kind;
  }
  out << kinds << '\n' << counts << '\n';
  const Cloud<3> atoms = crystal.molecules(true)[0];
  for (std::size_t i = 0; const std::string& label : crystal.labels()) {
    out << text(label, ' ', kind_of[crystal.molecule->atoms[i].number], ' ',
                coordinates(atoms[i], 8), " 11.0 0.05\n");
    ++i;
  }
  out << "END\n";
}

inline void write_xyz_frame(std::ostream& out, const Crystal& crystal) {
  const Packing<3>& packing = crystal.packing;
  const Linear<3> basis = to_linear(packing.lattice);
  out << text(packing.group.order() * std::ssize(crystal.molecule->atoms), "\nLattice=\"",
              coordinates(joined(basis[0], joined(basis[1], basis[2])), 10),
              R"(" Properties=species:S:1:pos:R:3:molecule:I:1 pbc="T T T" name=")", crystal.title,
              "\" group=\"", packing.group.name(), "\" group_number=", packing.group.number(),
              " packing_coefficient=", decimal(packing.density, 12), '\n');
  for (int copy = 1; const Cloud<3>& atoms : crystal.molecules(false)) {
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      out << text(crystal.molecule->atoms[i].symbol(), ' ', coordinates(atoms[i], 10), ' ', copy,
                  '\n');
    }
    ++copy;
  }
}

}  // namespace detail

/// A block for each packing, with one molecule and all the operations.
template <int Dim>
void write_cif(std::ostream& out, const Report<Dim>& report) {
  for (std::size_t k = 0; k < report.result.found.size(); ++k)
    write_cif_block(out, detail::Crystal(report, k));
}

/// A block from TITL to END for each packing.
template <int Dim>
void write_res(std::ostream& out, const Report<Dim>& report) {
  for (std::size_t k = 0; k < report.result.found.size(); ++k)
    write_res_block(out, detail::Crystal(report, k));
}

/// A frame for each packing, with every atom of the cell.
template <int Dim>
void write_xyz(std::ostream& out, const Report<Dim>& report) {
  for (std::size_t k = 0; k < report.result.found.size(); ++k)
    write_xyz_frame(out, detail::Crystal(report, k));
}

/// The format holds one structure. `rank` counts from 0.
template <int Dim>
void write_poscar(std::ostream& out, const Report<Dim>& report, std::size_t rank = 0) {
  using namespace detail;
  const Crystal crystal(report, rank);
  out << text(crystal.title, ' ', crystal.packing.group.name(), "\n1.0\n");
  for (const Point<3>& vector : to_linear(crystal.packing.lattice).columns)
    out << coordinates(vector, 10) << '\n';
  std::string kinds;
  std::string counts;
  std::string positions;
  const std::vector<Cloud<3>> molecules = crystal.molecules(true);
  for (const auto& [number, count] : crystal.molecule->composition()) {
    kinds += text(' ', element(number).symbol);
    counts += text(' ', count * molecules.size());
    for (const Cloud<3>& atoms : molecules) {
      for (std::size_t i = 0; i < atoms.size(); ++i) {
        if (crystal.molecule->atoms[i].number == number)
          positions += coordinates(atoms[i], 12) + '\n';
      }
    }
  }
  out << kinds << '\n' << counts << "\nDirect\n" << positions;
}

}  // namespace etr
