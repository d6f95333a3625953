// Writes a report to a file, whose name gives the format. Needs nlohmann-json.
#pragma once

#include "etr/io/crystal.hpp"
#include "etr/io/files.hpp"
#include "etr/io/html.hpp"
#include "etr/io/json_writer.hpp"

namespace etr {

struct OutputOptions {
  int cells = 2;  ///< Along each axis of an OBJ block.
};

/// The usual extension, without its dot, of the format that a file's name stands for.
inline std::string output_format(const std::filesystem::path& path) {
  using detail::lower_case;
  const std::string extension = detail::without(lower_case(path.extension().string()), ".");
  const bool poscar =
      extension.empty() && lower_case(path.filename().string()).find("poscar") != std::string::npos;
  if (poscar || extension == "poscar") return "vasp";
  if (extension == "extxyz") return "xyz";
  return extension == "htm" ? "html" : extension;
}

/// Throws std::invalid_argument unless the name gives a format that can hold such packings.
inline void check_output(const std::filesystem::path& file, int dimension, bool has_atoms) {
  using detail::require;
  const std::string path = file.string();
  const std::string format = output_format(path);
  const bool crystal = format == "cif" || format == "xyz" || format == "res" || format == "vasp";
  require(crystal || format == "json" || format == "csv" || format == "html" || format == "svg" ||
              format == "obj",
          path,
          ": the extension does not name a format; use .json, .csv, .html, .svg, .obj, .cif, .xyz, "
          ".res or .vasp");
  require(!crystal || has_atoms, path,
          ": this format holds atoms, so it needs a molecule, and no other shape");
  require(format != "svg" || dimension == 2, path,
          ": SVG is for the plane; in space use .html or .obj");
  require(format != "obj" || dimension == 3, path,
          ": OBJ is for space; in the plane use .svg or .html");
}

namespace detail {

/// A POSCAR holds one structure, so the others go beside it, numbered by their rank.
template <int Dim>
void write_poscars(const std::filesystem::path& path, const Report<Dim>& report) {
  for (std::size_t k = 0; k < report.result.found.size(); ++k) {
    const std::string name = text(path.stem().string(), '_', k + 1, path.extension().string());
    replace_file(k == 0 ? path : path.parent_path() / name,
                 [&](std::ostream& out) { write_poscar(out, report, k); });
  }
}

}  // namespace detail

/// Replaces the file atomically.
template <int Dim>
void write_output(const std::filesystem::path& path, const Report<Dim>& report,
                  const OutputOptions& options = {}) {
  check_output(path, Dim, report.has_atoms());
  const std::string format = output_format(path);
  if (format == "vasp") return detail::write_poscars(path, report);
  replace_file(path, [&](std::ostream& out) {
    if (format == "json") write_json(out, report);
    if (format == "csv") write_csv(out, report);
    if (format == "html") write_html(out, report);
    if (format == "cif") write_cif(out, report);
    if (format == "xyz") write_xyz(out, report);
    if (format == "res") write_res(out, report);
    if constexpr (Dim == 2) {
      if (format == "svg") write_svg(out, report);
    } else {
      if (format == "obj") write_obj(out, report, options.cells);
    }
  });
}

}  // namespace etr
