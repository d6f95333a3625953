// Simulates the powder pattern of a predicted crystal, and solves the structure from that alone.
#include <iostream>

#include <etr/powder.hpp>
#include <etr/predict.hpp>

int main() {
  const etr::Molecule molecule = etr::pentacene();
  const etr::Prediction known = etr::predict(molecule, "P21", {.runs = 20, .keep = 1});
  const etr::CrystalStructure crystal = etr::structure_of(known.molecules(), known.best());
  const etr::Cell cell = known.best().cell_parameters();

  const etr::Pattern pattern = etr::simulate(crystal, etr::wavelength_of("Cu")).pattern;
  const etr::Prediction solved = etr::solve(molecule, pattern, cell, "P21");

  const etr::Comparison comparison(known.molecules(), known.best());
  std::cout << "RMSD15 " << std::fixed << comparison.rmsd(solved.molecules(), solved.best())
            << '\n';
}
