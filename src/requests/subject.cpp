#include <etr/molecule/chirality.hpp>
#include <etr/symmetry/group.hpp>

#include "requests/flexible.hpp"
#include "requests/libraries.hpp"
#include "requests/subject.hpp"

namespace etr_pack {
namespace {

etr::MoleculeOptions molecule_options(const Request& request) {
  etr::MoleculeOptions options;
  options.outline = request.outline;
  options.radii = request.radii;
  options.radius_scale = request.radius_scale.value_or(options.radius_scale);
  options.polar_hydrogen_radius =
      request.polar_hydrogen_radius.value_or(options.polar_hydrogen_radius);
  return options;
}

void warn_of_mirrors(const etr::Molecule& molecule, const std::string& name, const Request& request,
                     std::vector<std::string>& warnings) {
  if (request.up_to || !request.polish_file.empty()) return;
  std::string mirroring;
  for (const etr::SpaceGroup& group : groups_of<3>(request)) {
    if (group.mirrors() && mirroring.size() < 60)
      mirroring += (mirroring.empty() ? "" : ", ") + group.name();
  }
  if (mirroring.empty() || !etr::detail::is_chiral_compound(molecule)) return;
  warnings.push_back((request.inputs.size() > 1 ? name + ": " : "") +
                     "this molecule is chiral, and groups such as " + mirroring +
                     " mix it with its mirror image; for one enantiomer use " +
                     request.spelt("--group sohncke", "groups=\"sohncke\""));
}

void warn_of_hull(const etr::Molecule& molecule, const Request& request,
                  std::vector<std::string>& warnings) {
  const etr::detail::BondGraph graph(molecule);
  const auto is_polar = [&](int atom) { return graph.is_polar_hydrogen(atom); };
  if (request.outline == etr::Outline::hull && !request.polar_hydrogen_radius &&
      std::ranges::any_of(etr::detail::counting(molecule.atoms.size()), is_polar)) {
    warnings.push_back(
        text("a hull cannot tell an acceptor from other atoms, so polar hydrogens may come "
             "too close to each other; ",
             request.spelt("--polar-hydrogen 1.09", "polar_hydrogen=1.09"), " keeps them apart"));
  }
}

template <int Dim>
etr::Subject<Dim> subject_of(const Item& input, std::size_t k, const Request& request,
                             std::vector<std::string>& warnings) {
  const std::string& word = input.word;
  if (const auto* component = std::get_if<etr::Component>(&input.content)) {
    const etr::Molecule* const molecule = component->conformers.data();
    require(request.scales[k] == 1, word, ": a molecule cannot be scaled; for its radii, use ",
            request.spelt("--radius-scale", "radius_scale"));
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
  if (request.work != Work::pack) {
    std::vector<etr::Component> components = components_of(inputs, request);
    require(!names_plane_groups(request), request.search_name(),
            " needs space groups, not plane groups");
    for (std::size_t k = 0; k < inputs.size() && request.has_energy(); ++k)
      warn_of_mirrors(components[k].conformers[0], inputs[k].word, request, warnings);
    return components;
  }
  const bool flat = any_holds<etr::Shape<2>>(inputs);
  const bool solid = any_holds<etr::Shape<3>>(inputs);
  require(flat || solid || !request.rounding, request.spelt("--round", "round"),
          " is for shapes; for a molecule, use ", request.spelt("--radius-scale", "radius_scale"));
  const bool molecules = any_holds<etr::Component>(inputs);
  require(molecules || !request.outline || (solid && request.outline == etr::Outline::hull),
          request.spelt("--outline", "outline"), " is for molecules, and as hull for meshes");
  require(molecules ||
              (request.radii.empty() && !request.radius_scale && !request.polar_hydrogen_radius),
          request.spelt("--radius, --radius-scale and --polar-hydrogen",
                        "radius, radius_scale and polar_hydrogen"),
          " are for molecules");
  if (flat || (!solid && names_plane_groups(request)))
    return subjects_of<2>(inputs, request, warnings);
  return subjects_of<3>(inputs, request, warnings);
}

void take_smiles(Request& request, std::vector<std::string>& warnings) {
  for (const Input& input : std::exchange(request.inputs, {})) {
    std::vector<Input> own = inputs_of_smiles(input.word, request, warnings);
    if (own.empty()) own.push_back(input);
    request.inputs.insert(request.inputs.end(), own.begin(), own.end());
  }
}

/// With a mesh's hull, with a CIF's molecules as they stood, and with conformers' energies in their
/// format's usual unit, or unread.
void add_earlier_readings(Request request, std::vector<AnySubjects>& readings) try {
  std::vector<std::string> told_already;
  std::vector<Item> items = load_items(request, told_already);
  readings.push_back(any_subjects(items, request, told_already));
  if (!request.conformers || request.energy_unit) return;
  for (const etr::EnergyUnit unit : {etr::EnergyUnit::hartree, etr::EnergyUnit::kcal_per_mol}) {
    request.energy_unit = unit;
    readings.push_back(any_subjects(load_items(request, told_already), request, told_already));
  }
  for (Item& item : items) {
    for (etr::Molecule& molecule : std::get<etr::Component>(item.content).conformers)
      molecule.energy.reset();
  }
  readings.push_back(any_subjects(items, request, told_already));
} catch (const std::invalid_argument&) {
  return;  // then no earlier release can have begun a checkpoint so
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
  if (request.caller == Caller::command_line) take_smiles(request, warnings);
  request.split = request.split || request.flexible || request.work == Work::solve;
  request.counts_are_given = !request.counts.empty();
  std::vector<Item> items = load_items(request, warnings);
  AnySubjects subjects = any_subjects(items, request, warnings);
  Problem problem{std::move(items), std::move(subjects)};
  if (request.has_energy()) {
    for (const std::string& warning : rigidity_warnings(request, problem.molecules()))
      warnings.push_back(warning);
  }
  return problem;
}

std::vector<AnySubjects> as_earlier_releases(Request request, const Problem& problem) {
  if (request.work == Work::solve) return {};
  constexpr int barium = 56;
  bool other_bonds = false;
  bool has_barium = false;
  std::vector<Item> items = problem.items;
  for (Item& item : items) {
    auto* const component = std::get_if<etr::Component>(&item.content);
    if (component == nullptr) continue;
    for (etr::Molecule& molecule : component->conformers) {
      const etr::detail::Neighbours listed = etr::detail::bonded_atoms(molecule);
      molecule.bonds = etr::bonds_by_distance(molecule.atoms);
      other_bonds = other_bonds || listed != etr::detail::bonded_atoms(molecule);
      has_barium = has_barium || std::ranges::count(molecule.atoms, barium, &etr::Atom::number) > 0;
    }
  }
  std::vector<AnySubjects> readings;
  std::vector<std::string> told_already;
  if (other_bonds) readings.push_back(any_subjects(items, request, told_already));
  if (has_barium && !request.has_energy() && request.radii.try_emplace(barium, 2.49).second)
    readings.push_back(any_subjects(items, request, told_already));
  request.as_released = true;
  if (request.has_energy() || any_holds<etr::Shape<3>>(items))
    add_earlier_readings(request, readings);
  return readings;
}

}  // namespace etr_pack
