// Reads a shape or a molecule from a file, whose extension gives the format.
#pragma once

#include <variant>

#include "etr/io/files.hpp"
#include "etr/io/molecules/mol2_reader.hpp"
#include "etr/io/molecules/mol_reader.hpp"
#include "etr/io/molecules/pdb_reader.hpp"
#include "etr/io/molecules/xyz_reader.hpp"
#include "etr/io/shapes/csv_reader.hpp"
#include "etr/io/shapes/mesh_readers.hpp"

namespace etr {

struct Input {
  std::variant<Shape<2>, Shape<3>, Molecule> content;
  std::vector<std::string> warnings;  ///< What the user should be told about how it was read.
};

namespace detail {

inline constexpr std::size_t largest_input = 100 * megabyte;

inline std::string extension_of(const std::filesystem::path& path) {
  return lower_case(path.extension().string());
}

inline bool is_molecule_format(const std::string& extension) {
  return std::ranges::count(words_of(".xyz .extxyz .mol .sdf .sd .mol2 .pdb .ent"), extension) > 0;
}

/// Of the first record.
inline AtomRecords read_atoms(const std::string& extension, const TextFile& file,
                              Warnings& warnings) {
  if (extension.ends_with("xyz")) return read_xyz(file);
  if (extension == ".mol2") return read_mol2(file);
  return extension == ".pdb" || extension == ".ent" ? read_pdb(file, warnings) : read_mol(file);
}

inline Input read_table(const std::string& name, const TextFile& file) {
  Warnings warnings;
  const PointTable table(file, warnings);
  if (table.dimension() == 2) {
    const Points<2> vertices = to_eigen(table.points<2>());
    return {naming(name, [&] { return polygon(vertices); }), warnings};
  }
  const Points<3> points = to_eigen(table.points<3>());
  return {naming(name, [&] { return convex_hull(points); }), warnings};
}

inline Input hull_of_mesh(const std::string& name, const Mesh& mesh) {
  const Shape<3> shape = naming(name, [&] { return convex_hull(to_eigen(mesh.vertices)); });
  if (mesh.is_convex(hulls_of(shape)[0], to_point(shape.origin()))) return {shape, {}};
  return {shape, {"the mesh is not convex and closed, so its convex hull is what gets packed"}};
}

}  // namespace detail

/// Reads the contents of a file called `name`. Throws std::invalid_argument with the name, the line
/// and the cause.
inline Input parse_input(const std::string& name, std::string_view bytes) {
  using namespace detail;
  const std::string kind = extension_of(name);
  if (kind == ".stl") return hull_of_mesh(name, read_stl(name, bytes));
  require(kind != ".cif", name, ": CIF is read by etr::read_cif, in <etr/io/cif.hpp>");
  require(is_molecule_format(kind) ||
              std::ranges::count(words_of(".csv .tsv .txt .off .obj"), kind) > 0,
          name,
          ": the extension does not name a format; use .csv, "
          ".off, .obj, .stl, .xyz, .mol, .sdf, .mol2, .pdb or .cif");
  const TextFile file(name, bytes);
  if (kind == ".csv" || kind == ".tsv" || kind == ".txt") return read_table(name, file);
  if (kind == ".off") return hull_of_mesh(name, read_off(file));
  if (kind == ".obj") return hull_of_mesh(name, read_obj(file));
  Warnings warnings;
  Molecule molecule = assemble_molecule(file, read_atoms(kind, file, warnings), warnings);
  return {std::move(molecule), warnings};
}

inline Input read_input(const std::filesystem::path& path) {
  return parse_input(path.string(), detail::read_bytes(path, detail::largest_input));
}

}  // namespace etr
