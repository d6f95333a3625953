#include <etr/crystal/comparison.hpp>
#include <etr/io/crystals/symmetry.hpp>
#include <etr/io/molecules/cif_crystal.hpp>
#include <etr/molecule/checks.hpp>

#include "requests/crystals.hpp"
#include "requests/libraries.hpp"
#include "requests/sources.hpp"

namespace etr_pack {
namespace {

std::vector<etr::CifCrystal> read_cif(const Request& request, const std::string& path,
                                      std::size_t most = SIZE_MAX) {
  return etr::detail::cif_crystals(source_name(path),
                                   read_source(request, path, etr::detail::largest_cif), most,
                                   group_tables());
}

etr::Comparison comparison_of(const Request& request, const std::vector<etr::Molecule>& molecules) {
  const etr::GivenCrystal known = read_cif(request, request.compare, 1)[0].as_given();
  etr::Comparison comparison(known.molecules, known.packing);
  etr::detail::naming(request.compare, [&] { comparison.check(molecules); });
  return comparison;
}

/// The charges go by the molecules that splitting would give, or by their formulas.
void give_charges(const Request& request, const etr::CifCrystal& source,
                  etr::GivenCrystal& crystal) {
  const std::vector<etr::Molecule> pieces = source.molecules();
  std::vector<std::string> formulas;
  for (const etr::Molecule& piece : pieces) {
    if (request.charges.size() == pieces.size() ||
        std::ranges::count(formulas, piece.formula()) == 0)
      formulas.push_back(piece.formula());
  }
  require(request.charges.size() == formulas.size(), source.name(), ": ",
          request.spelt("--charge", "charge"), " needs one number for each of ",
          etr::detail::joined_by(formulas, ", "), ", but has ", request.charges.size());
  for (etr::Molecule& molecule : crystal.molecules)
    molecule.charge =
        request.charges.at(std::ranges::find(formulas, molecule.formula()) - formulas.begin());
}

GivenCrystals crystals_of_cifs(const Request& request) {
  GivenCrystals given;
  for (const auto& [path, content] : request.inputs) {
    require(input_format(request, path) == "cif", request.spelt("--as-given", "relax()"),
            " needs a CIF, and '", path, "' is none");
    for (const etr::CifCrystal& source : read_cif(request, path)) {
      etr::GivenCrystal crystal = source.as_given();
      require(std::ranges::none_of(crystal.molecules, etr::detail::lacks_hydrogens), source.name(),
              ": hydrogens seem to be missing, and an energy needs them");
      if (!request.charges.empty()) give_charges(request, source, crystal);
      given.crystals.push_back({etr::in_terms_of(given.molecules, crystal)});
    }
    given.names.resize(given.molecules.size(), short_name(path));
  }
  return given;
}

GivenCrystals crystals_of_result(const Request& request) {
  require(!request.split, request.spelt("--split", "split"),
          " is for a search, but only the crystals of a result file are relaxed");
  const etr::AnyReport any = only_result(request);
  const auto* const report = std::get_if<etr::Report<3>>(&any);
  if (report == nullptr || !report->has_atoms())
    refuse(request.inputs[0].word, ": only packings of molecules in space groups can be relaxed");
  GivenCrystals given{etr::molecules_of(*report), {}, report->result.found};
  require(request.charges.empty() || request.charges.size() == given.molecules.size(),
          request.spelt("--charge", "charge"), " needs one number for each molecule, which is ",
          given.molecules.size(), ", but has ", request.charges.size());
  for (int shape = 0; shape < report->shape_count(); ++shape) {
    given.names.push_back(report->subject_of(shape).name);
    if (!request.charges.empty()) given.molecules[shape].charge = request.charges[shape];
  }
  return given;
}

}  // namespace

etr::ComponentInput molecules_of_cif(const std::string& path, const Request& request) {
  require(!request.conformers, path,
          ": conformers are read from XYZ, SDF, MOL2 or PDB, not from CIF");
  const std::vector<etr::CifCrystal> crystals = read_cif(request, path, 2);
  const std::vector<etr::Molecule> pieces = crystals[0].molecules();
  etr::ComponentInput input;
  if (crystals.size() > 1)
    input.warnings.emplace_back("the file holds several crystals; only the first is read");
  if (std::ranges::any_of(pieces, etr::detail::lacks_hydrogens))
    input.warnings.emplace_back(etr::detail::missing_hydrogens);
  input.components.assign(pieces.begin(), pieces.end());
  if (request.split || pieces.size() == 1) return input;
  input.warnings.push_back(
      etr::detail::one_rigid_body(pieces.size(), request.spelt("--split", "split=True")));
  etr::Molecule whole;
  for (const etr::Molecule& piece : pieces)
    whole.atoms.insert(whole.atoms.end(), piece.atoms.begin(), piece.atoms.end());
  whole.bonds = etr::bonds_by_distance(whole.atoms);
  input.components = {whole};
  return input;
}

GivenCrystals given_crystals(const Request& request) {
  return has_result(request) ? crystals_of_result(request) : crystals_of_cifs(request);
}

void check_comparison(const Request& request, int dimension,
                      const std::vector<etr::Molecule>& molecules) {
  if (request.compare.empty()) return;
  require(dimension == 3 && !molecules.empty(), request.spelt("--compare", "compare"),
          " is for molecules in space groups");
  comparison_of(request, molecules);
}

void annotate(const Request& request, etr::Report<3>& report) {
  std::vector<etr::Found<3>>& all = report.result.found;
  if (all.empty()) {
    report.result.warnings.emplace_back(
        "no relaxation reached a minimum, so there is no crystal to report");
    throw std::runtime_error(etr::detail::joined_by(report.result.warnings, "; "));
  }
  if (report.is_relaxed() && !all[0].symmetry)
    etr::detail::add_full_symmetry_by(standard_cell, report, request.threads);
  if (request.compare.empty()) return;
  const std::vector<etr::Molecule> molecules = etr::molecules_of(report);
  const etr::Comparison comparison = comparison_of(request, molecules);
  etr::detail::parallel_for(
      std::ssize(all), request.threads.value_or(etr::detail::available_threads()),
      [&](etr::Index k) {
        const double rmsd = comparison.rmsd(molecules, all[k].packing);
        all[k].rmsd = std::isfinite(rmsd) ? std::optional(rmsd) : std::nullopt;
      });
}

}  // namespace etr_pack
