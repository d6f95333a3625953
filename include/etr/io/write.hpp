// Writes a report to a file, whose name gives the format. Needs nlohmann-json.
#pragma once

#include "etr/io/certificate.hpp"
#include "etr/io/crystal.hpp"
#include "etr/io/dump.hpp"
#include "etr/io/files.hpp"
#include "etr/io/html.hpp"
#include "etr/io/input_formats.hpp"
#include "etr/io/json_writer.hpp"
#include "etr/io/landscape.hpp"
#include "etr/io/text/reals.hpp"

namespace etr {

struct OutputOptions {
  int cells = 2;         ///< Along each axis of an OBJ block.
  std::string format{};  ///< As output_format gives it. By default that of the name.

  static constexpr auto released_members() { return std::tuple(&OutputOptions::cells); }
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

namespace detail {

inline bool holds_atoms(std::string_view format) {
  return is_one_of(format, "cif xyz res airss vasp");
}
inline bool is_output_format(std::string_view format) {
  return holds_atoms(format) || is_one_of(format, "json csv html svg obj cert dump");
}

/// The others then go beside it, numbered by their rank.
inline bool holds_one_structure(std::string_view format) { return is_one_of(format, "vasp airss"); }

inline std::filesystem::path numbered(const std::filesystem::path& path, std::size_t rank) {
  return rank == 0 ? path
                   : path.parent_path() /
                         text(path.stem().string(), '_', rank + 1, path.extension().string());
}

inline void check_format(const std::string& path, const std::string& format, int dimension,
                         bool has_atoms, bool has_energies = false) {
  require(format != "gsd", path,
          ": GSD is written from Python, as in etr.load('result.json').write('packing.gsd')");
  require(is_output_format(format), path,
          ": the extension does not name a format; use .json, .csv, .html, .svg, .obj, .cert, "
          ".dump, .cif, .xyz, "
          ".res, .airss or .vasp");
  require(!holds_atoms(format) || has_atoms, path,
          ": this format holds atoms, so it needs a molecule, and no other shape");
  require(format != "svg" || dimension == 2 || has_energies, path,
          ": SVG is for the plane, and for energy landscapes; in space use .html or .obj");
  require(format != "obj" || dimension == 3, path,
          ": OBJ is for space; in the plane use .svg or .html");
}

template <int Dim>
void write_structures(const std::filesystem::path& path, const Report<Dim>& report, bool poscar) {
  const std::size_t count = report.result.found.size();
  if (is_stream(path)) {
    // AIRSS's own tools read structures one after another. Nothing reads POSCARs so.
    return replace_file(path, [&](std::ostream& out) {
      for (std::size_t k = 0; k < count && (k == 0 || !poscar); ++k)
        poscar ? write_poscar(out, report, k) : write_airss(out, report, k);
    });
  }
  for (std::size_t k = 0; k < count; ++k) {
    replace_file(numbered(path, k), [&](std::ostream& out) {
      poscar ? write_poscar(out, report, k) : write_airss(out, report, k);
    });
  }
}

}  // namespace detail

/// Throws std::invalid_argument unless the name gives a format that can hold such packings.
inline void check_output(const std::filesystem::path& file, int dimension, bool has_atoms) {
  detail::check_format(file.string(), output_format(file), dimension, has_atoms);
}

/// What the user should be told once so many structures have been written there, if anything:
/// that the files of an earlier, longer list remain, or that a stream took only the first.
inline std::optional<std::string> output_warning(const std::filesystem::path& path,
                                                 std::size_t count,
                                                 const OutputOptions& options = {}) {
  using namespace detail;
  const std::string format = options.format.empty() ? output_format(path) : options.format;
  if (!holds_one_structure(format)) return std::nullopt;
  if (is_stream(path)) {
    if (format != "vasp" || count < 2) return std::nullopt;
    return text(path.string(), ": a POSCAR holds one structure, so only the first of ", count,
                " is written");
  }
  namespace fs = std::filesystem;
  std::vector<std::size_t> stale;
  const std::size_t prefix = path.stem().string().size() + 1;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(path.parent_path() / ".", error)) {
    const std::string name = entry.path().filename().string();
    std::size_t rank = 0;
    read_number(std::string_view(name).substr(std::min(prefix, name.size())), rank);
    if (rank > std::max<std::size_t>(count, 1) && numbered(path, rank - 1).filename() == name)
      stale.push_back(rank - 1);
  }
  if (stale.empty()) return std::nullopt;
  const auto [first, last] = std::ranges::minmax(stale);
  return text(numbered(path, first).string(),
              first == last ? " is" : " to " + numbered(path, last).string() + " are",
              " left from an earlier run, and no part of this result");
}

/// Replaces the file atomically.
template <int Dim>
void write_output(const std::filesystem::path& path, const Report<Dim>& report,
                  const OutputOptions& options = {}) {
  const std::string format = options.format.empty() ? output_format(path) : options.format;
  detail::check_format(path.string(), format, Dim, report.has_atoms(), report.is_relaxed());
  if (detail::holds_one_structure(format))
    return detail::write_structures(path, report, format == "vasp");
  replace_file(path, [&](std::ostream& out) {
    if (format == "json") write_json(out, report);
    if (format == "csv") write_csv(out, report);
    if (format == "html") write_html(out, report);
    if (format == "cert") write_certificate(out, report);
    if (format == "dump") write_dump(out, report);
    if (format == "cif") write_cif(out, report);
    if (format == "xyz") write_xyz(out, report);
    if (format == "res") write_res(out, report);
    if constexpr (Dim == 2) {
      if (format == "svg") write_svg(out, report);
    } else {
      if (format == "svg") write_landscape(out, report);
      if (format == "obj") write_obj(out, report, options.cells);
    }
  });
}

}  // namespace etr
