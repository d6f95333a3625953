// Reads a shape or a molecule from a file, whose extension gives the format.
#pragma once

#include <variant>

#include "etr/io/files.hpp"
#include "etr/io/input_formats.hpp"
#include "etr/io/molecules/assemble.hpp"
#include "etr/io/molecules/gaussian_reader.hpp"
#include "etr/io/molecules/gro_reader.hpp"
#include "etr/io/molecules/mol2_reader.hpp"
#include "etr/io/molecules/mol_reader.hpp"
#include "etr/io/molecules/orca_reader.hpp"
#include "etr/io/molecules/pdb_reader.hpp"
#include "etr/io/molecules/xyz_reader.hpp"
#include "etr/io/shapes/mesh_readers.hpp"
#include "etr/io/shapes/ply_reader.hpp"
#include "etr/io/shapes/table_shape.hpp"

namespace etr {

struct Input {
  std::variant<Shape<2>, Shape<3>, Molecule> content;
  std::vector<std::string> warnings;  ///< What the user should be told about how it was read.
};

struct InputOptions {
  std::string format{};  ///< An extension, such as "xyz". By default that of the name.
  /// Grows a convex shape or a union of balls. A point, a segment or a flat polygon needs it.
  double rounding = 0;
};

namespace detail {

inline constexpr std::size_t largest_input = 100 * megabyte;

inline std::string format_of(const std::string& name, const std::string& given) {
  return input_format(given.empty() ? extension_of(name) : given);
}

/// Of the first record.
inline AtomRecords read_atoms(const std::string& format, const TextFile& file) {
  if (format == "xyz") return read_xyz(file);
  if (format == "mol2") return read_mol2(file);
  if (format == "gro") return read_gro(file);
  if (format == "gjf") return read_gaussian(file);
  if (format == "inp") return read_orca(file);
  return format == "pdb" ? read_pdb(file) : read_mol(file);
}

inline Input read_table(const std::string& name, const TextFile& file, double rounding) {
  Warnings warnings;
  const PointTable table(file, warnings);
  const auto input_of = [&]<int Dim>(const PointTable::Rows<Dim>& rows) {
    const Shape<Dim> shape = naming(name, [&] { return table_shape(rows, rounding, warnings); });
    return Input{shape, warnings};
  };
  return table.dimension() == 2 ? input_of(table.rows<2>(warnings))
                                : input_of(table.rows<3>(warnings));
}

inline Input hull_of_mesh(const std::string& name, const Mesh& mesh, double rounding) {
  const Shape<3> shape = naming(name, [&] { return rounded_hull(mesh.vertices, rounding); });
  if (mesh.is_convex(hulls_of(shape)[0], to_point(shape.origin()))) return {shape, {}};
  return {shape, {"the mesh is not convex and closed, so its convex hull is what gets packed"}};
}

}  // namespace detail

/// Reads the contents of a file called `name`. Throws std::invalid_argument with the name, the line
/// and the cause.
inline Input parse_input_with(const InputOptions& options, const std::string& name,
                              std::string_view bytes) {
  using namespace detail;
  const std::string format = format_of(name, options.format);
  const double rounding = options.rounding;
  require(rounding >= 0, "the rounding is ", rounding, ", but must be at least 0");
  if (format == "stl") return hull_of_mesh(name, read_stl(name, bytes), rounding);
  if (format == "ply") return hull_of_mesh(name, read_ply(name, bytes), rounding);
  require(format != "cif", name, ": CIF is read by etr::read_cif, in <etr/io/cif.hpp>");
  if (!is_molecule_format(format) && !is_shape_format(format)) refuse_format(name, format);
  const TextFile file(name, bytes);
  if (format == "csv") return read_table(name, file, rounding);
  if (format == "off") return hull_of_mesh(name, read_off(file), rounding);
  if (format == "obj") return hull_of_mesh(name, read_obj(file), rounding);
  require(rounding == 0, name, ": a molecule cannot be rounded");
  Warnings warnings;
  Molecule molecule = assemble_molecule(file, read_atoms(format, file), warnings);
  return {std::move(molecule), warnings};
}

inline Input parse_input(const std::string& name, std::string_view bytes) {
  return parse_input_with({}, name, bytes);
}

inline Input read_input(const std::filesystem::path& path) {
  return parse_input(path.string(), detail::read_bytes(path, detail::largest_input));
}

}  // namespace etr
