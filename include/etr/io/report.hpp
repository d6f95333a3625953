// What the writers are given, and what they share.
#pragma once

#include <ostream>

#include "etr/io/text/formatting.hpp"
#include "etr/prediction/options.hpp"
#include "etr/version.hpp"

namespace etr {

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Report {
  Subject<Dim> subject;
  PackResult<Dim> result;
  std::map<std::string, std::string> settings{};  ///< How it was searched, for the record.
  Vector<Dim> origin = subject.shape.origin();    ///< Of the shape, in the input's coordinates.
  /// The shapes after the first, and their origins if those are not their own.
  std::vector<Subject<Dim>> others{};
  std::vector<Vector<Dim>> other_origins{};

  static constexpr auto released_members() {
    return std::tuple(&Report::subject, &Report::result, &Report::settings, &Report::origin);
  }

  [[nodiscard]] int shape_count() const { return 1 + static_cast<int>(others.size()); }

  [[nodiscard]] const Subject<Dim>& subject_of(int shape) const {
    detail::require(shape >= 0 && shape < shape_count(), "a packing has a body of shape ", shape,
                    ", but the report has ", shape_count(), " shapes");
    return shape == 0 ? subject : others[shape - 1];
  }

  [[nodiscard]] Vector<Dim> origin_of(int shape) const {
    if (shape == 0) return origin;
    return shape <= std::ssize(other_origins) ? other_origins[shape - 1]
                                              : subject_of(shape).shape.origin();
  }

  /// Such as "octahedron + tetrahedron". Conformers share a name.
  [[nodiscard]] std::string name() const {
    std::string all = subject.name;
    std::vector<std::string> met{all};
    for (int shape = 1; shape < shape_count(); ++shape) {
      const std::string& own = subject_of(shape).name;
      if (has_crystals() && std::ranges::count(met, own) > 0) continue;
      all += " + " + own;
      met.push_back(own);
    }
    return all;
  }

  [[nodiscard]] bool is_relaxed() const { return !result.found.empty() && result.found[0].energy; }

  /// Whether it is ranked by a powder pattern.
  [[nodiscard]] bool is_fitted() const { return !result.found.empty() && result.found[0].fit; }

  /// Whether it is of crystals of molecules, and not of dense packings.
  [[nodiscard]] bool has_crystals() const { return is_relaxed() || is_fitted(); }

  /// Whether every shape is a molecule.
  [[nodiscard]] bool has_atoms() const {
    return subject.molecule && std::ranges::all_of(others, [](const Subject<Dim>& other) {
             return other.molecule.has_value();
           });
  }
};

inline Report<3> report_of(const Prediction& prediction) {
  const std::vector<Subject<3>>& subjects = prediction.subjects;
  return {.subject = subjects.at(0),
          .result = static_cast<const PackResult<3>&>(prediction),
          .others = {subjects.begin() + 1, subjects.end()}};
}

/// Its crystals, as the searches take them.
inline Prediction crystals_of(const Report<3>& report) {
  Prediction prediction{report.result, {report.subject}};
  prediction.subjects.insert(prediction.subjects.end(), report.others.begin(), report.others.end());
  return prediction;
}

namespace detail {

/// The volume of the asymmetric unit.
template <int Dim>
double volume_per_unit(const Packing<Dim>& packing) {
  return packing.cell_volume() / static_cast<double>(packing.group.order());
}

template <int Dim>
double largest_circumradius(const Report<Dim>& report) {
  double largest = 0;
  for (int k = 0; k < report.shape_count(); ++k)
    largest = std::max(largest, report.subject_of(k).shape.circumradius());
  return largest;
}

template <int Dim>
const Molecule& molecule_of(const Report<Dim>& report, int shape) {
  const Subject<Dim>& subject = report.subject_of(shape);
  if (!subject.molecule)
    refuse("a crystal structure needs a molecule, but '", subject.name, "' has no atoms");
  return *subject.molecule;
}

/// The atoms of each independent body in turn, in their own frames.
template <int Dim>
Molecule contents_of(const Report<Dim>& report, const Packing<Dim>& packing) {
  Molecule all;
  for (const PlacedBody<Dim>& body : packing.bodies()) {
    const std::vector<Atom>& atoms = molecule_of(report, body.shape).atoms;
    all.atoms.insert(all.atoms.end(), atoms.begin(), atoms.end());
  }
  return all;
}

template <int Dim>
Index formula_units(const Report<Dim>& report, const Packing<Dim>& packing) {
  std::vector<const Molecule*> bodies;
  for (const int shape : kinds_of(packing)) bodies.push_back(&molecule_of(report, shape));
  return formula_units(bodies);
}

/// The energy of a formula unit, in kJ/mol.
template <int Dim>
double energy_per_formula(const Report<Dim>& report, const Found<Dim>& found) {
  return found.energy.value_or(0) / static_cast<double>(formula_units(report, found.packing));
}

/// The same, from the lowest crystal of its substance.
template <int Dim>
double above_lowest(const Report<Dim>& report, const Found<Dim>& found) {
  const std::vector<Found<Dim>>& all = report.result.found;
  const auto for_each_body = [](const Found<Dim>& own) {
    return own.energy.value_or(0) / static_cast<double>(1 + own.packing.others.size());
  };
  const auto lowest = report.is_fitted()
                          ? std::ranges::min_element(all, {}, for_each_body)
                          : std::ranges::find(all, found.substance, &Found<Dim>::substance);
  return energy_per_formula(report, found) -
         energy_per_formula(report, lowest == all.end() ? found : *lowest);
}

/// For a formula unit: what each crystal had before it was ranked again, from the lowest of those.
/// Empty unless all had an energy.
template <int Dim>
std::vector<double> former_above_lowest(const Report<Dim>& report) {
  std::vector<double> energies;
  for (const Found<Dim>& found : report.result.found) {
    if (!found.reranked || !found.reranked->former_energy) return {};
    energies.push_back(*found.reranked->former_energy /
                       static_cast<double>(formula_units(report, found.packing)));
  }
  const double lowest = energies.empty() ? 0 : std::ranges::min(energies);
  for (double& energy : energies) energy -= lowest;
  return energies;
}

template <int Dim>
bool is_match(const Found<Dim>& found) {
  return found.rmsd.value_or(matching_rmsd) < matching_rmsd || !found.known_forms.empty();
}

/// The first crystal that matches each known form, by its place from 0, and the form's name.
template <int Dim>
std::vector<std::pair<std::size_t, std::string>> first_matches(const Report<Dim>& report) {
  std::vector<std::pair<std::size_t, std::string>> all;
  for (std::size_t k = 0; k < report.result.found.size(); ++k) {
    const Found<Dim>& found = report.result.found[k];
    for (const std::string_view form :
         words_of(found.known_forms.empty() ? std::string_view("match") : found.known_forms)) {
      const auto is_met = [&](const auto& own) { return own.second == plain_word(form); };
      if (is_match(found) && std::ranges::none_of(all, is_met))
        all.emplace_back(k, plain_word(form));
    }
  }
  return all;
}

/// For a formula unit. Empty if it was not tried.
template <int Dim>
std::optional<double> fall_per_formula(const Report<Dim>& report, const Found<Dim>& found) {
  if (!found.fall_in_p1) return std::nullopt;
  return *found.fall_in_p1 / static_cast<double>(formula_units(report, found.packing));
}

/// For a formula unit. Empty if its molecules were rigid.
template <int Dim>
std::optional<double> strain_per_formula(const Report<Dim>& report, const Found<Dim>& found) {
  if (!found.strain) return std::nullopt;
  return *found.strain / static_cast<double>(formula_units(report, found.packing));
}

/// What the table's columns of torsions stand for, by the first crystal's atoms, counted from 1.
/// Empty if there are none.
template <int Dim>
std::string torsion_key(const Report<Dim>& report) {
  if (report.result.found.empty() || report.is_fitted()) return "";
  const Found<Dim>& found = report.result.found[0];
  std::vector<std::string> all;
  for (const auto& [body, atoms, degrees] : found.torsions) {
    const Molecule& molecule = molecule_of(report, found.packing.shape_of(body));
    std::vector<std::string> names;
    names.reserve(atoms.size());
    for (const int atom : atoms) names.push_back(text(molecule.atoms.at(atom).symbol(), atom + 1));
    all.push_back(text('t', all.size() + 1, ' ', joined_by(names, "-"),
                       found.packing.others.empty() ? "" : text(" of molecule ", body + 1)));
  }
  return all.empty() ? "" : "the torsions, in degrees, are " + joined_by(all, ", ");
}

/// Its full symmetry if that is known, and otherwise that of its group.
template <int Dim>
FullSymmetry symmetry_of(const Report<Dim>& report, const Found<Dim>& found) {
  return found.symmetry.value_or(FullSymmetry{
      found.packing.group.number(), static_cast<double>(formula_units(report, found.packing))});
}

inline double grams_per_cubic_centimetre(const Molecule& contents, const Packing<3>& packing) {
  constexpr double dalton_per_cubic_angstrom = 1.66053907;
  return dalton_per_cubic_angstrom * contents.mass() / volume_per_unit(packing);
}

}  // namespace detail

/// The molecule of each shape. Throws std::invalid_argument if one has none.
template <int Dim>
std::vector<Molecule> molecules_of(const Report<Dim>& report) {
  std::vector<Molecule> molecules;
  molecules.reserve(report.shape_count());
  for (int shape = 0; shape < report.shape_count(); ++shape)
    molecules.push_back(detail::molecule_of(report, shape));
  return molecules;
}

}  // namespace etr
