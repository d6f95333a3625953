// Optimal and best known densities, for the tests and the benchmarks. The search never sees them.
#pragma once

#include <cmath>
#include <numbers>
#include <string>
#include <vector>

namespace known {

struct Density {
  std::string shape;
  std::string group;
  double density;
  double paper_shortfall = 0;  // how far short the paper's own result fell, where it has one
};

/// The cases of Torda, Goulermas, Pucek and Kurlin, arXiv:2202.11959.
inline std::vector<Density> paper_densities() {
  constexpr double root2 = std::numbers::sqrt2;
  const double c = std::cos(std::numbers::pi / 7);
  return {{"octagon", "p2", (4 + 4 * root2) / (5 + 4 * root2), 4.4e-8},
          {"pentagon", "pg", (5 - std::sqrt(5.0)) / 3, 7.3e-8},
          {"heptagon", "p2gg", 2.0 / 97 * (-111 + 492 * c - 356 * c * c), 1.6e-8},
          {"cairo", "p4", 1, 5.0e-9},
          {"hexagon", "p3", 1, 6.6e-8},
          {"triangle-30-60-90", "p6mm", 1, 1.3e-9},
          {"enneagon", "p2", 0.90103007842093, 6.1e-8}};
}

/// Those, then lattice and double-lattice optima by Kuperberg and Kuperberg's construction, then
/// the best known packings of discs.
inline std::vector<Density> plane_densities() {
  std::vector<Density> rows = paper_densities();
  struct Regular {
    int sides;
    double lattice;
    double double_lattice;
  };
  for (const auto& [sides, p1, p2] : {Regular{3, 2.0 / 3, 1},
                                      {5, 0.817256002368, 0.921310674167},
                                      {7, 0.860191024345, 0.892690686127},
                                      {10, 0.913719988158, 0.913719988158},
                                      {11, 0.889127998021, 0.907664881881},
                                      {12, 0.928203230276, 0.928203230276},
                                      {13, 0.893836349497, 0.904370623574},
                                      {17, 0.899479453477, 0.906921623022},
                                      {24, 0.912115259059, 0.912115259059}}) {
    rows.push_back({"polygon:" + std::to_string(sides), "p1", p1});
    rows.push_back({"polygon:" + std::to_string(sides), "p2", p2});
  }
  constexpr double root3 = std::numbers::sqrt3;
  const auto discs = [&rows](double over_pi, const std::vector<std::string>& groups) {
    for (const std::string& group : groups)
      rows.push_back({"disc", group, std::numbers::pi * over_pi});
  };
  discs(1 / (2 * root3), {"p1", "p2", "pg", "p2gg", "p3"});
  discs(2 - root3, {"cm", "p2mg", "p4"});
  discs(0.25, {"pm", "p2mm", "c2mm", "p4gm"});
  discs(root3 / 7, {"p6"});
  discs(root3 - 1.5, {"p31m"});
  discs(1 / (3 * root3), {"p3m1"});
  discs(3 - 2 * std::numbers::sqrt2, {"p4mm"});
  discs(2 / root3 - 1, {"p6mm"});
  return rows;
}

/// The lattice optima are Betke and Henk's. The others are the best known: by Kallus, Elser and
/// Gravel for the tetrahedron, by Chen, Engel and Glotzer for the bipyramid, and by Jiao and
/// Torquato for the truncated tetrahedron.
inline std::vector<Density> space_densities() {
  std::vector<Density> rows{{"tetrahedron", "P1", 18.0 / 49},
                            {"cube", "P1", 1},
                            {"octahedron", "P1", 18.0 / 19},
                            {"dodecahedron", "P1", (5 + std::sqrt(5.0)) / 8},
                            {"icosahedron", "P1", 0.836357445380},
                            {"truncated-tetrahedron", "P1", 207.0 / 304},
                            {"cuboctahedron", "P1", 45.0 / 49},
                            {"truncated-octahedron", "P1", 1},
                            {"rhombicuboctahedron", "P1", (16 * std::numbers::sqrt2 - 20) / 3},
                            {"truncated-icosahedron", "P1", 0.784987775923},
                            {"snub-cube", "P1", 0.787679997130},
                            {"tetrahedron", "P-1", (139 + 40 * std::sqrt(10.0)) / 369},
                            {"tetrahedron", "C2/c", 100.0 / 117},
                            {"triangular-bipyramid", "P-1", 4000.0 / 4671},
                            {"truncated-tetrahedron", "P-1", 207.0 / 208}};
  for (const char* group : {"P1", "P-1", "P21", "P21/c", "C2/c"}) {
    rows.push_back({"sphere", group, std::numbers::pi / std::sqrt(18.0)});
  }
  return rows;
}

}  // namespace known
