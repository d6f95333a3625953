#include <etr/io/files.hpp>
#include <etr/symmetry/group.hpp>

#include "messages.hpp"
#include "subject.hpp"

namespace etr_pack {
namespace {

/// The first release gave barium strontium's radius. A search that began so goes on so.
void keep_saved_barium(const Request& request, etr::MoleculeOptions& options) {
  constexpr int barium = 56;
  constexpr double old_radius = 2.49;
  if (std::error_code ignored; !std::filesystem::is_regular_file(request.checkpoint, ignored))
    return;
  const std::string state =
      etr::detail::to_utf8(etr::detail::read_bytes(request.checkpoint, SIZE_MAX));
  const auto has = [&](double radius) {
    return state.find(text(' ', options.radius_scale * radius, ' ')) != std::string::npos;
  };
  const bool outlined = request.outline == "hull" && state.starts_with("etr-state 1");
  if (outlined || (has(old_radius) && !has(etr::detail::element(barium).van_der_waals_radius)))
    options.radii.try_emplace(barium, old_radius);
}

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
  keep_saved_barium(request, options);
  return options;
}

void warn_of_mirrors(const etr::Molecule& molecule, const std::string& name, const Request& request,
                     std::vector<std::string>& warnings) {
  std::string mirroring;
  for (const etr::SpaceGroup& group : etr::groups<3>(group_list(request))) {
    if (group.mirrors() && mirroring.size() < 60)
      mirroring += (mirroring.empty() ? "" : ", ") + group.name();
  }
  if (mirroring.empty() || !etr::is_chiral(molecule)) return;
  warnings.push_back((request.shapes.size() > 1 ? name + ": " : "") +
                     "this conformation is chiral, and groups such as " + mirroring +
                     " mix it with its mirror image; for one enantiomer use --group sohncke");
}

void warn_of_hull(const etr::Molecule& molecule, const Request& request,
                  std::vector<std::string>& warnings) {
  const etr::detail::BondGraph graph(molecule);
  const auto is_polar = [&](int atom) { return graph.is_polar_hydrogen(atom); };
  if (request.outline == "hull" && !request.polar_hydrogen_radius &&
      std::ranges::any_of(etr::detail::counting(molecule.atoms.size()), is_polar)) {
    warnings.emplace_back(
        "a hull cannot tell an acceptor from other atoms, so polar hydrogens may come "
        "too close to each other; --polar-hydrogen 1.09 keeps them apart");
  }
}

template <int Dim>
etr::Subject<Dim> subject_of(const Item& input, std::size_t k, const Request& request,
                             std::vector<std::string>& warnings) {
  const std::string& word = input.word;
  if (const auto* component = std::get_if<etr::Component>(&input.content)) {
    const etr::Molecule* const molecule = component->conformers.data();
    require(request.scales[k] == 1, word,
            ": a molecule cannot be scaled; for its radii, use --radius-scale");
    if constexpr (Dim == 2) {
      return etr::as_monolayer(*molecule, molecule_options(request));
    } else {
      warn_of_mirrors(*molecule, word, request, warnings);
      warn_of_hull(*molecule, request, warnings);
      return etr::in_space(*molecule, molecule_options(request));
    }
  }
  const auto* given = std::get_if<etr::Shape<Dim>>(&input.content);
  require(given != nullptr, "'", word,
          "' is a solid, and cannot be packed along with plane shapes");
  return {"", etr::scaled(*given, request.scales[k])};
}

template <int Dim>
Subjects<Dim> subjects_of(const std::vector<Item>& inputs, const Request& request,
                          std::vector<std::string>& warnings) {
  Subjects<Dim> subjects;
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    subjects.push_back(subject_of<Dim>(inputs[k], k, request, warnings));
    subjects.back().name = inputs[k].name;
  }
  return subjects;
}

template <std::copyable Content>
bool any_holds(const std::vector<Item>& inputs) {
  return std::ranges::any_of(
      inputs, [](const Item& input) { return std::holds_alternative<Content>(input.content); });
}

}  // namespace

std::string group_list(const Request& request) {
  std::string list;
  for (const std::string& item : request.groups) list += item + ",";
  return request.groups.empty() ? "common" : list;
}

AnySubjects load_subjects(Request& request, std::vector<std::string>& warnings) {
  const std::vector<Item> inputs = load_items(request, warnings);
  if (request.relax) {
    std::vector<etr::Component> components = components_of(inputs);
    require(!etr::names_plane_groups(group_list(request)),
            "--relax needs space groups, not plane groups");
    for (std::size_t k = 0; k < inputs.size(); ++k) {
      if (!request.conformers)
        warn_of_mirrors(components[k].conformers[0], inputs[k].word, request, warnings);
    }
    return components;
  }
  const bool flat = any_holds<etr::Shape<2>>(inputs);
  const bool solid = any_holds<etr::Shape<3>>(inputs);
  require(flat || solid || !request.rounding,
          "--round is for convex shapes; for a molecule, use --radius-scale");
  require(any_holds<etr::Component>(inputs) ||
              (request.outline.empty() && request.radii.empty() && !request.radius_scale &&
               !request.polar_hydrogen_radius),
          "--outline, --radius, --radius-scale and --polar-hydrogen are for molecules");
  if (flat || (!solid && etr::names_plane_groups(group_list(request))))
    return subjects_of<2>(inputs, request, warnings);
  return subjects_of<3>(inputs, request, warnings);
}

}  // namespace etr_pack
