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

AnySubjects any_subjects(const std::vector<Item>& inputs, const Request& request,
                         std::vector<std::string>& warnings) {
  if (request.relax) {
    std::vector<etr::Component> components = components_of(inputs);
    require(!etr::names_plane_groups(group_list(request)),
            "--relax needs space groups, not plane groups");
    for (std::size_t k = 0; k < inputs.size(); ++k) {
      if (components[k].conformers.size() == 1)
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

}  // namespace

std::vector<etr::Molecule> Problem::molecules() const {
  std::vector<etr::Molecule> all;
  for (const Item& item : items) {
    const auto* const component = std::get_if<etr::Component>(&item.content);
    if (component == nullptr) return {};
    all.insert(all.end(), component->conformers.begin(), component->conformers.end());
  }
  return all;
}

Problem load_problem(Request& request, std::vector<std::string>& warnings) {
  std::vector<Item> items = load_items(request, warnings);
  AnySubjects subjects = any_subjects(items, request, warnings);
  return {std::move(items), std::move(subjects)};
}

std::optional<AnySubjects> with_first_radii(Request request, const Problem& problem) {
  static constexpr int barium = 56;
  const auto has_barium = [](const Item& item) {
    const auto* const own = std::get_if<etr::Component>(&item.content);
    return own != nullptr &&
           std::ranges::count(own->conformers[0].atoms, barium, &etr::Atom::number) > 0;
  };
  if (request.relax || std::ranges::none_of(problem.items, has_barium)) return std::nullopt;
  // A radius that the user gives comes later, and so prevails.
  request.radii.insert(request.radii.begin(), "Ba=2.49");
  std::vector<std::string> told_already;
  return any_subjects(problem.items, request, told_already);
}

}  // namespace etr_pack
