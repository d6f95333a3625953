#include <etr/core/random.hpp>

#include "io/reading.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

std::string utf16(std::string_view ascii, bool big, bool marked) {
  std::string bytes = marked ? "\xFF\xFE" : "";
  for (const char c : ascii) bytes += {c, '\0'};
  for (std::size_t k = 0; big && k < bytes.size(); k += 2) std::swap(bytes[k], bytes[k + 1]);
  return bytes;
}

constexpr std::array<std::array<const char*, 2>, 14> samples{
    {{"kite.csv", "area 3.75"},
     {"wedge.csv", "volume 1.5"},
     {"wedge.off", "volume 1.5"},
     {"wedge.obj", "volume 1.5"},
     {"wedge.stl", "volume 1.5"},
     {"wedge.ply", "volume 1.5"},
     {"chloromethanol.gro", "CH3ClO -0.95"},
     {"chloromethanol.gjf", "CH3ClO -0.95"},
     {"chloromethanol.inp", "CH3ClO -0.95"},

     {"chloromethanol.xyz", "CH3ClO -0.95"},
     {"chloromethanol.mol", "CH3ClO -0.95"},
     {"chloromethanol.sdf", "CH3ClO -0.95"},
     {"chloromethanol.mol2", "CH3ClO -0.95"},
     {"chloromethanol.pdb", "CH3ClO -0.95"}}};

}  // namespace

TEST_CASE("Every format is read alike, however it was saved") {
  for (const auto& [name, expected] : samples) {
    const std::string clean = sample(name);
    CHECK(warnings_of(name, clean).empty());
    for (const std::string& bytes :
         {clean, "\xEF\xBB\xBF" + clean, utf16(clean, false, true), utf16(clean, true, true),
          utf16(clean, false, false), replaced(clean, "\n", "\r\n"), replaced(clean, "\n", "\r"),
          clean.substr(0, clean.size() - 1), clean + "\n\n \n", replaced(clean, "\n", "\n\n"),
          replaced(clean, "-", "−"), replaced(clean, "-", "\x96"), replaced(clean, " ", "\xC2\xA0"),
          replaced(clean, "  ", "\t"), lower_case(clean)}) {
      CAPTURE(name, bytes);
      CHECK(summary(name, bytes) == expected);
    }
  }
  CHECK(summary("KITE.CSV", sample("kite.csv")) == "area 3.75");
}

TEST_CASE("Tables are read as people write them") {
  for (const char* table :
       {"0,0\n1.5,-1\n3,0\n1.5,1.5\n0,0\n", "0;0\n1,5;-1\n3;0\n1,5;1,5\n",
        "0 0\n1,5 -1\n3 0\n1,5 1,5\n", "0\t0\n1.5\t-1\n3\t0\n1.5\t1.5\n",
        "\"0\",\"0\"\n\"1,5\",\"-1\"\n\"3\",\"0\"\n\"1,5\",\"1,5\"\n",
        "My kite, 2 of 3\n\nx (mm),y (mm)\n0,0\n,\n1.5,-1\n3,0\n1.5,1.5\n",
        "y,x,weight\n0,0,7\n-1,1.5,7\n0,3,7\n1.5,1.5,7\n",
        "id,x,y\n7,0,0\n3,1.5,-1\n9,3,0\n1,1.5,1.5\n", "1,0,0\n2,1.5,-1\n3,3,0\n4,1.5,1.5\n",
        "A,0,0\nB,1.5,-1\nC,3,0\nD,1.5,1.5\n", ",0,1\n0,0,0\n1,1.5,-1\n2,3,0\n3,1.5,1.5\n",
        "# a kite\n0, 0,\n1.5D0, -1e0, # tail\n+3, 0,\n.15d1, 1.5,\n",
        "sep=;\nx;y\n1,500;1,500\n3,000;0\n1,500;-1\n0;0\n"}) {
    CAPTURE(table);
    CHECK(summary("a.csv", table) == "area 3.75");
  }
  CHECK(warnings_of("a.csv", "1,0,0\n2,1,0\n3,0,1\n").find("taken for an id") != std::string::npos);
  CHECK(summary("a.csv", "x,y,z\n0,0,0\n1,0,0\n2,3,0\n3,0,2\n") == "volume 1");
}

TEST_CASE("A broken or ambiguous table names the file, the line and the cause") {
  CHECK_REFUSED(parse_input("a.csv", "0,0\n1,O\n0,1\n1,1\n"), "a.csv: line 2: 'O' is not a number");
  CHECK_REFUSED(parse_input("a.csv", "0,O\n1,0\n1,1\n0,1\n"), "line 1: 'O' is not a number");
  CHECK_REFUSED(parse_input("a.csv", "x,y\n5\n1,0\n1,1\n0,1\n"), "line 2: the row has no y");
  CHECK_REFUSED(parse_input("a.csv", "nan,nan\n1,0\n1,1\n0,1\n"),
                "line 1: 'nan' is not a finite number");
  CHECK_REFUSED(parse_input("a.csv", "0,0\n1\n0,1\n"), "line 2: the row has no y");
  CHECK_REFUSED(parse_input("a.csv", "0,0\n1,0,5\n0,1\n"), "line 2: the row has 3 cells");
  CHECK_REFUSED(parse_input("a.csv", "0\t0\n1,250\t0\n0\t2\n"),
                "line 2: a comma here could mark decimals or thousands");
  CHECK_REFUSED(parse_input("a.csv", "0,5,1,5\n2,5,1,5\n0,5,3,5\n"), "more than three numbers");
  CHECK_REFUSED(parse_input("a.csv", "0,0\n1,1\n1,0\n0,1\n"), "a.csv: the outline crosses itself");
  CHECK_REFUSED(parse_input("a.csv", "#N/A,0\n1,0\n1,1\n0,1\n"), "line 1: '#N/A' is not a number");
  CHECK_REFUSED(parse_input("a.csv", " \n"), "empty");
  CHECK_REFUSED(parse_input("a.dwg", "0,0"), "extension");
}

TEST_CASE("Atoms are known by symbols, numbers and labels") {
  for (const char* water :
       {"3\n\nOW 0 0 0\nHW1 0.76 0.59 0\nHW2 -0.76 0.59 0\n",
        "3\n\n8 0 0 0\n1 0.76 0.59 0\n1 -0.76 0.59 0\n",
        "o1 0 0 0\nh1 0,76 0,59 0\nD -7.6D-1 0.59 0\n",
        "Water\n3\n2026\nO;0;0;0\nH;0,76;0,59;0\nH;-0,76;0,59;0\n",
        "3\n1 O 0 0 0\n2 H 0.76 0.59 0\n3 H -0.76 0.59 0\n",
        "3\n\nO 8.0 0 0 0\nHO 1.0 0.76 0.59 0\nH 1.0 -0.76 0.59 0\n",
        "3\nProperties=pos:R:3:species:S:1\n0 0 0 O\n0.76 0.59 0 H\n-0.76 0.59 0 H\n",
        "3\n\nO,0,0,0\nHG,0.76,0.59,0\nHE,-0.76,0.59,0\n"}) {
    CAPTURE(water);
    CHECK(summary("a.xyz", water) == "H2O -0.76");
  }
  CHECK(summary("a.xyz", "2\n\nO 0 0 0\nCA 1.13 0 0\n") == "CO 1.13");
  CHECK(summary("a.xyz", "2\n\nO 0 0 0\nCA 1.82 0 0\n") == "CaO 1.82");
}

TEST_CASE("A broken molecule is refused") {
  CHECK_REFUSED(parse_input("a.xyz", "2\n\nC 0 0 0\nZz 1 0 0\n"), "line 4: unknown element 'Zz'");
  CHECK_REFUSED(parse_input("a.xyz", "3\n\nC 0 0 0\nO 1.1 0 0\n"),
                "3 atoms are announced, but 2 follow");
  CHECK_REFUSED(parse_input("a.xyz", "1\n\nC 0 0 0\nO 1.1 0 0\n"), "line 4: there are more atoms");
  CHECK_REFUSED(parse_input("a.xyz", "2\n\nC 0 0 0\nO 0.2 0 0\n"), "0.2 angstrom apart");
  CHECK_REFUSED(parse_input("a.xyz", "2\n\nC 0 0 0\nO 2.13 0 0.1\n"), "bohr");
  CHECK_REFUSED(parse_input("a.pdb", "\x1B[1m" + sample("chloromethanol.pdb")),
                "line 1: something stands before");
  CHECK_REFUSED(parse_input("a.mol2", replaced(sample("chloromethanol.mol2"), "6 5", "7 5")),
                "7 atoms are announced");
  CHECK_REFUSED(parse_input("a.mol", sample("chloromethanol.mol").substr(0, 200)), "line");
}

TEST_CASE("A drawing is refused, but a flat molecule is not") {
  const std::string flat =
      "\n  program\n\n  4  3  0  0  0  0  0  0  0  0999 V2000\n0 0 0 C\n1.21 0 0 O\n-0.58 0.94 0 "
      "H\n-0.58 -0.94 0 H\n1 2 2\n1 3 1\n1 4 1\nM  END\n";
  CHECK(summary("a.mol", flat) == "CH2O -0.58");
  CHECK_REFUSED(parse_input("a.mol", replaced(flat, "program", "program 01012612002D")),
                "2D drawing");
  CHECK_REFUSED(parse_input("a.mol", replaced(flat, "1.21", "36")), "2D drawing");
}

TEST_CASE("What the user should know gets a warning") {
  const auto expect = [](const std::string& name, const std::string& bytes, const char* words) {
    CHECK(warns(name, bytes, words));
  };
  for (const std::string kind : {"xyz", "sdf", "mol2", "pdb", "gro", "gjf", "inp"}) {
    expect("a." + kind, sample("chloromethanol." + kind) + sample("chloromethanol." + kind),
           "only the first");
  }
  expect("a.xyz", "2\n\nC 0 0 0\nC 1.53 0 0\n", "hydrogens seem to be missing");
  expect("a.xyz", "2\n\nAr 0 0 0\nAr 4 0 0\n", "2 separate molecules");
  expect(
      "a.obj",
      "v 0 0 0\nv 3 0 0\nv 0 3 0\nv 0 0 3\nv .5 .5 .5\nf 1 2 3\nf 1 2 4\nf 1 3 4\nf 2 3 5\nf 3 4 "
      "5\n",
      "convex hull");
}

TEST_CASE("Binary STL is known by its length") {
  std::string bytes = "solid" + std::string(75, ' ') + std::string("\4\0\0\0", 4);
  const std::array<std::array<float, 3>, 4> corners{{{0, 0, 0}, {3, 0, 0}, {0, 2, 0}, {0, 0, 1}}};
  for (std::size_t face = 0; face < 4; ++face) {
    bytes.append(12, '\0');
    for (std::size_t k = 0; k < 3; ++k)
      bytes.append(std::bit_cast<std::array<char, 12>>(corners[(face + k) % 4]).data(), 12);
    bytes.append(2, '\0');
  }
  CHECK(summary("a.stl", bytes) == "volume 1");
  CHECK_REFUSED(parse_input("a.stl", bytes.substr(0, 200)),
                "4 triangles, but the file has room for 2");
}

TEST_CASE("A huge count in a header is refused at once") {
  CHECK_REFUSED(parse_input("a.xyz", "99999999999999999999\n\nC 0 0 0\n"),
                "more than the limit of 1000");
  CHECK_REFUSED(parse_input("a.off", "OFF\n2000000000 1 0\n"), "more than the limit");
  CHECK_REFUSED(parse_input("a.off", "OFF\n1999999 1 0\n0 0 0\n"), "the file ends before");
  CHECK_REFUSED(parse_input("a.stl", std::string(80, '\0') + "\xFF\xFF\xFF\xFF"),
                "4294967295 triangles");
  CHECK_REFUSED(parse_input("a.csv", std::string(200'000, '1')), "longer than the limit");
}

TEST_CASE("A damaged file is read or refused by name, and never does worse") {
  const std::string_view letters = "0123456789-+.,;eD \t\n\"#xCM\xFF";
  int refused = 0;
  for (const auto& [name, expected] : samples) {
    const std::string clean = sample(name);
    for (int seed = 0; seed < 200; ++seed) {
      const RandomStream random(seed);
      const auto below = [&](int k, std::size_t limit) {
        return static_cast<std::size_t>(random.uniform(k) * static_cast<double>(limit));
      };
      std::string bytes = clean;
      for (int k = 0; k < 4 * (1 + seed % 3); k += 4) {
        bytes.replace(below(k, bytes.size()), below(k + 1, 12), below(k + 2, 4),
                      letters[below(k + 3, letters.size())]);
      }
      const std::string message = refusal_of([&] { parse_input(name, bytes); });
      refused += message.starts_with(name) ? 1 : 0;
      CAPTURE(bytes, message);
      REQUIRE((message.starts_with(name) || message == "(nothing was thrown)"));
    }
  }
  CHECK(refused > 700);
}

TEST_CASE("A file is replaced whole or not at all") {
  const std::filesystem::path folder = "replacement-test";
  std::filesystem::create_directory(folder);
  replace_file(folder / "a", [](std::ostream& out) { out << "old"; });
  CHECK_THROWS(replace_file(folder / "a", [](std::ostream& out) {
    throw std::runtime_error((out << "new") ? "late" : "early");
  }));
  CHECK(read_bytes(folder / "a", megabyte) == "old");
  CHECK_REFUSED(Replacement(folder / "no" / "b"), "cannot be written");
  CHECK(std::filesystem::remove_all(folder) == 2);
}

TEST_CASE("Coordinates are found after any number of empty columns") {
  for (const int empty : {20, 21, 22, 40}) {
    std::string table;
    for (const char* row : {"0,0,0", "2,0,0", "0,3,0", "0,0,4"})
      table += std::string(empty, ',') + row + "\n";
    CHECK_NEAR(std::get<Shape<3>>(parse_input("a.csv", table).content).volume(), 4, 1e-12);
  }
}
