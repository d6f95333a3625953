// Predicts the crystals of hydrogen peroxide, whose one torsion is soft.
#include <iostream>

#include <etr/conformers/xtb.hpp>
#include <etr/predict.hpp>

int main() {
  const etr::Molecule molecule{
      {{8, {0, 0, 0}}, {8, {1.47, 0, 0}}, {1, {-0.17, 0.95, 0}}, {1, {1.64, 0, 0.95}}}};
  const etr::FlexibleMolecule flexible = etr::find_conformers(molecule, etr::Gfn2Xtb{});
  const etr::Prediction found = etr::predict(flexible, "P21/c", {.runs = 100});
  const etr::Found<3>& best = found.found.at(0);
  std::cout << "energy " << best.energy.value_or(0) << ", strain " << best.strain.value_or(0)
            << ", torsion " << std::abs(best.torsions.at(0).degrees) << '\n';
}
