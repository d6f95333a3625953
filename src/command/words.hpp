// The options, as a table that any parser of command lines can take, and what a parser gives back.
#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace etr_pack {

struct Command;

inline constexpr const char* description =
    "Finds the densest packings of shapes and molecules in plane or space groups,\n"
    "predicts the crystals of molecules, and solves them from powder patterns.";
inline constexpr const char* shape_help =
    "One or more, each a file (.csv .off .obj .stl .ply .xyz .mol .sdf .mol2 .pdb .gro\n"
    ".gjf .inp .cif, perhaps with .gz), - for standard input, or a name such as\n"
    "octagon, polygon:17, disc, tetrahedron, sphere, ellipsoid:3,2,1, superball:4,\n"
    "cylinder:1,3 or pentacene. Or results (.json), which are merged";
inline constexpr const char* examples =
    "Examples: etr-pack octagon --group p2 --output octagon.svg\n"
    "          etr-pack molecule.sdf --flexible --output crystals.cif --output report.html\n"
    "          etr-pack molecule.sdf --pattern powder.xy --wavelength Cu --group P21/c\n"
    "                   --cell 10.4,18.8,6.8,90,106.4,90 --output solved.cif";

struct Option {
  std::string name;   // as in --group
  std::string value;  // what the help calls it, or empty for a flag
  std::string help;
  std::function<void(Command&, const std::string&)> read;
  bool repeats = false;
  std::string letter{};  // as in -g
  std::string heading{};
};

const std::vector<Option>& options();

/// A command line, once a parser has taken it apart.
struct Words {
  std::vector<std::string> shapes;
  std::vector<std::pair<std::string, std::string>> options;  // by name, each with its value
  std::vector<std::string> unknown;
};

}  // namespace etr_pack
