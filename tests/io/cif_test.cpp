#include <etr/io/cif/operations.hpp>

#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

CifBlock first_block(const std::string& content) { return CifReader(content).next().value(); }

std::string name_after(const std::string& content) {
  const CifBlock block = first_block(content + "\n_space_group_name_H-M_alt 'P 1'\n");
  return block.fault + block.first({"_space_group_name_h-m_alt"});
}

}  // namespace

TEST_CASE("A CIF's values are taken out of any quotes, and its loops into columns") {
  const CifBlock block = first_block(
      "# a\nDATA_x\n_Cell.Length_a 5.1(2) # b\nloop_ _atom_site_label _other _atom_site_fract_x\n"
      "C1' 'it's so' 0.1\n\"O 2\"\n;\nloop_ data_y\n;\n?\n_symmetry_space_group_name_H-M P 21/c\n");
  CHECK(block.name == "x");
  CHECK(block.fault.empty());
  CHECK(block.values("_cell_length_a") == std::vector<std::string>{"5.1(2)"});
  CHECK(block.values("_atom_site_label") == std::vector<std::string>{"C1'", "O 2"});
  CHECK(block.values("_atom_site_fract_x") == std::vector<std::string>{"0.1", ""});
  CHECK(block.first({"_symmetry_space_group_name_h-m"}) == "P 21/c");
}

TEST_CASE("A slip in an item that is not needed does no harm") {
  for (const char* slip : {"_title 'never closed", "_title two words", "_title",
                           "_title a _title b", "loop_ _a _b 1 2 3", "save_a _cell_length_a save_"})
    CHECK(name_after(text("data_a\n", slip)) == "P 1");
  for (const char* modern : {"_title \"\"\"a\n_cell_length_a\n\"\"\"",
                             "_list [1 [2 ']']\n_cell_length_a]", "_table {'a':'b'}"})
    CHECK(name_after(text("#\\#CIF_2.0\ndata_a\n", modern)) == "P 1");
}

TEST_CASE("A slip in an item that is needed is named with its line") {
  CHECK(name_after("data_a\n_cell_length_a").starts_with("line 2: _cell_length_a has no value"));
  CHECK(name_after("data_a\n_cell_length_a 1\n_cell_length_a 2")
            .starts_with("line 3: _cell_length_a is given twice"));
  CHECK(name_after("data_a\nloop_ _atom_site_label _b 1 2 3")
            .starts_with("line 2: the loop of _atom_site_label"));
  CHECK(name_after("data_a\n_title\n;open").starts_with("line 3: a value is never closed"));
  CHECK_REFUSED(CifReader("3\n\nH 0 0 0\n"), "starts with data_");
}

TEST_CASE("An operation may be written with fractions or decimals, in any order") {
  const Isometry usual = parse_triplet("-y,x-y,z+1/3");
  for (const char* triplet : {" -Y , +X-Y , 1/3+Z ", "-y,-y+x,0.3333+z", "-1*y,1x-1y,z+.333"}) {
    CHECK(norm(parse_triplet(triplet).turn - usual.turn) == 0);
    CHECK(parse_triplet(triplet).shift == usual.shift);
  }
  CHECK(usual.turn[1][0] == -1);
  CHECK(usual.shift[2] == 1.0 / 3);
  for (const char* triplet : {"x,y", "x,y,y", "x,y,z+", "x,y,z+1/0", "x,y,zz", "x,y,w", ""})
    CHECK_REFUSED(parse_triplet(triplet), "is no symmetry operation");
}
