// A crystal of flexible molecules is reported as one of rigid ones, with a shape for each body.
#pragma once

#include "etr/prediction/ranking.hpp"

namespace etr::detail {

/// Gives the crystal its strain, torsions and density, and returns each body's subject.
inline std::vector<Subject<3>> describe(const MoleculeSet& set,
                                        const std::vector<Conformation>& conformations,
                                        Found<3>& found) {
  const std::vector<int> kinds = kinds_of(found.packing);
  const Placement<3> placement = placement_of(found.packing);
  std::vector<Subject<3>> subjects;
  Shapes<3> shapes;
  double strain = 0;
  for (int body = 0; const Molecule& molecule : set.molecules_in(kinds, conformations)) {
    subjects.push_back(in_space(molecule, balls_for(molecule)));
    subjects.back().name = set.subjects[kinds[body]].name;
    shapes.push_back(subjects.back().shape);
    strain += molecule.energy.value_or(0);
    const Cloud<3> at = transformed(positions_of(molecule), placement.sites[body].rotation);
    for (const Torsion& torsion : set.models[kinds[body]]->table().torsions) {
      const auto [a, b, c, d] = torsion.atoms();
      found.torsions.push_back(
          {body, {a, b, c, d}, 180 / pi * dihedral(at[a], at[b], at[c], at[d])});
    }
    ++body;
  }
  found.strain = strain;
  found.packing.density = density_of(shapes, found.packing.group, placement);
  return subjects;
}

inline Prediction with_own_shapes(const MoleculeSet& set, Ranked ranked, int threads) {
  Prediction& prediction = ranked.prediction;
  if (set.models.empty() || prediction.found.empty()) return std::move(prediction);
  std::vector<std::vector<Subject<3>>> subjects(prediction.found.size());
  parallel_for(std::ssize(subjects), threads, [&](Index k) {
    subjects[k] = describe(set, ranked.conformations[k], prediction.found[k]);
  });
  prediction.subjects.clear();
  for (std::size_t k = 0; Found<3> & found : prediction.found) {
    int next = static_cast<int>(prediction.subjects.size());
    found.packing.shape = next++;
    for (PlacedBody<3>& body : found.packing.others) body.shape = next++;
    for (Subject<3>& subject : subjects[k++]) prediction.subjects.push_back(std::move(subject));
  }
  return std::move(prediction);
}

}  // namespace etr::detail
