#include <etr/io/state.hpp>
#include <etr/predict.hpp>

#include "molecules.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

namespace {

std::vector<double> energies_of(const Prediction& prediction) {
  std::vector<double> energies;
  energies.reserve(prediction.found.size());
  for (const Found<3>& found : prediction.found) energies.push_back(found.energy.value_or(0));
  return energies;
}

const Prediction& few_crystals() {
  static const Prediction prediction =
      predict(formaldehyde(), "P21,P-1", {.threads = 1, .runs = 12});
  return prediction;
}

/// A user's model with no derivatives, whose minimum is a cell of 64 cubic angstrom.
double volume_well(const std::vector<Molecule>& /*molecules*/, const Packing<3>& crystal) {
  return 50 * std::pow(std::log(crystal.cell_volume() / 64), 2);
}

}  // namespace

TEST_CASE("Predicted crystals are distinct minima, lowest first, with exact energies") {
  const Prediction& prediction = few_crystals();
  const std::vector<Molecule> molecules = prediction.molecules();
  REQUIRE(prediction.found.size() > 3);
  CHECK(std::ranges::is_sorted(energies_of(prediction)));
  CHECK(prediction.groups.at(1).runs == 12);
  for (const Found<3>& found : std::span(prediction.found).first(3)) {
    const Energy energy = lattice_energy(molecules, found.packing);
    CHECK_NEAR(energy.value, found.energy.value_or(0), 1e-6);
    CHECK(energy.value < -20);
    CHECK(norm(to_point(energy.forces[0])) + norm(to_point(energy.torques[0])) < 0.2);
    CHECK(norm(to_linear(energy.by_strain)) < 0.6);
  }
  const Comparison lowest(molecules, prediction.best());
  CHECK(lowest.rmsd(molecules, prediction.best()) < 1e-6);
  CHECK(lowest.rmsd(molecules, prediction.found[1].packing) > 0.1);
}

TEST_CASE("Threads and checkpoints do not change a prediction") {
  const PredictOptions options{.threads = 3, .runs = 12};
  CrystalSweep first(formaldehyde(), groups<3>("P21,P-1"), options);
  first.advance();
  REQUIRE_FALSE(first.done());
  CrystalSweep second(formaldehyde(), groups<3>("P21,P-1"), options);
  restore(second, state_of(first));
  while (!second.done()) second.advance();
  CHECK(energies_of(second.result()) == energies_of(few_crystals()));
  CrystalSweep other(formaldehyde(), groups<3>("P21,P-1"), options, ForceField{Exp6Set::w99});
  CHECK_REFUSED(restore(other, state_of(first)), "other molecules or energies");
}

TEST_CASE("A crystal that is pushed aside relaxes back") {
  const Prediction& prediction = few_crystals();
  Packing<3> pushed = prediction.best();
  pushed.lattice *= 1.03;
  pushed.position[0] += 0.01;
  const std::vector<Found<3>> starts{{pushed}, prediction.found[0]};
  const Prediction again = relax(prediction.molecules(), starts);
  REQUIRE(again.found.size() == 1);
  CHECK_NEAR(energies_of(again)[0], energies_of(prediction)[0], 0.01);
}

TEST_CASE("A conformer's own energy is added") {
  std::vector<Molecule> conformers(2, formaldehyde());
  conformers[0].energy = -997;
  conformers[1].energy = -1000;
  const Prediction prediction = predict({Component(conformers)}, "P1", {.runs = 4});
  const std::vector<Molecule> molecules = prediction.molecules();
  CHECK(prediction.best().shape == 1);
  for (const Found<3>& found : prediction.found) {
    CHECK_NEAR(found.energy.value_or(0) - lattice_energy(molecules, found.packing).value,
               found.packing.shape == 0 ? 3 : 0, 1e-6);
  }
  conformers[0].energy.reset();
  CHECK_REFUSED(predict({Component(conformers)}, "P1"), "all conformers need a finite energy");
}

TEST_CASE("Ions must make a neutral cell") {
  CHECK_REFUSED(predict({Component(ion(11, 1), 2), ion(17, -1)}, "P1"), "has the charge 1");
  const Prediction salt = predict({ion(11, 1), ion(17, -1)}, "P1", {.runs = 4});
  CHECK(energies_of(salt).at(0) < -600);
  CHECK(salt.warnings.empty());
}

TEST_CASE("A user's function is an energy model, and its NaNs are counted and dropped") {
  const Prediction wells = predict(ion(18, 0), "P1", {.runs = 3}, &volume_well);
  CHECK_NEAR(wells.best().cell_volume(), 64, 0.1);
  const auto broken = +[](const std::vector<Molecule>&, const Packing<3>&) { return std::nan(""); };
  const Prediction none = predict(ion(18, 0), "P1", {.runs = 3}, broken);
  CHECK(none.found.empty());
  CHECK(none.groups.at(0).dropped == 3);
  CHECK(none.warnings.at(0) == "in P1, every relaxation was dropped");
}

TEST_CASE("A user's derivatives lead to the same minimum as the built-in sums") {
  const Prediction& prediction = few_crystals();
  Packing<3> pushed = prediction.best();
  pushed.lattice *= 1.01;
  const auto model = [](const std::vector<Molecule>& molecules, const Packing<3>& crystal) {
    return lattice_energy(molecules, crystal);
  };
  const Prediction again = relax(prediction.molecules(), pushed, {}, model);
  CHECK_NEAR(energies_of(again).at(0), energies_of(prediction)[0], 0.01);
}
