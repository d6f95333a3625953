#include <etr/geometry/polygons.hpp>
#include <etr/geometry/solids.hpp>
#include <etr/io/read.hpp>
#include <etr/molecule/pentacene.hpp>
#include <etr/symmetry/group.hpp>

#include "subject.hpp"

namespace etr_pack {
namespace {

using etr::detail::require;

etr::Input find_input(const std::string& word) {
  const std::string name = etr::detail::lower_case(word);
  if (name == "pentacene") return {etr::pentacene(), {}};
  if (const auto shape = etr::plane_shape(name)) return {*shape, {}};
  if (const auto shape = etr::solid(name)) return {*shape, {}};
  std::vector<std::string> names = etr::plane_shape_names();
  for (const std::string& solid : etr::solid_names()) names.push_back(solid);
  names.emplace_back("pentacene");
  if (const std::size_t colon = word.find(':'); colon != std::string::npos)
    names.push_back("polygon" + word.substr(colon));
  std::error_code ignored;
  require(word.find_first_of("./") != std::string::npos || std::filesystem::exists(word, ignored),
          "'", word, "' is neither a file nor a built-in shape",
          etr::detail::suggestion(word, names));
  return etr::read_input(word);
}

etr::MoleculeOptions molecule_options(const Request& request) {
  etr::MoleculeOptions options;
  if (!request.outline.empty())
    options.outline = request.outline == "hull" ? etr::Outline::hull : etr::Outline::balls;
  options.radius_scale = request.radius_scale.value_or(options.radius_scale);
  options.polar_hydrogen_radius =
      request.polar_hydrogen_radius.value_or(options.polar_hydrogen_radius);
  for (const std::string& entry : request.radii) {
    const auto sides = etr::detail::words_of(entry, "= ");
    const int number = sides.size() == 2 ? etr::atomic_number(sides[0]).value_or(0) : 0;
    const double radius = number > 0 ? etr::detail::parse_number(sides[1]).value_or(0) : 0;
    require(radius > 0, "--radius needs an element and a positive radius, as in H=1.2, but got '",
            entry, "'");
    options.radii[number] = radius;
  }
  return options;
}

AnySubject subject_of(const etr::Molecule& molecule, const Request& request,
                      std::vector<std::string>& warnings) {
  require(!request.rounding, "--round is for convex shapes; for a molecule, use --radius-scale");
  const std::string list = group_list(request);
  const auto items = etr::detail::words_of(list, ",");
  const bool flat = std::ranges::any_of(items, etr::detail::names_plane_group);
  for (const std::string_view item : items) {
    require(!flat || !etr::detail::trimmed(item).starts_with('P'), "'", item,
            "' is a space group, and cannot be searched along with plane groups");
  }
  if (flat) return etr::as_monolayer(molecule, molecule_options(request));
  std::string mirroring;
  for (const etr::SpaceGroup& group : etr::groups<3>(list)) {
    if (group.mirrors() && mirroring.size() < 60)
      mirroring += (mirroring.empty() ? "" : ", ") + group.name();
  }
  if (!mirroring.empty() && etr::is_chiral(molecule)) {
    warnings.push_back("this conformation is chiral, and groups such as " + mirroring +
                       " mix it with its mirror image; for one enantiomer use --group sohncke");
  }
  return etr::in_space(molecule, molecule_options(request));
}

template <int Dim>
AnySubject subject_of(const etr::Shape<Dim>& shape, const Request& request,
                      std::vector<std::string>& /*warnings*/) {
  require(request.outline.empty() && request.radii.empty() && !request.radius_scale &&
              !request.polar_hydrogen_radius,
          "--outline, --radius, --radius-scale and --polar-hydrogen are for molecules");
  if (!request.rounding) return etr::Subject<Dim>{"", shape};
  require(shape.parts().size() == 1, "only a convex shape can be rounded");
  require(*request.rounding >= 0, "--round is ", *request.rounding, ", but must be at least 0");
  const auto& [points, radius] = shape.parts()[0];
  const auto as_given =
      measured_from(etr::detail::to_cloud(points), -etr::detail::to_point(shape.origin()));
  return etr::Subject<Dim>{"", etr::convex_hull(to_eigen(as_given), radius + *request.rounding)};
}

}  // namespace

std::string group_list(const Request& request) {
  std::string list;
  for (const std::string& item : request.groups) list += item + ",";
  return request.groups.empty() ? "common" : list;
}

AnySubject load_subject(const Request& request, std::vector<std::string>& warnings) {
  const etr::Input input = find_input(request.shape);
  for (const std::string& warning : input.warnings)
    warnings.push_back(request.shape + ": " + warning);
  AnySubject subject = std::visit(
      [&](const auto& content) { return subject_of(content, request, warnings); }, input.content);
  std::visit(
      [&](auto& named) { named.name = std::filesystem::path(request.shape).stem().string(); },
      subject);
  return subject;
}

}  // namespace etr_pack
