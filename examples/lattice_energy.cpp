// Predicts crystals with energy models of one's own: first by sites, which etr sums, and then by a
// function of the whole crystal.
// Usage: example-lattice_energy [MOLECULE_FILE [GROUPS]]
#include <iomanip>
#include <iostream>

#include <etr/io/read.hpp>
#include <etr/predict.hpp>

namespace {

/// The built-in sites, with the dispersion scaled.
struct Stickier {
  double factor = 1.1;

  [[nodiscard]] std::vector<etr::InteractionSite> sites(const etr::Molecule& molecule) const {
    std::vector<etr::InteractionSite> result = etr::ForceField{}.sites(molecule);
    for (etr::InteractionSite& site : result) site.exp6.c *= factor;
    return result;
  }
};

/// The enthalpy at 2 GPa. Had it returned a plain number, etr would take differences.
etr::Energy under_pressure(const std::vector<etr::Molecule>& molecules,
                           const etr::Packing<3>& crystal) {
  constexpr double pressure = 2 * 0.602214;  // in kJ/mol for each cubic angstrom
  const double work = pressure * crystal.cell_volume() / static_cast<double>(crystal.group.order());
  etr::Energy energy = etr::lattice_energy(molecules, crystal, Stickier{});
  energy.value += work;
  energy.by_strain.diagonal().array() += work;
  return energy;
}

void print(const char* title, const etr::Prediction& prediction) {
  std::cout << title << ": " << std::fixed << std::setprecision(1)
            << prediction.found.at(0).energy.value_or(0) << " kJ/mol in "
            << prediction.best().group.name() << ", with a cell of "
            << prediction.best().cell_volume() << " cubic angstrom\n";
}

}  // namespace

int main(int count, char** words) try {
  const etr::Molecule dioxide{{{8, {0, 0, -1.16}}, {6, {0, 0, 0}}, {8, {0, 0, 1.16}}}};
  const etr::Molecule molecule =
      count > 1 ? std::get<etr::Molecule>(etr::read_input(words[1]).content) : dioxide;
  const std::string groups = count > 2 ? words[2] : "P21,P212121";

  const etr::Prediction found = etr::predict(molecule, groups, {.runs = 50, .keep = 3}, Stickier{});
  print("free", found);
  print("pressed", etr::relax(found.molecules(), found.found, {}, &under_pressure));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
