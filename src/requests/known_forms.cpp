#include <etr/crystal/comparison.hpp>
#include <etr/io/molecules/cif_crystal.hpp>

#include "requests/known_forms.hpp"
#include "requests/libraries.hpp"
#include "requests/sources.hpp"

namespace etr_pack {
namespace {

struct KnownForm {
  std::string source;
  std::string name;  // one word
  etr::Comparison comparison;
  bool is_first;  // of its file
};

/// A file's first block must be of these molecules. A later one that is not is passed over.
void add_forms(const Request& request, const std::string& path,
               const std::vector<etr::Molecule>& molecules, std::vector<KnownForm>& forms,
               std::vector<std::string>& warnings) {
  using namespace etr::detail;
  constexpr std::size_t most_blocks = 20;
  const std::vector<etr::CifCrystal> blocks = cif_crystals(
      source_name(path), read_source(request, path, largest_cif), most_blocks + 1, group_tables());
  if (blocks.size() > most_blocks)
    warnings.push_back(text(path, ": only its first ", most_blocks, " crystals are compared"));
  for (std::size_t k = 0; k < std::min(blocks.size(), most_blocks); ++k) try {
      const etr::GivenCrystal known = blocks[k].as_given();
      const etr::Comparison comparison(known.molecules, known.packing);
      naming(path, [&] { comparison.check(molecules); });
      for (const std::string& warning : blocks[k].warnings)
        warnings.push_back(text(blocks[k].name(), ": ", warning));
      std::string name = plain_word(blocks.size() > 1 ? blocks[k].block : short_name(path));
      if (name.empty() || std::ranges::count(forms, name, &KnownForm::name) > 0)
        name = text(name.substr(0, 30), '_', forms.size() + 1);
      forms.push_back({blocks.size() > 1 ? blocks[k].name() : path, name, comparison, k == 0});
    } catch (const std::invalid_argument& error) {
      if (k == 0) throw;
      warnings.push_back(text(blocks[k].name(), " is not compared: ", error.what()));
    }
}

std::vector<KnownForm> known_forms(const Request& request,
                                   const std::vector<etr::Molecule>& molecules,
                                   std::vector<std::string>& warnings) {
  std::vector<KnownForm> forms;
  for (const std::string& path : request.compare)
    add_forms(request, path, molecules, forms, warnings);
  return forms;
}

}  // namespace

void check_comparison(const Request& request, int dimension,
                      const std::vector<etr::Molecule>& molecules) {
  require(!request.pattern || (dimension == 3 && !molecules.empty()),
          "only crystals of molecules in space groups have a pattern");
  if (request.compare.empty()) return;
  require(dimension == 3 && !molecules.empty(), request.spelt("--compare", "compare"),
          " is for molecules in space groups");
  std::vector<std::string> told_at_the_end;
  known_forms(request, molecules, told_at_the_end);
}

std::vector<FormMatch> compare(const Request& request, etr::Report<3>& report) {
  if (request.compare.empty()) return {};
  std::vector<etr::Found<3>>& all = report.result.found;
  const std::vector<etr::Molecule> molecules = etr::molecules_of(report);
  const std::vector<KnownForm> forms = known_forms(request, molecules, report.result.warnings);
  for (etr::Found<3>& found : all) {
    found.rmsd.reset();
    found.known_forms.clear();
  }
  std::vector<FormMatch> matches;
  std::vector<double> rmsds(all.size());
  for (const KnownForm& form : forms) {
    etr::detail::parallel_for(
        std::ssize(all), request.threads.value_or(etr::detail::available_threads()),
        [&](etr::Index k) { rmsds[k] = form.comparison.rmsd(molecules, all[k].packing); });
    FormMatch& match = matches.emplace_back(FormMatch{form.source});
    for (std::size_t k = 0; k < all.size(); ++k) {
      if (form.is_first && rmsds[k] < all[k].rmsd.value_or(HUGE_VAL)) all[k].rmsd = rmsds[k];
      if (rmsds[k] >= etr::matching_rmsd) continue;
      if (!match.place) match = {form.source, k, rmsds[k]};
      if (forms.size() > 1)
        all[k].known_forms += (all[k].known_forms.empty() ? "" : " ") + form.name;
    }
  }
  return matches;
}

}  // namespace etr_pack
