#include "io/reading.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

double apart(const Molecule& molecule, int a, int b) {
  return (molecule.atoms.at(a).position - molecule.atoms.at(b).position).norm();
}

std::string as_mol(const std::string& atoms, const std::string& bonds,
                   const std::string& rest = "") {
  return text("\n\n\n", std::ranges::count(atoms, '\n'), ' ', std::ranges::count(bonds, '\n'),
              " 0 V2000\n", atoms, bonds, rest, "M  END\n");
}

/// Rows of "element x y z" from rows of "x y z element".
std::string as_xyz(const std::string& atoms) {
  std::string bytes = text(std::ranges::count(atoms, '\n'), "\n\n");
  for (const std::string_view row : words_of(atoms, "\n")) {
    const Fields fields = words_of(row);
    bytes += text(fields[3], ' ', fields[0], ' ', fields[1], ' ', fields[2], '\n');
  }
  return bytes;
}

constexpr const char* methyl = "0 0 0 C\n-0.36 1.03 0 H\n-0.36 -0.51 0.89 H\n-0.36 -0.51 -0.89 H\n";
constexpr const char* methyl_bonds = "1 2 1\n1 3 1\n1 4 1\n";

}  // namespace

TEST_CASE("XYZ is read as programs write it") {
  for (const char* water :
       {"3\ngdb 3\nO 0 0 1.5*^-6\nH 0.76 0.59 0\nH -7.6*^-1 0.59 0\n1671.4 3803.6 3907.7\nO O\n",
        "3 water\n1 OW 0 0 0 36 2 3\n2 HW 0.76 0.59 0 37 1\n3 HW -0.76 0.59 0 37 1\n",
        "3\n9 9 9 90 90 90\n1 O 0 0 0 36 2 3\n2 H 0.76 0.59 0 37 1\n3 H -0.76 0.59 0 37 1\n",
        "3\nLattice=\"3 0 0 0 3 0 0 0 3\" pbc=[False, False, False]\nO 0 0 0\nH 0.76 0.59 0\nH "
        "-0.76 0.59 0\n"}) {
    CAPTURE(water);
    CHECK(summary("a.xyz", water) == "H2O -0.76");
    CHECK(warnings_of("a.xyz", water).empty());
  }
  CHECK(warns("a.xyz", "2\n\nH 0 0 0 0.2\nCl 0 0 1.27 -0.2\n", "columns after the coordinates"));
  const std::string frame = "2 HCl\n1 H 0 0 0 1 2\n2 Cl 0 0 1.27 2 1\n";
  CHECK(parse_components("a.arc", frame + frame + frame, {.conformers = true})
            .components[0]
            .conformers.size() == 3);
}

TEST_CASE("A molecule is made whole across its box") {
  const std::string rows = "O 0 0 0\nH 0.76 0.59 0\nH 8.24 0.59 0\n";
  const std::string cube = "Lattice=\"9 0 0 0 9 0 0 0 9\"";
  for (const auto& [name, bytes] : std::initializer_list<std::pair<std::string, std::string>>{
           {"a.xyz", text("3\n", cube, "\n", rows)},
           {"a.xyz", text("3\n", cube, " pbc=\"T F F\"\n", rows)},
           {"a.xyz", "3\nLattice=\"9 0 0 4 8 0 0 0 9\"\nO 0 0 0\nH 0.76 0.59 0\nH 3.24 8.59 0\n"},
           {"a.xyz", "3 w\n9 9 9 90 90 90\n1 O 0 0 0 1\n2 H 0.76 0.59 0 2\n3 H 8.24 0.59 0 2\n"},
           {"a.gro",
            "w\n3\n1SOL OW 1 0.0 0.0 0.0\n1SOL HW1 2 0.076 0.059 0.0\n1SOL HW2 3 0.824 0.059 "
            "0.0\n0.9 0.9 0.9\n"},
           {"a.pdb",
            "CRYST1 9 9 9 90 90 90\nATOM 1 O W 1 0.0 0.0 0.0\nATOM 2 HG W 1 0.76 0.59 0.0\nATOM 3 "
            "HE W 1 8.24 0.59 0.0\n"}}) {
    CAPTURE(bytes);
    CHECK(summary(name, bytes) == "H2O -0.76");
    CHECK(warnings_of(name, bytes) ==
          "the molecule was cut by its periodic box, and is made whole\n");
  }
  CHECK(summary("a.xyz", "3\n" + cube + " pbc=\"F T T\"\n" + rows) == "H2O 8.24");
  CHECK_REFUSED(parse_input("a.xyz", "2\nLattice=\"5 0 0 0 4 0 0 0 4\"\nAr 0 0 0\nAr 2.5 2 2\n"),
                "periodic crystal of 2");
  CHECK(warns("a.xyz", "2\n" + cube + "\nAr 0 0 0\nAr 2.5 2 2\n", "2 separate molecules"));
}

TEST_CASE("Hydrogens that are missing on nitrogen or oxygen are noticed, and no others") {
  const auto lacks = [](const std::string& name, const std::string& bytes) {
    return warns(name, bytes, "hydrogens seem to be missing");
  };
  const std::string bonds = text(methyl_bonds, "1 5 1\n");
  for (const std::string end : {"1.43 0 0 O\n", "1.47 0 0 N\n", "1.82 0 0 S\n"}) {
    CAPTURE(end);
    CHECK(lacks("a.mol", as_mol(methyl + end, bonds)));
    CHECK(lacks("a.xyz", as_xyz(methyl + end)));
  }
  const std::string methoxy = text(methyl, "1.38 0 0 O\n");
  CHECK_FALSE(lacks("a.mol", as_mol(methoxy, bonds, "M  CHG 1 5 -1\n")));
  CHECK_FALSE(lacks("a.mol", as_mol(methoxy, bonds, "M  RAD 1 5 2\n")));
  CHECK_FALSE(lacks("a.xyz", replaced(as_xyz(methoxy), "\n\n", "\ncharge=-1\n")));
  // Only the orders tell this NH from the N of a nitrile.
  const std::string isocyanic = "0 0 0 C\n-1.17 0 0 O\n1.21 0 0.01 N\n";
  CHECK(lacks("a.mol", as_mol(isocyanic, "1 2 2\n1 3 2\n")));
  CHECK_FALSE(lacks("a.mol", as_mol(isocyanic, "1 2 1\n1 3 1\n")));
  const std::string nitro = text(methyl, "1.49 0 0 N\n2.06 1.08 0 O\n2.06 -1.08 0 O\n");
  CHECK_FALSE(lacks("a.mol", as_mol(nitro, bonds + "5 6 2\n5 7 1\n")));
  CHECK_FALSE(lacks("a.xyz", as_xyz(nitro)));
  CHECK_FALSE(lacks("a.xyz", "O -1.4 0 0\nC 0 0 0\nO 1.4 0 0\n"));
  CHECK_FALSE(lacks("a.mol2",
                    "@<TRIPOS>ATOM\n1 N -1.17 0 0 N.2\n2 N 0 0 0 N.1\n3 N 1.17 0 0 "
                    "N.2\n@<TRIPOS>BOND\n1 1 2 2\n2 2 3 2\n"));
}

TEST_CASE("A drawing is refused in any format, plane and scale") {
  for (const double bond : {0.825, 1.0, 1.5, 36.0}) {
    std::string rows;
    std::string upright;
    for (int k = 0; k < 12; ++k) {
      const double radius = k < 6 ? bond : 2 * bond;
      const std::string place = text(radius * std::cos(k * std::numbers::pi / 3), ' ',
                                     radius * std::sin(k * std::numbers::pi / 3));
      rows += text(k < 6 ? "C " : "H ", place, " 0\n");
      upright += text(k < 6 ? "C 2 " : "Cl 2 ", place, '\n');
    }
    CAPTURE(bond);
    CHECK_REFUSED(parse_input("a.xyz", rows), "2D drawing");
    CHECK_REFUSED(parse_input("a.xyz", upright), "2D drawing");
    CHECK_REFUSED(parse_input("a.inp", "* xyz 0 1\n" + rows + "*\n"), "2D drawing");
  }
  CHECK_REFUSED(parse_input("a.xyz", "O 0 0 0\nH 1.3 0.75 0\nH -1.3 0.75 0\n"), "2D drawing");
  CHECK_REFUSED(parse_input("a.xyz", "O 0 0 0\nH 1.43 1.11 0\nH -1.43 1.11 0\n"), "bohr");
  CHECK_REFUSED(parse_input("a.xyz", "S -1.5 0 0\nC 0 0 0\nS 1.5 0 0\n"), "2D drawing");
  // All five bonds of C2F4 are 1.32 long.
  CHECK(warnings_of(
            "a.xyz",
            "C .66 0 0\nC -.66 0 0\nF 1.39 1.1 0\nF 1.39 -1.1 0\nF -1.39 1.1 0\nF -1.39 -1.1 0\n")
            .empty());
}

TEST_CASE("Atoms far too close for a bond are refused, but short bonds are not") {
  const std::string fluoride = text(methyl, "1.39 0 0 F\n");
  CHECK_REFUSED(parse_input("a.xyz", as_xyz(fluoride + "0.7 0.5 0.5 Cl\n")),
                "too close for C1 and Cl6");
  CHECK_REFUSED(parse_input("a.mol", as_mol(fluoride + "0.7 -1 1 Cl\n",
                                            text(methyl_bonds, "1 5 1\n"), "M  CHG 1 6 -1\n")),
                "too close");
  for (const char* pair : {"N 0 0 0\nN 0 0 1.09\n", "U 0 0 0\nO 0 0 1.7\n",
                           "Cr 0 0 0\nCr 0 0 1.68\n", "O 0 0 0\nH 0 0 0.7\n"})
    CHECK(molecule_in("a.xyz", pair).atoms.size() == 2);
}

TEST_CASE("A listed bond makes one molecule, and splitting frees an alkali ion") {
  CHECK(warnings_of("a.mol", as_mol("0 0 0 Hg\n0 0 3.5 I\n0 0.1 -3.5 I\n", "1 2 1\n1 3 1\n"))
            .empty());
  CHECK(parse_components("a.xyz", "Na 0 0 -2.2\nO 0 0 0\nH 0 0 0.96\n", {.split = true})
            .components.size() == 2);
}

TEST_CASE("Gaussian's and ORCA's input is read in each of its styles") {
  for (const auto& [name, bytes] : std::initializer_list<std::pair<std::string, std::string>>{
           {"a.gjf", sample("water-zmatrix.gjf")},
           {"a.com",
            "#n hf\n\n0 1\n\n0,1\nO1\nH2,O1,0.96\nH3,O1,B,H2,A,\nVariables:\nB 0.96\nConstants:\nA "
            "104.5\n"},
           {"a.gjf", "#p hf\n units=(au)\n\nt\n\n0 1\n8\n1 1 1.814137\n1 1 1.814137 2 104.5\n\n"},
           {"a.gjf",
            "# oniom\n\nt\n\n0 1 0 1\nO-OW--0.8(PDBName=O, ResNum=1) -1 0. 0. 0. H\nH-HW 0 0.96 0. "
            "0. H\nH -0.240365 0.929422 0. L H 1\n\n1 2 1.0 3 1.0\n"},
           {"a.inp",
            "! HF\n*xyz 0 1 # water\nO(1) 0 0 0\nH (1) 0.96$ 0 0\nH -0.240365 0.929422 0\n*\n"},
           {"a.inp", "! HF Bohrs\n* gzmt 0 1\nO\nH 1 1.814137\nH 1 1.814137 2 104.5\n*\n"},
           {"a.inp", "* int 0 1\nO 0 0 0 0 0 0\nH 1 0 0 0.96 0 0\nH 1 2 0 0.96 104.5 0\n*\n"}}) {
    CAPTURE(bytes);
    const Molecule water = molecule_in(name, bytes);
    CHECK(water.formula() == "H2O");
    CHECK(water.charge == 0);
    CHECK_NEAR(apart(water, 0, 1), 0.96, 1e-5);
    CHECK_NEAR(apart(water, 1, 2), 1.518124, 1e-5);
    CHECK(warnings_of(name, bytes).empty());
  }
  CHECK_REFUSED(parse_input("a.gjf", replaced(sample("water-zmatrix.gjf"), "r=", "s=")),
                "line 7: 'r' is neither");
  CHECK_REFUSED(parse_input("a.gjf", "# hf geom=check\n\nt\n\n0 1\n\n"), "checkpoint");
  CHECK_REFUSED(parse_input("a.inp", "! HF\n* xyzfile 0 1 b.xyz\n"), "in 'b.xyz'");
  CHECK_REFUSED(parse_input("a.inp", "* xyz 0 1\nO 0 0 0\n"), "cut short");
  CHECK(molecule_in("a.inp", "* xyz -1 1\nCl 0 0 0\nO: 0 0 3\nDA 0 0 1\nQ 0.5 4 4 4\n*\n").charge ==
        -1);
}

TEST_CASE("A dihedral has the usual sign") {
  // Seen from the first oxygen, the far hydrogen is turned clockwise from the near one.
  const Cloud<3> at = positions_of(
      molecule_in("a.inp", "* gzmt 0 1\nH\nO 1 0.97\nO 2 1.47 1 100\nH 3 0.97 2 100 1 90\n*\n"));
  CHECK(dot(cross(at[0] - at[1], at[3] - at[2]), at[2] - at[1]) > 1);
}

TEST_CASE("A .gro file may have any precision, velocities, and numbers that run together") {
  const Molecule pair = molecule_in(
      "a.gro",
      "2\n 2\n    1HCL     CL99999 -10.00000-100.00000   0.00000  0.10000  0.2000  0.3000\n"
      "    1HCL     HC    0 -10.00000-100.00000   0.12746  0.10000  0.2000  0.3000\n0 0 0\n");
  CHECK(pair.formula() == "ClH");
  CHECK_NEAR(apart(pair, 0, 1), 1.2746, 1e-9);
  CHECK_REFUSED(parse_input("a.gro", replaced(sample("chloromethanol.gro"), "    6\n", "7\n")),
                "7 atoms are announced, but 6");
  CHECK_REFUSED(parse_input("a.gro", replaced(sample("chloromethanol.gro"), "    6\n", "5\n")),
                "more atoms than the 5");
}

TEST_CASE("Another format is refused with the command that converts it") {
  CHECK_REFUSED(parse_input("it's.cml", "<cml/>"), R"(obabel 'it'\''s.cml' -O molecule.sdf)");
  CHECK_REFUSED(parse_input("a.smi", "CCO"), "--gen3d");
  for (const char* smiles : {"CCO", "c1ccccc1", "C/C=C/Cl", "[Na+].CC(=O)[O-]"})
    CHECK(looks_like_smiles(smiles));
  for (const char* other : {"octogon", "cons", "a.csv", "C60.xyz", "./C", "CO.obj"})
    CHECK_FALSE(looks_like_smiles(other));
}
