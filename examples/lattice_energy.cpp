// Swaps the objective: relaxes dense crystals of a molecule under a Lennard-Jones energy, over the
// same group parameters, and ranks them again.
// Usage: example-lattice_energy [MOLECULE_FILE [GROUPS]]
#include <iomanip>
#include <iostream>

#include <etr/io/read.hpp>
#include <etr/optimize.hpp>
#include <etr/pack.hpp>

namespace {

using Position = std::array<double, 3>;

std::vector<Position> atoms_of(const etr::Molecule& molecule, const etr::Copy<3>& copy) {
  std::vector<Position> positions;
  for (const etr::Atom& atom : molecule.atoms) {
    const etr::Vector<3> at = copy.rotation * atom.position + copy.translation;
    positions.push_back({at[0], at[1], at[2]});
  }
  return positions;
}

/// In kJ/mol. Each well lies 10% beyond the sum of the two radii, and a pair's depth is 0.4 kJ/mol,
/// halved for each hydrogen. This shows the method, and is no force field.
double lattice_energy(const etr::Subject<3>& subject, const etr::Molecule& molecule,
                      const etr::Packing<3>& packing) {
  constexpr double cutoff = 8;
  const std::vector<Position> own = atoms_of(molecule, packing.copies()[0]);
  const auto radius = [&](std::size_t i) { return 1.1 * subject.shape.parts()[i].radius; };
  const auto strength = [&](std::size_t i) { return molecule.atoms[i].number == 1 ? 0.5 : 1.0; };
  double energy = 0;
  for (const etr::Copy<3>& copy :
       etr::neighbours(packing, 2 * subject.shape.circumradius() + cutoff)) {
    const std::vector<Position> other = atoms_of(molecule, copy);
    for (std::size_t k = 0; k < own.size() * own.size(); ++k) {
      const std::size_t i = k / own.size();
      const std::size_t j = k % own.size();
      double square = 0;
      for (int c = 0; c < 3; ++c) square += (own[i][c] - other[j][c]) * (own[i][c] - other[j][c]);
      if (square > cutoff * cutoff) continue;
      const auto well = [&](double distance_squared) {
        const double ratio = (radius(i) + radius(j)) * (radius(i) + radius(j)) / distance_squared;
        return ratio * ratio * ratio * (ratio * ratio * ratio - 2);
      };
      energy += 0.4 * strength(i) * strength(j) * (well(square) - well(cutoff * cutoff)) / 2;
    }
  }
  return energy;
}

}  // namespace

int main(int count, char** words) try {
  const std::vector<std::string> arguments(words + 1, words + count);
  const etr::Molecule molecule =
      arguments.empty() ? etr::pentacene()
                        : std::get<etr::Molecule>(etr::read_input(arguments[0]).content);
  const etr::Subject<3> subject = etr::in_space(molecule);
  const etr::PackResult<3> dense = etr::pack(
      subject.shape, arguments.size() > 1 ? arguments[1] : "P21", {.runs = 40, .keep = 4});

  const auto energy = [&](const etr::Packing<3>& packing) {
    return lattice_energy(subject, subject.molecule.value_or(molecule), packing);
  };
  std::multimap<double, std::size_t> ranks;
  for (const etr::Found<3>& found : dense.found) {
    const etr::Deformations<3> nearby(found.packing);
    const etr::Result relaxed = etr::minimize(
        [&](const Eigen::VectorXd& x) { return energy(nearby.at(x)); }, nearby.domain(0.25),
        {.max_evaluations = 200,
         .start = Eigen::VectorXd::Zero(nearby.size()),
         .start_spread = 0.03});
    ranks.emplace(relaxed.value, ranks.size());
  }

  std::cout << "relaxed (kJ/mol)  before  rank by density  group\n"
            << std::fixed << std::setprecision(2);
  for (const auto& [relaxed, k] : ranks) {
    const etr::Packing<3>& start = dense.found[k].packing;
    std::cout << std::setw(16) << relaxed << std::setw(8) << energy(start) << std::setw(17) << k + 1
              << "  " << start.group.name() << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
