// Which format a name stands for, and what to do about one that cannot be read.
#pragma once

#include <filesystem>

#include "etr/core/checks.hpp"
#include "etr/core/words.hpp"

namespace etr::detail {

inline bool is_one_of(std::string_view word, std::string_view words) {
  return std::ranges::count(words_of(words), word) > 0;
}

/// In lower case, and without its dot.
inline std::string extension_of(const std::filesystem::path& path) {
  return without(lower_case(path.extension().string()), ".");
}

/// The usual name of the format that an extension or a name stands for. Any other word stays.
inline std::string input_format(std::string_view word) {
  std::string lower = lower_case(word.substr(word.starts_with('.') ? 1 : 0));
  for (const std::string_view names : {"csv tsv txt", "xyz extxyz txyz arc", "sdf mol sd",
                                       "pdb ent", "gjf com gau gaussian", "inp orca orcainp"}) {
    if (is_one_of(lower, names)) return std::string(words_of(names)[0]);
  }
  return lower;
}

inline bool is_molecule_format(std::string_view format) {
  return is_one_of(format, "xyz sdf mol2 pdb gro gjf inp");
}
inline bool is_shape_format(std::string_view format) {
  return is_one_of(format, "csv off obj stl ply");
}

inline constexpr std::string_view molecule_extensions =
    ".xyz, .mol, .sdf, .mol2, .pdb, .gro, .gjf, .inp";

inline std::string shell_quoted(std::string_view word) {
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : text(c);
  return quoted + "'";
}

/// Whether the word keeps to the letters that SMILES has outside brackets, and holds an atom.
inline bool looks_like_smiles(std::string_view word) {
  int depth = 0;
  bool atoms = false;
  for (std::size_t k = 0; k < word.size(); ++k) {
    const char c = word[k];
    depth += static_cast<int>(c == '[') - static_cast<int>(c == ']');
    const bool second = k > 0 && (word.substr(k - 1, 2) == "Cl" || word.substr(k - 1, 2) == "Br");
    const bool atom =
        c == '[' || std::string_view("BCNOPSFIbcnops").find(c) != std::string_view::npos;
    if (depth == 0 && !atom && !second &&
        std::string_view("]()=#-+./\\%:0123456789").find(c) == std::string_view::npos)
      return false;
    atoms = atoms || atom;
  }
  // Aromatic atoms lie in rings, which digits close.
  return atoms && depth == 0 &&
         word.find_first_of("BCNOPSFI[123456789") != std::string_view::npos && word[0] != '.' &&
         word[0] != '/';
}

[[noreturn]] inline void refuse_format(const std::string& name, const std::string& format) {
  const bool flat = is_one_of(format, "smi smiles can inchi cdx cdxml mrv rxn ct");
  require(
      !flat &&
          !is_one_of(
              format,
              "cml log out g03 g09 g16 fchk fch cube cub molden mold mop mopcrt mopout dat gamin "
              "gamout "
              "gzmat hin car mmod mmd pdbqt pqr mmcif mcif res ins bgf c3d1 c3d2 tmol nwo qcout "
              "xsf axsf vasp poscar contcar"),
      name, ": this format cannot be read; convert it with: obabel ",
      format == "poscar" || format == "contcar" ? "-ivasp " : "", shell_quoted(name),
      " -O molecule.sdf", flat ? " -h --gen3d" : "");
  require(format != "gz", name, ": the library does not unpack gzip; etr-pack does");
  refuse(name, ": the extension does not name a format; use .csv, .off, .obj, .stl, .ply, ",
         molecule_extensions, " or .cif, or convert a molecule with: obabel ", shell_quoted(name),
         " -O molecule.sdf");
}

}  // namespace etr::detail
