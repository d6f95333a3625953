#include <iostream>

#include <etr/io/crystal.hpp>
#include <etr/io/html.hpp>
#include <etr/io/json_reader.hpp>

#include "outputs.hpp"

namespace etr_pack {
namespace {

namespace fs = std::filesystem;
using etr::detail::replace_file;
using etr::detail::require;

/// The extension, without its dot.
std::string format_of(const fs::path& path) {
  const std::string extension =
      etr::detail::without(etr::detail::lower_case(path.extension().string()), ".");
  const bool poscar =
      extension.empty() &&
      etr::detail::lower_case(path.filename().string()).find("poscar") != std::string::npos;
  if (poscar || extension == "poscar") return "vasp";
  if (extension == "extxyz") return "xyz";
  return extension == "htm" ? "html" : extension;
}

void check_format(const std::string& path, int dimension, bool has_atoms) {
  const std::string format = format_of(path);
  const bool crystal = format == "cif" || format == "xyz" || format == "res" || format == "vasp";
  require(crystal || format == "json" || format == "csv" || format == "html" || format == "svg" ||
              format == "obj",
          path,
          ": the extension does not name a format; use .json, .csv, .html, .svg, .obj, .cif, .xyz, "
          ".res or .vasp");
  require(!crystal || has_atoms, path, ": this format holds atoms, so it needs a molecule");
  require(format != "svg" || dimension == 2, path,
          ": SVG is for the plane; in space use .html or .obj");
  require(format != "obj" || dimension == 3, path,
          ": OBJ is for space; in the plane use .svg or .html");
}

/// A POSCAR holds one structure, so the others go beside it, numbered by their rank.
template <int Dim>
void write_poscars(const fs::path& path, const etr::Report<Dim>& report) {
  for (std::size_t k = 0; k < report.result.found.size(); ++k) {
    const std::string name =
        etr::detail::text(path.stem().string(), '_', k + 1, path.extension().string());
    replace_file(k == 0 ? path : path.parent_path() / name,
                 [&](std::ostream& out) { etr::write_poscar(out, report, k); });
  }
}

template <int Dim>
void write(const std::string& path, const Request& request, const etr::Report<Dim>& report) {
  const std::string format = format_of(path);
  if (format == "vasp") return write_poscars(path, report);
  replace_file(path, [&](std::ostream& out) {
    if (format == "json") etr::write_json(out, report);
    if (format == "csv") etr::write_csv(out, report);
    if (format == "html") etr::write_html(out, report);
    if (format == "cif") etr::write_cif(out, report);
    if (format == "xyz") etr::write_xyz(out, report);
    if (format == "res") etr::write_res(out, report);
    if constexpr (Dim == 2) {
      if (format == "svg") etr::write_svg(out, report);
    } else {
      if (format == "obj") etr::write_obj(out, report, request.cells);
    }
  });
}

/// The files go first, so that a closed pipe cannot lose them.
template <int Dim>
void deliver_all(const Request& request, const etr::Report<Dim>& report) {
  std::string failures;
  for (const std::string& path : request.outputs) {
    try {
      write(path, request, report);
    } catch (const std::exception& error) {
      failures += (failures.empty() ? "" : "; ") + std::string(error.what());
    }
  }
  etr::write_table(std::cout, report);
  if (!std::cout.flush() && failures.empty())
    failures = "the table could not be written to standard output";
  if (!failures.empty()) throw std::runtime_error(failures);
}

}  // namespace

void warn(const std::string& message) {
  std::cerr << "etr-pack: warning: " << etr::detail::printable(message) << '\n';
}

void check_outputs(const Request& request, int dimension, bool has_atoms) {
  for (const std::string& path : request.outputs) check_format(path, dimension, has_atoms);
  std::vector<std::string> paths = request.outputs;
  for (const std::string& path : {request.checkpoint, request.trace}) {
    if (!path.empty()) paths.push_back(path);
  }
  std::vector<fs::path> seen;
  for (const std::string& path : paths) {
    std::error_code ignored;
    require(!fs::equivalent(path, request.shape, ignored), path,
            ": this is the input, and would be overwritten");
    const etr::detail::Replacement trial(path);
    seen.push_back(fs::weakly_canonical(fs::absolute(path)));
    require(std::ranges::count(seen, seen.back()) == 1, path, ": this file is named twice");
  }
}

void deliver(const Request& request, const etr::Report<2>& report) { deliver_all(request, report); }
void deliver(const Request& request, const etr::Report<3>& report) { deliver_all(request, report); }

bool is_result_file(const std::string& path) { return format_of(path) == "json"; }

void convert(const Request& request) {
  for (const std::string& option : request.search_options) {
    etr::detail::refuse(option,
                        " is for a search, but a result file is only verified and written again");
  }
  std::visit(
      [&]<int Dim>(const etr::Report<Dim>& report) {
        check_outputs(request, Dim, report.subject.molecule.has_value());
        if (!request.quiet)
          std::cerr << "etr-pack: verified: " << report.result.found.size()
                    << " packings, none overlapping\n";
        deliver(request, report);
      },
      etr::read_result(request.shape));
}

}  // namespace etr_pack
