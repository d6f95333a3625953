#include <etr/io/crystals/symmetry.hpp>
#include <etr/io/molecules/cif_crystal.hpp>
#include <etr/prediction/comparison.hpp>

#include "crystals.hpp"
#include "libraries.hpp"
#include "messages.hpp"
#include "sources.hpp"

namespace etr_pack {
namespace {

std::vector<etr::CifCrystal> read_cif(const Request& request, const std::string& path,
                                      std::size_t most = SIZE_MAX) {
  return etr::detail::cif_crystals(
      source_name(path), read_source(request, path, etr::detail::largest_cif), most, cif_blocks);
}

etr::Comparison comparison_of(const Request& request, const std::vector<etr::Molecule>& molecules) {
  const etr::GivenCrystal known = read_cif(request, request.compare, 1)[0].as_given();
  etr::Comparison comparison(known.molecules, known.packing);
  etr::detail::naming(request.compare, [&] { comparison.check(molecules); });
  return comparison;
}

/// --charge goes by the molecules that --split would give, or by their formulas.
void give_charges(const Request& request, const etr::CifCrystal& source,
                  etr::GivenCrystal& crystal) {
  const std::vector<etr::Molecule> pieces = source.molecules();
  std::vector<std::string> formulas;
  for (const etr::Molecule& piece : pieces) {
    if (request.charges.size() == pieces.size() ||
        std::ranges::count(formulas, piece.formula()) == 0)
      formulas.push_back(piece.formula());
  }
  require(request.charges.size() == formulas.size(), source.name(),
          ": --charge needs one number for each of ", etr::detail::joined_by(formulas, ", "),
          ", but has ", request.charges.size());
  for (etr::Molecule& molecule : crystal.molecules)
    molecule.charge =
        request.charges.at(std::ranges::find(formulas, molecule.formula()) - formulas.begin());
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
  input.warnings.push_back(etr::detail::one_rigid_body(pieces.size()));
  etr::Molecule whole;
  for (const etr::Molecule& piece : pieces)
    whole.atoms.insert(whole.atoms.end(), piece.atoms.begin(), piece.atoms.end());
  input.components = {whole};
  return input;
}

GivenCrystals crystals_of_cifs(const Request& request) {
  GivenCrystals given;
  for (const std::string& path : request.shapes) {
    require(input_format(request, path) == "cif", "--as-given needs a CIF, and '", path,
            "' is none");
    for (const etr::CifCrystal& source : read_cif(request, path)) {
      etr::GivenCrystal crystal = source.as_given();
      require(std::ranges::none_of(crystal.molecules, etr::detail::lacks_hydrogens), source.name(),
              ": hydrogens seem to be missing, and an energy needs them");
      if (!request.charges.empty()) give_charges(request, source, crystal);
      given.crystals.push_back({etr::in_terms_of(given.molecules, crystal)});
    }
    given.names.resize(given.molecules.size(), short_name(request, path));
  }
  return given;
}

void check_comparison(const Request& request, int dimension,
                      const std::vector<etr::Molecule>& molecules) {
  if (request.compare.empty()) return;
  require(dimension == 3 && !molecules.empty(), "--compare is for molecules in space groups");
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

void report_match(const Request& request, const std::vector<etr::Found<3>>& all) {
  if (request.compare.empty()) return;
  const auto rmsd = [](const etr::Found<3>& found) { return found.rmsd.value_or(HUGE_VAL); };
  const auto match =
      std::ranges::find_if(all, [&](const auto& own) { return rmsd(own) < etr::matching_rmsd; });
  if (match == all.end()) return warn("no crystal of the list matches " + request.compare);
  note(request, text(request.compare, " is matched at rank ", match - all.begin() + 1,
                     ", with an RMSD15 of ", etr::detail::decimal(rmsd(*match), 2), " angstrom"));
}

}  // namespace etr_pack
