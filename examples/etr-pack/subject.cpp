#include <etr/io/find.hpp>
#include <etr/symmetry/group.hpp>

#include "messages.hpp"
#include "subject.hpp"

namespace etr_pack {
namespace {

etr::MoleculeOptions molecule_options(const Request& request) {
  etr::MoleculeOptions options;
  if (!request.outline.empty())
    options.outline = request.outline == "hull" ? etr::Outline::hull : etr::Outline::balls;
  options.radius_scale = request.radius_scale.value_or(options.radius_scale);
  options.polar_hydrogen_radius =
      request.polar_hydrogen_radius.value_or(options.polar_hydrogen_radius);
  for (const std::string& given : request.radii) {
    const std::string entry = given.substr(std::min(given.find_first_not_of("= "), given.size()));
    const std::size_t split = entry.find_first_of("= ");
    const std::size_t value = std::min(entry.find_first_not_of("= ", split), entry.size());
    const int number = etr::atomic_number(entry.substr(0, split)).value_or(0);
    const double radius = number > 0 ? etr::parse_number(entry.substr(value)).value_or(0) : 0;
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
  if (etr::names_plane_groups(list)) return etr::as_monolayer(molecule, molecule_options(request));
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
  require(*request.rounding >= 0, "--round is ", *request.rounding, ", but must be at least 0");
  return etr::Subject<Dim>{"", etr::rounded(shape, *request.rounding)};
}

}  // namespace

std::string group_list(const Request& request) {
  std::string list;
  for (const std::string& item : request.groups) list += item + ",";
  return request.groups.empty() ? "common" : list;
}

AnySubject load_subject(const Request& request, std::vector<std::string>& warnings) {
  const etr::Input input = etr::find_input(request.shape);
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
