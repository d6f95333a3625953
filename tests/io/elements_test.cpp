#include <etr/io/text/formatting.hpp>

#include "io/reading.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

struct NamedAtom {
  std::string name;
  std::string type;  // or PDB's element
  Point<3> at;
};

std::string as_mol2(const std::vector<NamedAtom>& atoms) {
  std::string bytes =
      text("@<TRIPOS>MOLECULE\nm\n", atoms.size(), " 0\nSMALL\nNO_CHARGES\n@<TRIPOS>ATOM\n");
  for (int k = 0; const auto& [name, type, at] : atoms)
    bytes += text(++k, ' ', name, ' ', coordinates(at, 4), ' ', type, '\n');
  return bytes;
}

/// A name fills columns 13 to 16, or 17 with the mark of a location.
std::string as_pdb(const std::vector<NamedAtom>& atoms) {
  const auto right = [](const std::string& word, std::size_t width) {
    return std::string(width - word.size(), ' ') + word;
  };
  std::string bytes;
  for (const auto& [name, symbol, at] : atoms) {
    bytes += text("HETATM    1 ", (name + "     ").substr(0, 5), "LIG A   1    ");
    for (const double x : at.entries) bytes += right(decimal(x, 3), 8);
    bytes += right(symbol, 24) + '\n';
  }
  return bytes;
}

/// Cyanide, with one more atom at that distance from its carbon.
std::vector<NamedAtom> cyanide(const std::string& name, const std::string& type, double distance) {
  return {{" N1", "N", {-1.16, 0, 0}}, {" C1", "C", {}}, {name, type, {distance, 0, 0}}};
}

std::string third_element(const std::string& name, const std::string& bytes) {
  return std::string(molecule_in(name, bytes).atoms.at(2).symbol());
}

struct Case {
  const char* name;
  const char* type;
  double distance;
  const char* element;
};

}  // namespace

TEST_CASE("A force field's type does not mislead") {
  for (const auto& [name, type, distance, element] : std::initializer_list<Case>{
           {"P1", "pb", 1.74, "P"},      {"A1", "pb", 1.74, "P"},   {"Pb1", "Pb", 2.25, "Pb"},
           {"N2", "nb", 1.34, "N"},      {"NA", "na", 1.38, "N"},   {"NA", "Na+", 2.5, "Na"},
           {"S1", "sh", 1.8, "S"},       {"O1", "Os", 1.4, "O"},    {"Cl1", "12", 1.7, "Cl"},
           {"F1", "opls_965", 1.3, "F"}, {"F1", "FGA1", 1.3, "F"},  {"I1", "IGR1", 2.1, "I"},
           {"A", "BRGR1", 1.9, "Br"},    {"CL", "CG331", 1.5, "C"}, {"SOD", "SOD", 2.6, "Na"},
           {"CAL", "CAL", 2.6, "Ca"},    {"CAL", "CT", 1.5, "C"},   {"CA", "C0", 2.6, "Ca"},
           {"H5", "Cl", 1.7, "Cl"},      {"POT", "POT", 2.9, "K"},  {"H1", "HGPAM1", 1.07, "H"}}) {
    CAPTURE(name, type);
    const std::string bytes = as_mol2(cyanide(name, type, distance));
    CHECK(third_element("a.mol2", bytes) == element);
    CHECK_FALSE(warns("a.mol2", bytes, "its name"));
  }
}

TEST_CASE("A PDB name is weighed with its alignment and its distances") {
  for (const auto& [name, symbol, distance, element] :
       std::initializer_list<Case>{{" SB", "", 1.8, "S"},
                                   {"SB", "", 2.15, "Sb"},
                                   {" SB", "", 2.15, "Sb"},
                                   {" CA", "", 1.5, "C"},
                                   {"CA", "", 2.5, "Ca"},
                                   {" CL1", "", 1.7, "Cl"},
                                   {" SE", "", 1.9, "Se"},
                                   {"HG11", "", 1.07, "H"},
                                   {"HG", "", 2.1, "Hg"},
                                   {"1HE2", "", 1.07, "H"},
                                   {" SOD", "", 2.6, "Na"},
                                   {" CLA", "", 3.2, "Cl"},
                                   {" FE", "", 1.9, "Fe"},
                                   {" FE", "", 1.3, "F"},
                                   {" PB", "", 1.8, "P"},
                                   {" X1", "CL", 1.7, "Cl"}}) {
    CAPTURE(name, distance);
    CHECK(third_element("a.pdb", as_pdb(cyanide(name, symbol, distance))) == element);
  }
}

TEST_CASE("Capitals in XYZ are symbols, unless the distances deny it") {
  CHECK(molecule_in("a.xyz", "3\n\nNB 0 0 0\nO 0 0 1.68\nCL 2.3 0 -0.6\n").formula() == "ClNbO");
  CHECK(molecule_in("a.xyz", "3\n\nOS 0 0 0\nO 0 0 1.71\nO 1.6 0 -0.6\n").formula() == "O2Os");
  CHECK(molecule_in("a.xyz", "3\n\nCO 0 0 0\nC 0 0 1.78\nO 0 0 2.92\n").formula() == "CCoO");
  CHECK(molecule_in("a.xyz", "2\n\nNB 0 0 0\nO 0 0 1.15\n").formula() == "NO");
}

TEST_CASE("Evidence that conflicts is refused, with the atom's name") {
  CHECK_REFUSED(parse_input("a.pdb", as_pdb(cyanide("CL1", "C", 1.74))),
                "line 3: atom 3, 'CL1', is given as C, but its name and distances say Cl");
  CHECK_REFUSED(parse_input("a.pdb", as_pdb(cyanide(" CA", "CA", 1.46))), "'CA', is given as Ca");
  CHECK_REFUSED(parse_input("a.mol2", as_mol2(cyanide("O2", "f", 1.33))),
                "'O2', of type 'f', could be F or O");
  CHECK_REFUSED(parse_input("a.pdb", as_pdb(cyanide(" SXL", "", 4))),
                "'SXL', would be S by its first letter");
  CHECK_REFUSED(parse_input("a.mol2", as_mol2(cyanide("A3", "17", 1.7))), "unknown element 'A3'");
  CHECK(warns("a.pdb", as_pdb(cyanide(" O2", "F", 1.33)), "given as F, and is read so"));
  CHECK(warnings_of("a.pdb", as_pdb(cyanide(" H2", "CL", 1.63))).empty());
}

TEST_CASE("Type numbers are not taken for atomic numbers") {
  CHECK_REFUSED(parse_input("a.xyz", "3\n\n1 0 0 0\n2 0.76 0.59 0\n2 -0.76 0.59 0\n"),
                "type numbers");
  CHECK_REFUSED(parse_input("a.xyz", "3\n\n1 0 0 0\n1 1.4 0 0\n1 2 1.2 0\n"), "type numbers");
  CHECK(molecule_in("a.xyz", "2\n\n1 0 0 0\n1 0.74 0 0\n").formula() == "H2");
  CHECK(molecule_in("a.xyz", "2\n\n3 0 0 0\n1 1.6 0 0\n").formula() == "HLi");
}

TEST_CASE("Dummy sites are left out, with a warning") {
  const auto is_left_out = [](const std::string& name, const std::string& bytes) {
    return molecule_in(name, bytes).formula() == "CN" &&
           warns(name, bytes, "dummy sites are left out");
  };
  for (const char* type : {"LP", "Du", "Du.C", "LPH", "EP"})
    CHECK(is_left_out("a.mol2", as_mol2(cyanide("L1", type, 0.3))));
  for (const char* name : {" MW", "EPW", " LP1", "DUM"})
    CHECK(is_left_out("a.pdb", as_pdb(cyanide(name, "", 0.3))));
  for (const char* label : {"X", "Xx", "Bq", "0"})
    CHECK(is_left_out("a.xyz", text("3\n\nN -1.16 0 0\n", label, " 0.3 0 0\nC 0 0 0\n")));
  CHECK(is_left_out(
      "a.mol",
      "\n\n\n3 2 0 V2000\n0.3 0 0 *\n0 0 0 C\n-1.16 0 0 N\n1 2 1\n2 3 3\nM  CHG 1 2 -1\nM  END\n"));
  CHECK(third_element("a.mol2", as_mol2(cyanide("X1", "Cl", 1.65))) == "Cl");
}

TEST_CASE("Sites that a title announces draw no warning, unless it counts them wrongly") {
  const auto announcing = [](int sites) {
    return text("3\nProperties=species:S:1:pos:R:3:q:R:1 charge_sites=", sites,
                "\nF 0 0 0 0.1\nH 0.92 0 0 0.4\nX -0.3 0 0 -0.5\n");
  };
  CHECK(molecule_in("a.xyz", announcing(1)).off_atom_charges.size() == 1);
  CHECK(!warns("a.xyz", announcing(1), "site"));
  CHECK(warns("a.xyz", announcing(2), "site"));
}

TEST_CASE("A network is refused even if its cell's atoms hang together") {
  const char* const chain = "2\nLattice=\"2.6 0 0 0 9 0 0 0 9\"\nC 0 0 0\nC 1.2 0 0\n";
  const char* const salt =
      "2\nLattice=\"0 2.82 2.82 2.82 0 2.82 2.82 2.82 0\"\nNa 0 0 0\nCl 2.82 0 0\n";
  const char* const metal = "1\nLattice=\"0 1.8 1.8 1.8 0 1.8 1.8 1.8 0\"\nCu 0 0 0\n";
  for (const char* const network : {chain, salt, metal}) {
    CHECK_THROWS_WITH(molecule_in("a.xyz", network),
                      "a.xyz: this is a periodic network or polymer, not one molecule");
  }
  CHECK(warns("a.xyz", "2\nLattice=\"2.6 0 0 0 9 0 0 0 9\" pbc=\"F T T\"\nN 0 0 0\nN 1.1 0 0\n",
              "cell is ignored"));
}

TEST_CASE("A title may name the unit of its energy") {
  const auto read = [](const char* unit) {
    return parse_components("a.xyz", text("1\nenergy=2 energy_unit=", unit, "\nAr 0 0 0\n"),
                            {.conformers = true});
  };
  const ComponentInput input = read("kcal/mol");
  CHECK(input.components[0].conformers[0].energy == 2 * 4.184);
  CHECK(input.warnings.empty());
  CHECK_THROWS_AS(read("erg"), std::invalid_argument);
}

TEST_CASE("Each atom has its first location") {
  std::vector<NamedAtom> atoms{{" N1 B", "N", {-1.16, 0, 0}},
                               {" N1 C", "N", {-1.1, 0.4, 0}},
                               {" C1", "C", {}},
                               {"CL1 C", "CL", {1.63, 0, 0}},
                               {"CL1 D", "CL", {1.5, 0.6, 0}}};
  CHECK(summary("a.pdb", as_pdb(atoms)) == "CClN 1.63");
  CHECK(warns("a.pdb", as_pdb(atoms), "alternate locations"));
  atoms[4].name = "CL1BD";
  CHECK(summary("a.pdb", as_pdb(atoms)) == "CClN 1.63");
}

TEST_CASE("Isotopes keep their masses") {
  const auto mass = [](const std::string& name, const std::string& bytes) {
    return molecule_in(name, bytes).mass();
  };
  const std::string mol = "\n\n\n2 1 0 V2000\n0 0 0 H 0\n0 0 1.27 Cl 0\n1 2 1\nM  END\n";
  constexpr double heavy = 2.0141 + 35.45;
  CHECK_NEAR(mass("a.xyz", "2\n\nD 0 0 0\nCl 0 0 1.27\n"), heavy, 1e-3);
  CHECK_NEAR(mass("a.xyz", "2\n\nT1 0 0 0\n37Cl 0 0 1.27\n"), 3.016 + 36.966, 0.01);
  CHECK_NEAR(
      mass("a.xyz",
           "2\nProperties=species:S:1:pos:R:3:masses:R:1\nH 0 0 0 2.014\nCl 0 0 1.27 35.453\n"),
      heavy, 1e-3);
  CHECK_NEAR(mass("a.mol", replaced(mol, "H 0", "H 1")), heavy, 1e-3);
  CHECK_NEAR(mass("a.mol", replaced(mol, "M  END", "M  ISO  1   1   2\nM  END")), heavy, 1e-3);
  CHECK_NEAR(mass("a.mol",
                  "\n\n\n0 0 0 V3000\nM  V30 COUNTS 2 0\nM  V30 BEGIN ATOM\nM  V30 1 H 0 0 0 0 "
                  "MASS=2\nM  V30 2 Cl 0 0 1.27 0\nM  V30 END ATOM\n"),
             heavy, 1e-3);
  CHECK_NEAR(mass("a.pdb", as_pdb({{" D1", "D", {}}, {"CL", "CL", {0, 0, 1.27}}})), heavy, 1e-3);
  CHECK_NEAR(mass("a.gjf", "# hf\n\nt\n\n0 1\nH(Iso=2) 0. 0. 0.\nCl 0. 0. 1.27\n\n"), heavy, 1e-3);
  CHECK_NEAR(mass("a.inp", "* xyz 0 1\nH 0 0 0 M = 2.014\nCl 0 0 1.27\n*\n"), heavy, 1e-3);
  CHECK_NEAR(mass("a.xyz", "2\n\n2H 0 0 0\nCl 0 0 1.27\n"), 1.008 + 35.45, 1e-3);
}

TEST_CASE("The radii of the main groups rise down each column") {
  CHECK(element(56).van_der_waals_radius == 2.68);
  for (const auto& column : {std::array{11, 19, 37, 55, 87}, std::array{12, 20, 38, 56, 88},
                             std::array{9, 17, 35, 53, 85}, std::array{8, 16, 34, 52, 0},
                             std::array{10, 18, 36, 54, 86}}) {
    for (std::size_t k = 1; k < column.size() && column[k] > 0; ++k)
      CHECK(element(column[k]).van_der_waals_radius > element(column[k - 1]).van_der_waals_radius);
  }
}
