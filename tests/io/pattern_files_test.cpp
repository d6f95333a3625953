#include <etr/io/pattern.hpp>

#include "testing.hpp"

namespace pattern_files_test {
namespace {

using namespace etr;
using etr::detail::text;

std::string points_of(const Pattern& pattern) {
  std::string words;
  for (std::size_t k = 0; k < std::min<std::size_t>(4, pattern.two_theta.size()); ++k) {
    words += text(std::round(1e4 * pattern.two_theta[k]) / 1e4, ' ', pattern.intensity[k]);
    words += pattern.sigma.empty() ? ", " : text(' ', std::round(10 * pattern.sigma[k]) / 10, ", ");
  }
  return words;
}

std::string points_in(std::string_view bytes) {
  return points_of(parse_pattern("a.txt", bytes).pattern);
}

std::string sample(const char* name) {
  return detail::read_bytes(text(ETR_SAMPLES, "/powder", name), 10'000);
}

constexpr std::string_view counts = "10 100, 10.02 121, 10.04 400, 10.06 144, ";
constexpr std::string_view with_errors = "10 100 10, 10.02 121 11, 10.04 400 20, 10.06 144 12, ";

TEST_CASE("each format gives the same points, whatever the file is called") {
  for (const auto& [name, expected] :
       std::initializer_list<std::pair<const char*, std::string_view>>{
           {".xye", with_errors},
           {".dat", counts},
           {".gsa", with_errors},
           {".asc", counts},
           {".xrdml", counts},
           {".pdcif", with_errors},
           {"-2.raw", counts},
           {"-3.raw", counts},
           {"-4.raw", counts},
           {".ras", "10 100 10, 10.02 121 11, 10.04 400 40, 10.06 144 12, "},
           {".uxd", "10 100 10, 10.02 121 11, 10.04 400 14.1, 10.06 144 8.5, "}}) {
    CAPTURE(name);
    const auto [pattern, warnings] = parse_pattern("a.txt", sample(name));
    CHECK(points_of(pattern) == expected);
    CHECK_NEAR(pattern.wavelength.value_or(0), 1.5406, 1e-6);
    CHECK(warnings.empty());
  }
}

TEST_CASE("columns come as people and spreadsheets save them") {
  for (const char* bytes :
       {"10 100\n10.02 121\n10.04 400\n10.06 144",
        "10,100\r\n10.02,121\r\n10.04,400\r\n10.06,144\r\n",
        "2theta;counts\n10,00;100\n10,02;121\n10,04;400\n10,06;144\n",
        "\"x\",\"y\"\n\"10\",\"100\"\n\"10.02\",\"121\"\n\"10.04\",\"400\"\n\"10.06\",\"144\"\n",
        "10.06\t144\n10.04\t400\n\n10.02\t121\n10\t100\nEND\n",
        "Run 3\n40 30\nAngle,Time,Counts\n10,1,100\n10.02,1,121\n10.04,1,400\n10.06,1,144\n",
        "2theta Yobs Ycalc\n10 100 9\n10.02 121 8\n10.04 400 9\n10.06 144 9\n"}) {
    CAPTURE(bytes);
    CHECK(points_in(bytes) == counts);
    CHECK(!parse_pattern("a.txt", bytes).pattern.wavelength);
  }
  CHECK(points_in("t\nBANK 1 4 1 CONS 1000 2 0 0 FXYE\n1000 100 10\n1002 121 11\n1004 400 20\n1006 "
                  "144 12\n") == with_errors);
  CHECK(points_in("t\nBANK 1 4 1 CONST 1000 2 0 0 ESD\n     100      10     121      11     400    "
                  "  20     144      12\n") == with_errors);
  for (const char* bytes : {"5.1,\"7,760\"\n5.2,\"1,007,761\"\n", "5,1;7.760\n5,2;1 007 761\n",
                            "5.1;7,760\n5.2;1007761\n", "counts,2theta\n7760,5.1\n1007761,5.2\n"}) {
    CAPTURE(bytes);
    CHECK(points_in(bytes) == "5.1 7760, 5.2 1007761, ");
  }
  CHECK(points_in("10 1\n15 2\n20 3\n18 0\n25 5\n") == "10 1, 15 2, 20 3, 25 5, ");
  CHECK(points_in("10 0 0\n11 400 20\n12 100 10\n") == "10 0 10, 11 400 20, 12 100 10, ");
}

TEST_CASE("what is not read of a pattern is told") {
  const auto warning = [](std::string_view bytes) {
    return parse_pattern("a.txt", bytes).warnings.at(0);
  };
  CHECK(warning("10 1\n15 2\n20 3\n10 4\n15 5\n20 6\n") ==
        "it holds 2 scans, and only the first is read");
  CHECK(warning("10 100 99\n11 200 205\n12 100 98\n")
            .starts_with("column 2 is read as the intensity"));
  CHECK(warning("10 1\n11 2\n12 3\nn/a 4\n14 5\n")
            .starts_with("line 4 does not begin with a number"));
  CHECK(warning("10 100 10\n11 200 0\n12 100 11\n").starts_with("1 points have no weight"));
}

TEST_CASE("a pattern that cannot be read is refused with the cause") {
  CHECK_REFUSED(points_in("Q (1/A),I\n1.0,5\n1.1,6\n1.2,7\n"), "its first column is q");
  CHECK_REFUSED(points_in("1000 5\n1002 6\n1004 7\n"), "no 2 theta in degrees");
  CHECK_REFUSED(points_in("10 5\n11 6\n12 7\n13 x\n"), "line 4");
  CHECK_REFUSED(points_in("10 5\n11 nan\n12 7\n"), "not finite");
  CHECK_REFUSED(points_in("10 0.02 20\n1 2 3 4 5 6\n"), "make 501 points, but 6 follow");
  CHECK_REFUSED(points_in("t\nBANK 1 4 1 SLOG 1000 2 0 0 FXYE\n"), "constant angle");
  CHECK_REFUSED(points_in("t\nBANK 1 2000000 1 CONS 1000 2 0 0\n"), "the limit of 1000000");
  CHECK_REFUSED(points_in("RAW_1.06Powdat"), "Stoe");
  CHECK_REFUSED(points_in("PK\x03\x04"), "export it as two columns");
  CHECK_REFUSED(points_in("data_a\n_cell_length_a 5\n"), "holds no powder pattern");
  for (const char* name : {".xrdml", ".ras", "-2.raw", "-3.raw", "-4.raw"}) {
    const std::string bytes = sample(name);
    CHECK_REFUSED(points_in(bytes.substr(0, bytes.size() - (name[0] == '-' ? 3 : 60))),
                  "cut short");
  }
}

}  // namespace
}  // namespace pattern_files_test
