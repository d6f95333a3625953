// Conformers, CIF and full symmetry, as the manual gave them. It needs gemmi and spglib.
#include <etr/io/cif.hpp>
#include <etr/io/components.hpp>
#include <etr/io/full_symmetry.hpp>

#include "../0d43877/expect.hpp"

namespace {

void components() {
  const etr::ComponentOptions options{.split = false,
                                      .conformers = true,
                                      .energy_field = "e",
                                      .energy_unit = etr::EnergyUnit::kcal_per_mol,
                                      .format = "xyz"};
  const auto& [split, conformers, field, unit, format] = options;
  const auto [read, warnings] =
      etr::parse_components("two", "2\ne=0\nN 0 0 0\nN 0 0 1.1\n2\ne=1\nN 0 0 0\nN 0 0 1.2\n",
                            {split, conformers, field, unit, format});
  expect(near(*read.at(0).conformers.at(1).energy, 4.184) && warnings.empty(), "conformers");
  expect(etr::energy_unit_names[static_cast<int>(*unit)] == "kcal/mol" &&
             etr::EnergyUnit::hartree != etr::EnergyUnit::electronvolt &&
             etr::EnergyUnit::kj_per_mol != *unit,
         "units");
  const etr::ComponentInput input =
      etr::read_components(ETR_SAMPLES "/chloromethanol.sdf", {.split = true});
  expect(input.components.size() == 1 && input.components[0].count == 1, "a file's molecules");
}

void crystals() {
  const std::vector<etr::CifCrystal> all = etr::read_cif(ETR_SAMPLES "/urea.cif", 1);
  expect(all.at(0).name().find("urea") != std::string::npos &&
             all[0].molecules().at(0).formula() == "CH4N2O",
         "a CIF");
  const etr::GivenCrystal given = all[0].as_given();
  const auto& [molecules, packing] = given;
  std::vector<etr::Molecule> known;
  expect(etr::in_terms_of(known, given).shape == 0 && known.size() == molecules.size(),
         "a given crystal");

  etr::Report<3> report{{"urea", etr::sphere(), molecules[0]}, {{{packing}}, {}}};
  const auto [number, z_prime] = etr::full_symmetry(report, 0, etr::symmetry_tolerance);
  etr::add_full_symmetry(report, 1);
  expect(number == 113 && z_prime == 0.25 && report.result.found[0].symmetry->number == 113,
         "its full symmetry");
  try {
    etr::parse_cif("empty.cif", "data_a\n", 1);
    expect(false, "a refusal");
  } catch (const std::invalid_argument&) {
  }
}

}  // namespace

int main() {
  components();
  crystals();
}
