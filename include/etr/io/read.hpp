// Reads a shape or a molecule from a file, whose extension gives the format.
#pragma once

#include <variant>

#include "etr/core/unpacking.hpp"
#include "etr/geometry/shape.hpp"
#include "etr/io/files.hpp"
#include "etr/io/input_formats.hpp"
#include "etr/molecule/molecule.hpp"

#ifdef ETR_DEFINE_FILES
#include "etr/geometry/polyhedron.hpp"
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
#include "etr/io/text/formatting.hpp"
#endif

namespace etr {

struct Input {
  std::variant<Shape<2>, Shape<3>, Molecule> content;
  std::vector<std::string> warnings;  ///< What the user should be told about how it was read.
};

struct InputOptions {
  std::string format{};  ///< An extension, such as "xyz". By default that of the name.
  double rounding = 0;   ///< Grows the shape. A point, a segment or a flat polygon needs it.
  bool hull = false;     ///< Whether a mesh stands for its convex hull.

  static constexpr auto released_members() {
    return std::tuple(&InputOptions::format, &InputOptions::rounding);
  }
};

namespace detail {
inline constexpr std::size_t largest_input = 100 * megabyte;

/// Points that come from no file, as a table of them would be read. With radii they are balls.
ETR_API Input shape_of_points(const std::string& name, const Eigen::MatrixXd& rows,
                              const std::vector<double>& radii, double rounding);

}  // namespace detail

/// Reads the contents of a file called `name`. Throws std::invalid_argument with the name, the line
/// and the cause.
ETR_API Input parse_input_with(const InputOptions& options, const std::string& name,
                               std::string_view bytes);

ETR_API Input parse_input(const std::string& name, std::string_view bytes);

ETR_API Input read_input(const std::filesystem::path& path);

#ifdef ETR_DEFINE_FILES

namespace detail {

inline std::string format_of(const std::string& name, const std::string& given) {
  return input_format(given.empty() ? extension_of(name) : given);
}

/// The atoms of the file's first record.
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

ETR_API Input shape_of_points(const std::string& name, const Eigen::MatrixXd& rows,
                              const std::vector<double>& radii, double rounding) {
  const auto input_of = [&]<int Dim>(PointTable::Rows<Dim> table) {
    require(rows.rows() <= most_input_points, "there are more than the limit of ",
            most_input_points, " points");
    table.points.resize(rows.rows());
    for (Index k = 0; k < rows.size(); ++k)
      table.points[k / Dim].entries[k % Dim] = rows(k / Dim, k % Dim);
    table.radii = radii;
    require(!table.points.empty(), "there are no points");
    Warnings warnings;
    const Shape<Dim> shape = table_shape(table, rounding, warnings);
    return Input{shape, warnings};
  };
  return naming(name, [&] {
    return rows.cols() == 2 ? input_of(PointTable::Rows<2>()) : input_of(PointTable::Rows<3>());
  });
}

inline Input shape_of_mesh(const std::string& name, const Mesh& mesh, const InputOptions& options) {
  const Shape<3> hull = naming(name, [&] { return rounded_hull(mesh.vertices, options.rounding); });
  if (options.hull || mesh.is_convex(hulls_of(hull)[0], to_point(hull.origin()))) return {hull, {}};
  try {
    const auto [shape, moved] = decomposed(mesh.vertices, mesh.true_triangles());
    Input input{rounded(shape, options.rounding), {}};
    if (moved > 0)
      input.warnings.push_back(
          text("its faces are square but for rounding, so vertices were moved "
               "by up to ",
               significant(moved, 2), " to make them so"));
    return input;
  } catch (const std::invalid_argument& error) {
    return {hull,
            {text(error.what(),
                  "; so its convex hull is what gets packed. To pack the solid itself, "
                  "close or simplify the mesh, as with MeshLab, or give its convex parts from "
                  "Python or C++")}};
  }
}

}  // namespace detail

ETR_API Input parse_input_with(const InputOptions& options, const std::string& name,
                               std::string_view bytes) {
  using namespace detail;
  const std::string format = format_of(name, options.format);
  const double rounding = options.rounding;
  require(rounding >= 0, "the rounding is ", rounding, ", but must be at least 0");
  if (format == "stl") return shape_of_mesh(name, read_stl(name, bytes), options);
  if (format == "ply") return shape_of_mesh(name, read_ply(name, bytes), options);
  require(format != "cif", name, ": CIF is read by etr::read_cif, in <etr/io/cif.hpp>");
  if (!is_molecule_format(format) && !is_shape_format(format)) refuse_format(name, format);
  const TextFile file(name, bytes);
  if (format == "csv") return read_table(name, file, rounding);
  if (format == "off") return shape_of_mesh(name, read_off(file), options);
  if (format == "obj") return shape_of_mesh(name, read_obj(file), options);
  require(rounding == 0, name, ": a molecule cannot be rounded");
  Warnings warnings;
  Molecule molecule = assemble_molecule(file, read_atoms(format, file), warnings);
  return {std::move(molecule), warnings};
}

ETR_API Input parse_input(const std::string& name, std::string_view bytes) {
  return parse_input_with({}, name, bytes);
}

ETR_API Input read_input(const std::filesystem::path& path) {
  return parse_input(path.string(), detail::read_bytes(path, detail::largest_input));
}

#endif

}  // namespace etr
