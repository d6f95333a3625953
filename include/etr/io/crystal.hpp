// Writes packings of molecules as crystal structures: CIF, extended XYZ, SHELX and POSCAR.
#pragma once

#include "etr/io/report.hpp"

namespace etr {
namespace detail {

inline Packing<3> crystal_of(const Packing<3>& packing, const Molecule& /*contents*/) {
  return packing;
}

/// A monolayer becomes a slab, with 20 angstrom of vacuum, in the space group with the same
/// operations.
inline Packing<3> crystal_of(const Packing<2>& layer, const Molecule& contents) {
  const auto symbols =
      words_of("P1 P112 Pm11 Pb11 Cm11 Pmm2 Pma2 Pba2 Cmm2 P4 P4mm P4bm P3 P3m1 P31m P6 P6mm");
  const Cloud<3> atoms = positions_of(contents);
  const auto raised = [](const Linear<2>& flat, double height) {
    return Linear<3>{flat[0][0], flat[0][1], 0, flat[1][0], flat[1][1], 0, 0, 0, height};
  };
  const Placement<2> flat = placement_of(layer);
  Placement<3> slab{
      raised(flat.lattice, 20 + support(atoms, {0, 0, 1}) + support(atoms, {0, 0, -1})), {}};
  std::vector<int> kinds;
  for (const auto& [position, rotation] : flat.sites) {
    kinds.push_back(layer.shape_of(static_cast<int>(kinds.size())));
    slab.sites.push_back({joined(position, Point<1>{0.5}), raised(rotation, 1)});
  }
  return packing_of(SpaceGroup(symbols[layer.group.number() - 1]), kinds, slab, layer.density);
}

struct Crystal {
  std::string title;  // one word
  Molecule contents;  // of the asymmetric unit
  Packing<3> packing;
  std::vector<const Molecule*> bodies;
  std::optional<double> energy;
  std::optional<FullSymmetry> symmetry;

  template <int Dim>
  Crystal(const Report<Dim>& report, std::size_t rank)
      : title(text(plain_word(without(report.name(), report.others.empty() ? "" : " ")), '_',
                   rank + 1)),
        contents(contents_of(report, report.result.found.at(rank).packing)),
        packing(crystal_of(report.result.found[rank].packing, contents)),
        energy(report.result.found[rank].energy),
        symmetry(report.result.found[rank].symmetry) {
    for (const PlacedBody<3>& body : packing.bodies())
      bodies.push_back(&molecule_of(report, body.shape));
  }

  /// Each copy's atoms, for each body in turn. A molecule stays whole, with its centre in the cell.
  [[nodiscard]] std::vector<Molecule> molecules(bool fractional) const {
    const Linear<3> basis = fractional ? inverse(to_linear(packing.lattice)) : identity<3>();
    std::vector<Molecule> result;
    for (const auto& [rotation, centre, body] : placement_of(packing).poses(packing.group)) {
      result.push_back(with_positions(
          *bodies[body],
          transformed(positions_of(*bodies[body]), basis * rotation, basis * centre)));
    }
    return result;
  }

  /// The fractional coordinates of `contents`.
  [[nodiscard]] Cloud<3> asymmetric_unit() const {
    Cloud<3> sites;
    const std::vector<Molecule> all = molecules(true);
    for (std::size_t first = 0; first < all.size(); first += packing.group.order()) {
      for (const Atom& atom : all[first].atoms) sites.push_back(to_point(atom.position));
    }
    return sites;
  }

  /// Lines about a relaxed crystal, each after the mark of a comment.
  [[nodiscard]] std::string remarks(std::string_view mark) const {
    std::string lines;
    if (energy)
      lines +=
          text('\n', mark, " lattice energy ", decimal(*energy, 4), " kJ/mol of asymmetric units");
    if (symmetry) {
      lines += text('\n', mark, " full symmetry ", SpaceGroup(symmetry->number).name(),
                    ", Z' = ", significant(symmetry->z_prime, 3));
    }
    return lines;
  }

  /// C1, C2, H1 and so on.
  [[nodiscard]] std::vector<std::string> labels() const {
    std::map<int, int> seen;
    std::vector<std::string> result;
    result.reserve(contents.atoms.size());
    for (const Atom& atom : contents.atoms)
      result.push_back(text(atom.symbol(), ++seen[atom.number]));
    return result;
  }
};

inline void write_cif_block(std::ostream& out, const Crystal& crystal) {
  const Packing<3>& packing = crystal.packing;
  const SpaceGroup& group = packing.group;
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
              group.order(), "\n_exptl_crystal_density_diffrn ",
              decimal(grams_per_cubic_centimetre(crystal.contents, packing), 4),
              "\nloop_\n_space_group_symop_id\n_space_group_symop_operation_xyz\n");
  for (int k = 0; const Operation<3>& operation : group.operations())
    out << text(++k, " '", operation.triplet(), "'\n");
  out << "loop_\n";
  for (const auto name : words_of("label type_symbol fract_x fract_y fract_z occupancy"))
    out << "_atom_site_" << name << '\n';
  const Cloud<3> atoms = crystal.asymmetric_unit();
  for (std::size_t i = 0; const std::string& label : crystal.labels()) {
    out << text(label, ' ', crystal.contents.atoms[i].symbol(), ' ', coordinates(atoms[i], 10),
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
              decimal(packing.density, 12), crystal.remarks("REM"), "\nCELL 0.71073 ",
              coordinates(Point<6>{packing.cell_parameters()}, 6), "\nZERR ", packing.group.order(),
              " 0 0 0 0 0 0\n");
  write_shelx_symmetry(out, packing.group);
  std::string kinds = "SFAC";
  std::string counts = "UNIT";
  std::map<int, int> kind_of;
  for (int kind = 0; const auto& [number, count] : crystal.contents.composition()) {
    kinds += text(' ', element(number).symbol);
    counts += text(' ', count * packing.group.order());
    kind_of[number] = ++kind;
  }
  out << kinds << '\n' << counts << '\n';
  const Cloud<3> atoms = crystal.asymmetric_unit();
  for (std::size_t i = 0; const std::string& label : crystal.labels()) {
    out << text(label, ' ', kind_of[crystal.contents.atoms[i].number], ' ',
                coordinates(atoms[i], 8), " 11.0 0.05\n");
    ++i;
  }
  out << "END\n";
}

inline void write_xyz_frame(std::ostream& out, const Crystal& crystal) {
  const Packing<3>& packing = crystal.packing;
  const Linear<3> basis = to_linear(packing.lattice);
  out << text(packing.group.order() * std::ssize(crystal.contents.atoms), "\nLattice=\"",
              coordinates(joined(basis[0], joined(basis[1], basis[2])), 10),
              R"(" Properties=species:S:1:pos:R:3:molecule:I:1 pbc="T T T" name=")", crystal.title,
              "\" group=\"", packing.group.name(), "\" group_number=", packing.group.number(),
              " packing_coefficient=", decimal(packing.density, 12),
              crystal.energy ? " lattice_energy_kj_mol=" + decimal(*crystal.energy, 4) : "", '\n');
  for (int copy = 1; const Molecule& molecule : crystal.molecules(false)) {
    for (const Atom& atom : molecule.atoms)
      out << text(atom.symbol(), ' ', coordinates(to_point(atom.position), 10), ' ', copy, '\n');
    ++copy;
  }
}

}  // namespace detail

/// A block for each packing, with the independent molecules and all the operations.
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

}  // namespace etr
