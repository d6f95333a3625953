// A result: its packings as plain values, and its files.
#include <sstream>

#include <nanobind/stl/array.h>

#include <etr/io/crystals/entry.hpp>
#include <etr/io/json_reader.hpp>
#include <etr/io/oriented.hpp>
#include <etr/io/selection.hpp>
#include <etr/io/write.hpp>

#include "conversions.hpp"

namespace etr_python {
namespace {

using etr::detail::require;

template <int Dim>
nb::dict summary(const etr::Report<Dim>& report) {
  nb::dict fields;
  fields["name"] = etr::printable(report.name());
  fields["size"] = report.result.found.size();
  fields["dimension"] = Dim;
  fields["atoms"] = report.has_atoms();
  fields["relaxed"] = report.is_relaxed();
  fields["fitted"] = report.is_fitted();
  fields["stop"] = std::string(to_string(report.result.stop));
  fields["warnings"] = printable(report.result.warnings);
  nb::list searched;
  for (const etr::GroupReport& group : report.result.groups)
    searched.append(nb::make_tuple(group.group, group.runs, group.dropped));
  fields["searched"] = searched;
  return fields;
}

void add_fit(const etr::PatternFit& fit, nb::dict& fields) {
  fields["group"] = fit.group;
  fields["group_number"] = etr::SpaceGroup(fit.group).number();
  fields["misfit"] = fit.misfit;
  if (!fit.full) return;
  const etr::ProfileFit& full = *fit.full;
  fields["rwp"] = full.rwp;
  fields["rwp_pawley"] = full.rwp_pawley;
  fields["zero"] = full.zero;
  fields["b_factor"] = full.b_factor;
  fields["contact"] = full.contact;
  fields["gap"] = full.gap;
  fields["doubts"] = printable(full.doubts);
  const auto& [angles, observed, calculated, reflections] = full.profile;
  fields["profile"] = nb::make_tuple(angles, observed, calculated, reflections);
  if (!full.texture) return;
  const auto& [axis, ratio, fraction] = *full.texture;
  fields["texture"] = nb::make_tuple(nb::make_tuple(axis[0], axis[1], axis[2]), ratio, fraction);
}

void add_former(const etr::Reranked& own, etr::Index units, nb::dict& fields) {
  fields["former_rank"] = own.former_rank;
  fields["converged"] = own.converged;
  if (own.calculator_energy)
    fields["calculator_energy"] = *own.calculator_energy / static_cast<double>(units);
  if (own.former_energy) fields["former_energy"] = *own.former_energy / static_cast<double>(units);
}

/// The translations are those of the input's own coordinates.
template <int Dim>
nb::dict packing_fields(const etr::Report<Dim>& report, std::size_t rank) {
  const etr::Found<Dim>& found = report.result.found.at(rank);
  const etr::Packing<Dim>& packing = found.packing;
  nb::list rotations;
  nb::list translations;
  nb::list shapes;
  for (const etr::Copy<Dim>& copy : packing.copies()) {
    using etr::detail::to_linear, etr::detail::to_point;
    rotations.append(columns_of(copy.rotation.transpose()));
    translations.append(
        entries_of(to_eigen(to_point(copy.translation) -
                            to_linear(copy.rotation) * to_point(report.origin_of(copy.shape)))));
    shapes.append(copy.shape);
  }
  nb::dict fields;
  fields["group"] = packing.group.name();
  fields["group_number"] = packing.group.number();
  fields["density"] = packing.density;
  fields["lattice"] = columns_of(packing.lattice);
  fields["cell"] = packing.cell_parameters();
  fields["rotations"] = rotations;
  fields["translations"] = translations;
  fields["shapes"] = shapes;
  fields["times_found"] = found.times_found;
  fields["also_in"] = printable(found.also_in);
  fields["rmsd15"] = found.rmsd;
  fields["known_forms"] = etr::printable(found.known_forms);
  fields["mirrored"] = found.mirrored;
  fields["contacts"] = found.contacts;
  if (found.symmetry) fields["symmetry"] = etr::Group<Dim>(found.symmetry->number).name();
  if constexpr (Dim == 3) {
    if (!report.has_crystals()) return fields;
    if (found.fit) add_fit(*found.fit, fields);
    using namespace etr::detail;
    const etr::FullSymmetry symmetry = symmetry_of(report, found);
    if (found.energy) fields["energy"] = energy_per_formula(report, found);
    fields["above_lowest"] = above_lowest(report, found);
    fields["saddle"] = fall_per_formula(report, found);
    fields["strain"] = strain_per_formula(report, found);
    nb::list torsions;
    for (const auto& [body, atoms, degrees] : found.torsions)
      torsions.append(
          nb::make_tuple(body, nb::make_tuple(atoms[0], atoms[1], atoms[2], atoms[3]), degrees));
    fields["torsions"] = torsions;
    fields["name"] = etr::printable(found.name);
    fields["g_per_cm3"] = grams_per_cubic_centimetre(contents_of(report, packing), packing);
    fields["symmetry"] = etr::SpaceGroup(symmetry.number).name();
    fields["z_prime"] = symmetry.z_prime;
    fields["standard_cell"] = symmetry.cell.value_or(packing.cell_parameters());
    if (found.handedness) fields["handedness"] = std::string(to_string(*found.handedness));
    if (found.reranked) add_former(*found.reranked, formula_units(report, packing), fields);
    fields["formula_units"] = formula_units(report, packing) * packing.group.order();
  }
  return fields;
}

/// Each part's points, in the input's coordinates, and its radius.
template <int Dim>
nb::list parts_of(const etr::Report<Dim>& report, int shape) {
  nb::list parts;
  const etr::Shape<Dim>& own = report.subject_of(shape).shape;
  for (const auto& hull : etr::detail::faceted_hulls_of(own)) {
    const double radius = own.parts()[parts.size()].radius;
    const auto origin = etr::detail::to_point(report.origin_of(shape));
    const auto cloud = etr::detail::measured_from(hull.vertices, -1.0 * origin);
    parts.append(nb::make_tuple(columns_of(etr::detail::to_eigen(cloud)), radius));
  }
  return parts;
}

/// Each part, about the shape's centre: its points, faces and radius, and any semi-axes of the
/// whole.
template <int Dim>
nb::tuple facets_of(const etr::Report<Dim>& report, int shape) {
  const etr::Shape<Dim>& own = report.subject_of(shape).shape;
  nb::list parts;
  for (const auto& hull : etr::detail::faceted_hulls_of(own)) {
    const double radius = own.parts()[parts.size()].radius;
    parts.append(
        nb::make_tuple(columns_of(etr::detail::to_eigen(hull.vertices)), hull.faces, radius));
  }
  const auto axes = etr::detail::semi_axes(own);
  return nb::make_tuple(parts, axes ? std::optional(axes->entries) : std::nullopt);
}

/// The upright lattice, and each body's shape, hand, centre and quaternion.
template <int Dim>
nb::tuple oriented(const etr::Report<Dim>& report, std::size_t rank) {
  const auto [lattice, bodies] =
      etr::detail::oriented_cell(report, report.result.found.at(rank).packing);
  nb::list all;
  for (const etr::detail::OrientedBody& body : bodies)
    all.append(nb::make_tuple(body.shape, body.mirrored, body.centre.entries, body.turn.entries));
  return nb::make_tuple(columns_of(etr::detail::to_eigen(lattice)), all);
}

/// The lattice, and each molecule of the cell.
template <int Dim>
nb::tuple cell_contents(const etr::Report<Dim>& report, std::size_t rank) {
  const etr::detail::CrystalEntry crystal(report, rank);
  nb::list molecules;
  for (const etr::Molecule& molecule : crystal.molecules(false))
    molecules.append(fields_of(molecule));
  return nb::make_tuple(columns_of(crystal.packing.lattice), molecules);
}

template <int Dim>
std::string text_of(const etr::Report<Dim>& report, const std::string& format) {
  std::ostringstream out;
  if (format == "json") etr::write_json(out, report);
  if (format == "html") etr::write_html(out, report);
  if (format == "table") etr::write_table(out, report);
  if constexpr (Dim == 2) {
    if (format == "svg") etr::write_svg(out, report);
  }
  return out.str();
}

template <int Dim>
std::string write_file(const etr::Report<Dim>& report, const std::string& path,
                       const std::string& format, int cells) {
  const etr::OutputOptions options{cells, format.empty() ? "" : etr::output_format("a." + format)};
  require(
      format.empty() || etr::detail::is_output_format(options.format), "format is '", format,
      "', but must be json, csv, html, svg, obj, cert, dump, gsd, cif, xyz, res, airss or vasp");
  etr::write_output(path, report, options);
  return etr::printable(
      etr::output_warning(path, report.result.found.size(), options).value_or(""));
}

}  // namespace

void bind_reports(nb::module_& module) {
  nb::class_<Report>(module, "Report")
      .def_static("parse",
                  [](const nb::bytes& json) {
                    return Report{etr::parse_result("the pickle", string_of(json))};
                  })
      .def("summary",
           [](const Report& self) {
             return std::visit([](const auto& own) { return summary(own); }, self.any);
           })
      .def("packing",
           [](const Report& self, std::size_t rank) {
             return std::visit([&](const auto& own) { return packing_fields(own, rank); },
                               self.any);
           })
      .def("parts",
           [](const Report& self, int shape) {
             return std::visit([&](const auto& own) { return parts_of(own, shape); }, self.any);
           })
      .def("title",
           [](const Report& self, std::size_t rank) {
             return std::visit([&](const auto& own) { return etr::detail::title_of(own, rank); },
                               self.any);
           })
      .def("facets",
           [](const Report& self, int shape) {
             return std::visit([&](const auto& own) { return facets_of(own, shape); }, self.any);
           })
      .def("oriented",
           [](const Report& self, std::size_t rank) {
             return std::visit([&](const auto& own) { return oriented(own, rank); }, self.any);
           })
      .def("contents",
           [](const Report& self, std::size_t rank) {
             return std::visit([&](const auto& own) { return cell_contents(own, rank); }, self.any);
           })
      .def("only",
           [](const Report& self, const std::vector<std::size_t>& ranks) {
             return std::visit([&](const auto& own) { return Report{etr::selection(own, ranks)}; },
                               self.any);
           })
      .def("text",
           [](const Report& self, const std::string& format) {
             return bytes_of(
                 std::visit([&](const auto& own) { return text_of(own, format); }, self.any));
           })
      .def("write",
           [](const Report& self, const nb::bytes& path, const std::string& format, int cells) {
             const std::string name = string_of(path);
             const nb::gil_scoped_release released;
             return std::visit(
                 [&](const auto& own) { return write_file(own, name, format, cells); }, self.any);
           });
}

}  // namespace etr_python
