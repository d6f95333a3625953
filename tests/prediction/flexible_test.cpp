#include <etr/crystal/coordinate_map.hpp>
#include <etr/energy/flexible_surface.hpp>
#include <etr/io/state.hpp>
#include <etr/packing/starts/random_draws.hpp>
#include <etr/predict.hpp>

#include "flexible_molecules.hpp"
#include "testing.hpp"

using namespace etr;
using namespace etr::detail;

TEST_CASE("At random torsions, the gradients are those of the energy, and the sums agree") {
  const auto model = flexible_chloroethanol().model();
  const ForceField field;
  const EnergySurface surface = flexible_surface({model}, AnyModel::of(field));
  RandomDraws random{RandomStream(7)};
  for (const auto& [name, bodies] : {std::pair("P21/c", 1), {"P21", 2}}) {
    const SpaceGroup group(name);
    const Freedom<3> freedom(group);
    const std::vector<int> kinds(bodies);
    EnergySum fast = surface.fast(group, kinds);
    EnergySum exact = surface.exact(group, kinds);
    Placement<3> placement;
    Gradient rough;
    // The first cell in which no molecules press on each other.
    for (double energy = 1; energy > 0; energy = fast(placement, rough)) {
      placement = {8.4 / std::cbrt(determinant(freedom.reference)) * freedom.reference, {}};
      for (int body = 0; body < bodies; ++body) {
        placement.sites.push_back({random.point<3>(), (1.0 - 2 * body) * random.rotation<3>()});
        placement.conformations.push_back(
            {random.below(model->conformer_count()), {random.noise<1>()[0], random.noise<1>()[0]}});
      }
    }
    Gradient gradient;
    CHECK_NEAR(fast(placement, rough), exact(placement, gradient), 0.03);

    std::vector<Linear<3>> spin_scales;
    std::vector<Eigen::MatrixXd> torsion_scales;
    for (const Conformation& own : placement.conformations) {
      spin_scales.push_back(spin_scale(model->atoms(own)));
      torsion_scales.push_back(torsion_scale(model->tree(), model->atoms(own)));
    }
    const CoordinateMap map(freedom.strains, spin_scales, torsion_scales);
    std::vector<double> slopes(map.size());
    std::vector<double> rough_slopes(map.size());
    map.project(placement, gradient, slopes);
    map.project(placement, rough, rough_slopes);
    for (std::size_t k = slopes.size() - 2 * kinds.size(); k < slopes.size(); ++k) {
      std::vector<double> direction(slopes.size());
      direction[k] = 1;
      const auto energy_at = [&](double length) {
        Placement<3> moved = placement;
        map.move(moved, direction, length);
        return exact(moved, gradient);
      };
      CHECK_NEAR((energy_at(1e-4) - energy_at(-1e-4)) / 2e-4, slopes[k], 2e-3);
      CHECK_NEAR(rough_slopes[k], slopes[k], 0.1);
    }
  }
}

TEST_CASE("A flexible crystal has its own shape, strain and torsions, and can be resumed") {
  const FlexibleMolecule& flexible = flexible_chloroethanol();
  CrystalSweep first(flexible, groups<3>("P21"), {.threads = 1, .runs = 14, .keep = 3});
  first.advance();
  REQUIRE_FALSE(first.done());
  CrystalSweep second(flexible, groups<3>("P21"), {.threads = 2, .runs = 14, .keep = 3});
  restore(second, state_of(first));
  for (CrystalSweep* sweep : {&first, &second}) {
    while (!sweep->done()) sweep->advance();
  }
  CHECK(first.lowest_energy() == second.lowest_energy());
  CrystalSweep rigid(chloroethanol(), groups<3>("P21"), {.runs = 14, .keep = 3});
  CHECK_REFUSED(restore(rigid, state_of(first)), "another search");

  const Prediction prediction = second.result();
  const std::vector<Molecule> molecules = prediction.molecules();
  REQUIRE(molecules.size() == prediction.found.size());
  const Found<3>& best = prediction.found.at(0);
  const Molecule& own = molecules[best.packing.shape];
  CHECK_NEAR(best.strain.value_or(-9), flexible.strain(own), 0.1);
  REQUIRE(best.torsions.size() == 2);
  const Cloud<3> at = transformed(positions_of(own), to_linear(best.packing.rotation));
  CHECK(best.torsions[1].atoms == std::array{1, 2, 3, 4});
  CHECK_NEAR(best.torsions[1].degrees * pi / 180, dihedral(at[1], at[2], at[3], at[4]), 1e-9);

  // The same crystal, given with its atoms in another order.
  const Molecule reordered = part_of(own, {8, 4, 6, 2, 0, 1, 3, 5, 7});
  Found<3> given{best.packing};
  given.packing.shape = 0;
  const Prediction again = relax_flexible({flexible}, {reordered}, {given});
  CHECK_NEAR(again.found.at(0).energy.value_or(0), best.energy.value_or(9), 0.05);
}

TEST_CASE("A flexible molecule crystallises with a rigid one, but not under a plain function") {
  const Prediction hydrate =
      predict({flexible_chloroethanol(), water()}, "P1", {.runs = 4, .keep = 1});
  REQUIRE(hydrate.subjects.size() == 2);
  CHECK(hydrate.subjects[hydrate.best().shape_of(1)].name == "H2O");
  CHECK(hydrate.found[0].energy < -40);
  const auto function = [](const std::vector<Molecule>&, const Packing<3>&) { return 0.0; };
  CHECK_REFUSED(predict(flexible_chloroethanol(), "P1", {}, function), "gives sites");
}

TEST_CASE("Groups share one number of runs, by their promise") {
  std::vector<Minima> lists(3, {{Minimum{}}, 2000});
  lists[1].entries[0].energy = 4;
  lists[2].entries[0].energy = 40;
  const StoppingRule rule(sweep_options(PredictOptions{}), 1, 1, 10'000);
  const std::vector<Index> shares = rule.shares(lists, 20);
  CHECK(shares[0] > 2 * shares[1]);
  CHECK(shares[1] > shares[2]);
  lists[0].runs = 6000;
  CHECK(rule.shares(lists, 20) == std::vector<Index>(3));
}
