#include <set>

#include <etr/crystal/cell_charges.hpp>
#include <etr/io/crystals/packing_symmetry.hpp>
#include <etr/io/molecules/cif_crystal.hpp>
#include <etr/io/selection.hpp>
#include <etr/molecule/checks.hpp>

#include "requests/charges.hpp"
#include "requests/crystals.hpp"
#include "requests/flexible.hpp"
#include "requests/libraries.hpp"
#include "requests/patterns.hpp"
#include "requests/sources.hpp"

namespace etr_pack {
namespace {

std::vector<etr::CifCrystal> read_cif(const Request& request, const std::string& path,
                                      std::size_t most = SIZE_MAX) {
  return etr::detail::cif_crystals(source_name(path),
                                   read_source(request, path, etr::detail::largest_cif), most,
                                   group_tables());
}

/// Throws unless the crystal has all that an energy needs. Charges that are given take the place of
/// those of the valences.
etr::CifCrystal::Completion completion_of(const Request& request, const etr::CifCrystal& source) {
  etr::CifCrystal::Completion own = source.completed();
  require(own.missing_hydrogens.empty(), source.name(), ": hydrogens are missing at ",
          own.missing_hydrogens, ", where geometry does not fix them, and an energy needs them");
  require(own.unsettled_charges.empty() || !request.charges.empty(), source.name(),
          ": the valences do not make a neutral cell, but give ", own.unsettled_charges,
          "; if no hydrogen is missing, give each formula its charge with ",
          request.spelt("--charge FORMULA=N,...", "charge={formula: n}"));
  if (request.charges.empty() && !own.charge_warning.empty())
    own.warnings.push_back(own.charge_warning);
  return own;
}

/// A formula keeps the charge that an earlier block gave it.
void give_charges(const Request& request, const std::vector<etr::Molecule>& pieces,
                  etr::GivenCrystal& crystal, etr::detail::FormulaCharges& known) {
  const auto is_new = [&](const etr::Molecule& piece) { return !known.contains(piece.formula()); };
  if (std::ranges::any_of(pieces, is_new)) {
    for (std::size_t k = 0; const int charge : charges_for(request, pieces))
      known.try_emplace(pieces[k++].formula(), charge);
  }
  for (etr::Molecule& molecule : crystal.molecules) molecule.charge = known[molecule.formula()];
}

void add_crystal(const Request& request, const etr::CifCrystal& source, GivenCrystals& given,
                 etr::detail::FormulaCharges& charges) {
  const etr::CifCrystal::Completion completion = completion_of(request, source);
  etr::GivenCrystal crystal = source.as_given();
  etr::detail::naming(source.name(), [&] {
    if (!request.charges.empty()) give_charges(request, completion.molecules, crystal, charges);
    double sum = 0;
    for (const etr::Molecule& molecule : crystal.molecules)
      sum += etr::detail::net_charge(molecule);
    require(sum == 0, "the cell is not neutral: its asymmetric unit has the charge ", sum);
  });
  given.crystals.push_back({etr::in_terms_of(given.molecules, crystal)});
  given.crystals.back().name = source.block.empty() ? "unnamed" : source.block;
  for (const std::string& warning : completion.warnings)
    given.warnings.push_back(text(source.name(), ": ", warning));
}

/// Whether two crystals have one molecule in different conformations, of energies that are unknown.
bool lacks_conformer_energies(const GivenCrystals& given) {
  std::map<std::string, std::set<int>> conformations;
  for (const etr::Found<3>& crystal : given.crystals) {
    const etr::Molecule& first = given.molecules[crystal.packing.shape];
    if (!first.energy) conformations[first.formula()].insert(crystal.packing.shape);
  }
  return std::ranges::any_of(conformations, [](const auto& own) { return own.second.size() > 1; });
}

GivenCrystals crystals_of_cifs(const Request& request) {
  GivenCrystals given;
  etr::detail::FormulaCharges charges;
  std::string refusal;
  for (const auto& [path, content] : request.inputs) {
    require(input_format(request, path) == "cif", request.spelt("--as-given", "relax()"),
            " needs a CIF, and '", path, "' is none");
    for (const etr::CifCrystal& source : read_cif(request, path)) {
      for (const std::string& warning : source.warnings)
        given.warnings.push_back(text(source.name(), ": ", warning));
      try {
        add_crystal(request, source, given, charges);
      } catch (const std::invalid_argument& error) {
        given.warnings.push_back(text("skipped ", error.what()));
        if (refusal.empty()) refusal = error.what();
      }
    }
    given.names.resize(given.molecules.size(), short_name(path));
  }
  require(!given.crystals.empty(), refusal);
  if (!charges.empty())
    given.warnings.push_back("the charges are " + etr::detail::listed_charges(charges));
  if (!request.flexible && lacks_conformer_energies(given))
    given.warnings.emplace_back(
        "the crystals differ in their conformations, whose energies are missing and count as "
        "equal");
  for (const std::string& warning : rigidity_warnings(request, given.molecules))
    given.warnings.push_back(warning);
  return given;
}

GivenCrystals crystals_of_result(const Request& request) {
  require(!request.split, request.spelt("--split", "split"),
          " is for a search, but only the crystals of a result file are relaxed");
  const etr::AnyReport any = given_result(request);
  const auto* const report = std::get_if<etr::Report<3>>(&any);
  if (report == nullptr || !report->has_atoms())
    refuse(request.inputs[0].word, ": only packings of molecules in space groups can be relaxed");
  GivenCrystals given{etr::molecules_of(*report), {}, report->result.found};
  const std::vector<int> charges =
      request.charged_formulas.empty() ? request.charges : charges_for(request, given.molecules);
  require(charges.empty() || charges.size() == given.molecules.size(),
          request.spelt("--charge", "charge"), " needs one number for each molecule, which is ",
          given.molecules.size(), ", but has ", request.charges.size());
  for (int shape = 0; shape < report->shape_count(); ++shape) {
    given.names.push_back(report->subject_of(shape).name);
    if (!request.charges.empty()) given.molecules[shape].charge = charges[shape];
  }
  return given;
}

/// A dense packing from an earlier release stays as it was written.
template <int Dim>
void add_symmetry(const Request& request, etr::Report<Dim>& report) {
  const std::vector<etr::Found<Dim>>& all = report.result.found;
  if (all.empty() || report.is_fitted()) return;
  const auto lacks = [](const etr::Found<Dim>& own) {
    return own.energy ? !own.handedness : own.mirrored && !own.symmetry;
  };
  if (std::ranges::any_of(all, lacks))
    etr::detail::add_packing_symmetry_by(standard_cell, report, request.threads);
}

}  // namespace

etr::ComponentInput molecules_of_cif(const std::string& path, const Request& request) {
  require(!request.conformers, path,
          ": conformers are read from XYZ, SDF, MOL2 or PDB, not from CIF");
  const std::vector<etr::CifCrystal> crystals = read_cif(request, path, 2);
  std::vector<etr::Molecule> pieces = crystals[0].molecules();
  etr::ComponentInput input{{}, crystals[0].warnings};
  if (request.has_energy() && !request.as_released) {
    const etr::CifCrystal::Completion completion = completion_of(request, crystals[0]);
    pieces = completion.molecules;
    input.warnings.insert(input.warnings.end(), completion.warnings.begin(),
                          completion.warnings.end());
  }
  for (etr::Molecule& piece : pieces) {
    piece.energy.reset();
    if (!request.charges.empty()) piece.charge.reset();
  }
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

void annotate(const Request& request, etr::Report<2>& report) { add_symmetry(request, report); }

std::vector<FormMatch> annotate(const Request& request, etr::Report<3>& report) {
  std::vector<etr::Found<3>>& all = report.result.found;
  if (all.empty()) {
    report.result.warnings.emplace_back(
        "no relaxation reached a minimum, so there is no crystal to report");
    throw std::runtime_error(etr::detail::joined_by(report.result.warnings, "; "));
  }
  if (request.window && request.work == Work::relax)
    report = etr::best_of(report, {}, request.window);
  if (request.pattern && request.work != Work::solve) report = matched_report(request, report);
  add_symmetry(request, report);
  return compare(request, report);
}

}  // namespace etr_pack
