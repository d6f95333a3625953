// Molecules, energies and the prediction of crystals, as the manual gave them.
#include <sstream>

#include <etr/io.hpp>
#include <etr/packing/mpi_backend.hpp>
#include <etr/predict.hpp>

#include "../0d43877/expect.hpp"

namespace {

etr::Molecule nitrogen() { return {{{7, {0, 0, -0.55}}, {7, {0, 0, 0.55}}}}; }

void molecules() {
  etr::Molecule own{
      .atoms = {{9, {0, 0, 0}}, {.number = 1, .position = {0, 0, 0.9}, .mass_number = 2}},
      .charge = 0,
      .partial_charges = {0.1, 0.4},
      .off_atom_charges = {{.position = {0, 0, -0.2}, .charge = -0.5}},
      .energy = 1.5};
  expect(near(own.atoms[1].mass(), 2.014, 1e-3) && !etr::set_neutron_lengths(own), "an isotope");
  const auto [position, charge] = etr::given_charges(own).at(2);
  expect(position[2] == -0.2 && charge == -0.5 && etr::built_in_charges(own)[1].charge > 0,
         "charges");
  const etr::Molecule in_order{own.atoms, 0, own.partial_charges, own.off_atom_charges, 1.5};
  const auto [conformers, count, name] = etr::Component({own, in_order}, 2, "DF");
  expect(conformers[1].energy == 1.5 && count == 2 && name == "DF", "a component");
}

/// Lennard-Jones's hardness, roughly, and no charges.
struct OwnSites {
  static std::vector<etr::InteractionSite> sites(const etr::Molecule& molecule) {
    std::vector<etr::InteractionSite> result;
    for (const etr::Atom& atom : molecule.atoms)
      result.push_back(
          {.position = atom.position, .charge = 0, .exp6 = {.a = 2e5, .b = 3.7, .c = 1400}});
    return result;
  }
};

void energies(const etr::Prediction& prediction) {
  const etr::ForceField field{.set = etr::Exp6Set::w99,
                              .elements = {{7, {2e5, 3.7, 1400}}},
                              .use_given_charges = false,
                              .polarisation = 0,
                              .flattening = 0};
  const auto& [set, elements, use_given, polarisation, flattening] = field;
  expect(etr::exp6_set_names[static_cast<int>(set)] == "w99" && elements.size() == 1 &&
             !use_given && polarisation == flattening && field.warnings(nitrogen()).empty(),
         "a force field");
  const auto [at, charge, exp6] = field.sites(nitrogen()).at(0);
  const auto [a, b, c] = exp6;
  expect(at[2] == -0.55 && charge == 0 && a == 2e5 && b == 3.7 && c == 1400, "a site");

  const std::vector<etr::Molecule> all = prediction.molecules();
  const auto [value, forces, torques, by_strain] = etr::lattice_energy(all, prediction.best());
  expect(near(value, *prediction.found[0].energy) && forces[0].norm() < 0.1 &&
             torques[0].norm() < 0.1 && by_strain.norm() < 1,
         "a minimum");
  expect(near(etr::lattice_energy(all, prediction.best(), field).value,
              etr::lattice_energy(all, prediction.best(), OwnSites{}).value),
         "a model of sites");

  const auto by_volume = [](const std::vector<etr::Molecule>&, const etr::Packing<3>& crystal) {
    return std::pow(crystal.cell_volume() - 90, 2) / 100;
  };
  static_assert(etr::SiteModel<OwnSites> && etr::EnergyModel<etr::ForceField> &&
                etr::EnergyFunction<decltype(by_volume), double>);
  expect(near(etr::relax(all, prediction.best(), {}, by_volume).best().cell_volume(), 90, 0.5),
         "a model of the whole crystal");
  expect(near(*etr::relax(all, prediction.found).found[0].energy, value, 0.02), "relaxing again");
}

etr::Prediction searches() {
  const etr::PredictOptions options{.seed = 1,
                                    .threads = 1,
                                    .runs = 6,
                                    .seconds = 600.0,
                                    .keep = 2,
                                    .duplicate_tolerance = 0.1,
                                    .interrupted = [] { return false; }};
  const auto& [seed, threads, runs, seconds, keep, tolerance, interrupted] = options;
  const etr::PredictOptions in_order{seed, threads, runs, seconds, keep, tolerance, interrupted};
  const etr::Prediction prediction = etr::predict(nitrogen(), "P21", options);
  const etr::PackResult<3>& base = prediction;
  expect(*base.found[0].energy < -3 && base.groups[0].runs == 6 &&
             prediction.subjects[0].name == "N2" && prediction.stop == etr::PackStop::finished,
         "a prediction");

  const etr::Composition composition{etr::Component(nitrogen(), 1, "gas")};
  etr::CrystalSweep first(composition, etr::groups<3>("P21"), in_order, etr::ForceField{});
  expect(!first.lowest_energy() && first.progress() == 0 && !first.short_result(1), "a new sweep");
  etr::CrystalSweep second = first;
  while (!first.done()) first.advance(etr::ThreadBackend{});
  etr::restore(second, etr::state_of(first));
  expect(second.done() && near(*second.lowest_energy(), *base.found[0].energy, 0.05) &&
             second.result().found[0].energy == base.found[0].energy &&
             composition.components.size() == 1,
         "a resumed sweep");

  const etr::Ranks ranks(MPI_COMM_WORLD);
  ranks.together([&] {
    const etr::Prediction shared = etr::predict(std::vector{nitrogen()}, etr::SpaceGroup("P21"),
                                                options, etr::ForceField{}, etr::MpiBackend());
    expect(shared.found[0].energy == base.found[0].energy, "MPI");
  });
  expect(ranks.rank() == 0 && ranks.size() == 1 && ranks.least(2) == ranks.most(2) &&
             ranks.gather(std::vector{1}).size() == 1 && ranks.broadcast("a", 0) == "a",
         "ranks");
  return prediction;
}

void reports(const etr::Prediction& prediction) {
  const etr::Comparison comparison(prediction.molecules(), prediction.best());
  comparison.check({nitrogen()});
  expect(comparison.rmsd(prediction.molecules(), prediction.best()) < 1e-3 * etr::matching_rmsd,
         "a crystal matches itself");
  const etr::Report<3> report = etr::report_of(prediction);
  std::ostringstream out;
  etr::write_airss(out, report, 0);
  expect(report.is_relaxed() && etr::molecules_of(report).size() == 1 &&
             out.str().starts_with("TITL N2_1 "),
         "a report");
}

}  // namespace

int main() {
  MPI_Init(nullptr, nullptr);
  molecules();
  const etr::Prediction prediction = searches();
  energies(prediction);
  reports(prediction);
  MPI_Finalize();
}
