#include <etr/core/random.hpp>

#include "io/reading.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

template <int Dim>
double rounded_volume(const std::string& name, std::string_view bytes, double rounding) {
  return std::get<Shape<Dim>>(parse_input_with({.rounding = rounding}, name, bytes).content)
      .volume();
}

template <std::regular Number>
void append_bytes(std::string& bytes, Number value, bool big) {
  auto own = std::bit_cast<std::array<char, sizeof(Number)>>(value);
  if (big != (std::endian::native == std::endian::big)) std::ranges::reverse(own);
  bytes.append(own.data(), own.size());
}

}  // namespace

TEST_CASE("A column of radii makes balls, and any other column is named") {
  constexpr double ball = 4 * std::numbers::pi / 3;
  CHECK_NEAR(rounded_volume<3>("a.csv", "x,y,z,R (nm)\n0,0,0,1\n5,0,0,2\n", 0), 9 * ball, 1e-3);
  CHECK_NEAR(rounded_volume<3>("a.csv", "diameter,x,y,z\n2,0,0,0\n", 1), 8 * ball, 1e-9);
  CHECK_NEAR(rounded_volume<2>("a.csv", "x,y,radius\n0,0,1\n5,0,2\n", 0), 5 * std::numbers::pi,
             1e-6);
  CHECK(warnings_of("a.csv", "x,y,r\n0,0,1\n1,0,1\n").empty());
  CHECK_REFUSED(parse_input("a.csv", "x,y,r\n0,0,1\n1,0,-1\n"), "line 3: the radius is -1");
  CHECK(warnings_of("a.csv", "x,y,mass\n0,0,1\n1,0,1\n0,1,1\n") == "column 'mass' is not used\n");
  CHECK(warnings_of("a.csv", "A,0,0\nB,1,0\nC,0,1\n") == "column 1 is not used\n");
  CHECK(warnings_of("a.csv", "x,y,r,g,b\n0,0,9,9,9\n1,0,9,9,9\n0,1,9,9,9\n") ==
        "columns 'r', 'g', 'b' are not used\n");
}

TEST_CASE("Rounding gives a volume to a point, a segment or a flat polygon") {
  using std::numbers::pi;
  CHECK_NEAR(rounded_volume<2>("a.csv", "0,0\n", 2), 4 * pi, 1e-12);
  CHECK_NEAR(rounded_volume<2>("a.csv", "0,0\n1,0\n3,0\n", 1), pi + 6, 1e-12);
  CHECK_NEAR(rounded_volume<3>("a.csv", "0,0,0\n", 1), 4 * pi / 3, 1e-12);
  CHECK_NEAR(rounded_volume<3>("a.csv", "0,0,0\n1,0,0\n", 1), 7 * pi / 3, 1e-12);
  const std::string square = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n";
  CHECK_NEAR(rounded_volume<3>("a.obj", square, 1), 2 + 2 * pi + 4 * pi / 3, 1e-12);
  CHECK(parse_input_with({.rounding = 1}, "a.obj", square).warnings.empty());
  CHECK_REFUSED(parse_input("a.obj", square), "zero volume");
}

TEST_CASE("An outline with holes is read as the outer one") {
  for (const char* table :
       {"0,0\n6,0\n0,6\n0,0\n1,1\n2,1\n1,2\n1,1\n", "1,1\n2,1\n1,2\n\n0,0\n6,0\n0,6\n",
        "0,0\n\n6,0\n\n0,6\n\n0,0\n\n1,1\n\n2,1\n\n1,2\n\n1,1\n"}) {
    CAPTURE(table);
    CHECK(summary("a.csv", table) == "area 18");
    CHECK(warns("a.csv", table, "the hole stays empty"));
  }
  CHECK_REFUSED(parse_input("a.csv", "0,0\n1,0\n0,1\n0,0\n5,5\n6,5\n5,6\n5,5\n"), "2 outlines");
}

TEST_CASE("A line of OBJ goes on after a backslash") {
  CHECK(summary("a.obj",
                "mtllib C:\\\nv 0 0\\\n0\nv \\\n6 \\\n0 0\nv 0 1 0\nv 0 0 1\nf 1 3 \\\n2\nf 1 2 "
                "4\nf 1 4 3\nf 2 3 4\n") == "volume 1");
}

TEST_CASE("Binary PLY is read in either byte order") {
  for (const bool big : {false, true}) {
    std::string bytes =
        text("ply\r\nformat binary_", big ? "big" : "little",
             "_endian 1.0\r\nelement vertex 4\r\nproperty double z\r\nproperty uchar red\r\n"
             "property short x\r\nproperty float y\r\nelement face 4\r\nproperty list uchar uint "
             "vertex_index\r\nend_header\r\n");
    for (int k = 0; k < 4; ++k) {
      append_bytes(bytes, k == 3 ? 1.0 : 0.0, big);
      bytes += '\n';
      append_bytes(bytes, static_cast<std::int16_t>(k == 1 ? -3 : 0), big);
      append_bytes(bytes, k == 2 ? 2.0F : 0.0F, big);
    }
    for (std::uint32_t k = 0; k < 12; ++k) {
      if (k % 3 == 0) bytes += '\3';
      append_bytes(bytes, k % 4, big);
    }
    CHECK(summary("a.ply", bytes) == "volume 1");
    CHECK(warnings_of("a.ply", bytes).empty());
    CHECK_REFUSED(parse_input("a.ply", bytes.substr(0, bytes.size() - 1)), "cut short");
  }
  CHECK_REFUSED(parse_input("a.ply", replaced(sample("wedge.ply"), "3 3 4 5", "3 3 4 6")),
                "line 18: there is no vertex 6");
  CHECK_REFUSED(parse_input("a.ply", replaced(sample("wedge.ply"), "vertex 6", "vertex 3000000")),
                "more than the limit");
}

TEST_CASE("Without from_chars, a number is read to the same bits") {
  const RandomStream random(1);
  for (int k = 0; k < 2000; ++k) {
    const auto value = std::bit_cast<double>(random.word(k));
    const std::string word = text(k % 2 == 0 ? value : random.uniform(k), ' ');
    double plain = 0;
    double ours = 1;
    CHECK(real_by_strtod(word, ours).ptr == read_number(word, plain).ptr);
    CHECK(text(ours) == text(plain));
  }
  double value = 0;
  for (const auto& [word, length] : {std::pair{"5.e", 2},
                                     {"-.5e+x", 3},
                                     {"1.2.3", 3},
                                     {"-inf", 4},
                                     {"+1", 0},
                                     {".", 0},
                                     {"0x10", 1}})
    CHECK(real_by_strtod(word, value).ptr - word == length);
  CHECK(real_by_strtod("1e999", value).ec == std::errc::result_out_of_range);
}
