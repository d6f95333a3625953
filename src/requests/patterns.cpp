#include <etr/io/cif/scatterers.hpp>
#include <etr/io/crystals/entry.hpp>
#include <etr/io/pattern.hpp>
#include <etr/io/text/text_file.hpp>
#include <etr/prediction/match.hpp>

#include "requests/libraries.hpp"
#include "requests/patterns.hpp"
#include "requests/sources.hpp"

namespace etr_pack {
namespace {

const char* wavelength_remedy(const Request& request) {
  return request.spelt("give it in angstrom or as an anode, as in --wavelength Cu",
                       "give it in angstrom or as an anode, as in wavelength=\"Cu\"");
}

}  // namespace

double wavelength_in(const std::string& word) {
  const std::optional<double> number = etr::detail::parse_number(word);
  if (number) etr::detail::check_wavelength(*number);
  return number ? *number : etr::wavelength_of(word);
}

etr::Pattern read_pattern(const Request& request, std::vector<std::string>& warnings) {
  const std::string name = source_name(request.pattern_file);
  etr::PatternInput input = etr::parse_pattern(
      name, read_source(request, request.pattern_file, etr::detail::largest_pattern));
  for (const std::string& warning : input.warnings) warnings.push_back(text(name, ": ", warning));
  return std::move(input.pattern);
}

void load_pattern(Request& request, std::vector<std::string>& warnings) {
  constexpr double same_wavelength = 0.002;  // as a share: a doublet's mean is that near
  if (!request.pattern_file.empty()) request.pattern = read_pattern(request, warnings);
  if (!request.pattern) return;
  const std::string name =
      request.pattern_file.empty() ? "the pattern" : source_name(request.pattern_file);
  std::optional<double>& wavelength = request.pattern->wavelength;
  if (wavelength && request.wavelength &&
      std::abs(*wavelength / *request.wavelength - 1) > same_wavelength)
    warnings.push_back(text(name, " states the wavelength ", *wavelength, ", but ",
                            *request.wavelength, " is used"));
  if (request.wavelength) wavelength = request.wavelength;
  require(wavelength.has_value(), name,
          " states no wavelength, and none is guessed: ", wavelength_remedy(request));
  etr::detail::validate(*request.pattern);
}

etr::SolveOptions solve_options(const Request& request) {
  etr::SolveOptions options{
      request.seed, request.threads,   request.runs,    request.seconds,
      request.keep, request.two_theta, request.texture, request.counts_are_given};
  for (const bool frees : {false, true}) {
    for (const auto& [molecule, atoms] : frees ? request.freed : request.fixed) {
      if (molecule >= std::ssize(options.torsions))
        options.torsions.resize(std::min(molecule, etr::most_bodies) + 1);
      etr::TorsionChoice& choice = options.torsions.at(std::min(molecule, etr::most_bodies));
      (frees ? choice.freed : choice.fixed).push_back(atoms);
    }
  }
  return options;
}

etr::Report<3> matched_report(const Request& request, const etr::Report<3>& report) {
  etr::SolveOptions options{
      .threads = request.threads, .two_theta = request.two_theta, .texture = request.texture};
  if (request.work == Work::match) options.keep = request.keep;
  etr::Report<3> matched = etr::report_of(
      etr::match(etr::crystals_of(report), request.pattern.value_or(etr::Pattern{}), options));
  matched.settings = report.settings;
  add_pattern_settings(request, matched.settings);
  return matched;
}

Simulation simulation_of(const Request& request, std::vector<std::string>& warnings) {
  require(request.inputs.size() == 1, "a pattern is simulated for one crystal at a time");
  if (!request.wavelength) refuse("a pattern needs a wavelength: ", wavelength_remedy(request));
  etr::SimulationOptions options{request.two_theta, request.peak_width};
  const std::string& word = request.inputs[0].word;
  if (!has_result(request)) {
    require(input_format(request, word) == "cif",
            "a pattern is simulated from a CIF or a result, and '", word, "' is neither");
    std::vector<std::string> own;
    const etr::CrystalStructure structure = etr::detail::scattering_structure(
        source_name(word), read_source(request, word, etr::detail::largest_cif), group_tables(),
        own);
    for (const std::string& warning : own)
      warnings.push_back(text(source_name(word), ": ", warning));
    return {etr::simulate(structure, *request.wavelength, options), short_name(word)};
  }
  const etr::AnyReport any = given_result(request);
  const auto* const report = std::get_if<etr::Report<3>>(&any);
  if (report == nullptr || !report->has_atoms() || report->result.found.empty())
    refuse(word, ": only a crystal of molecules in a space group has a pattern");
  if (report->result.found.size() > 1)
    warnings.push_back(text(word, ": it holds ", report->result.found.size(),
                            " crystals; only the first is simulated"));
  const etr::detail::CrystalEntry crystal(*report, 0);
  return {etr::simulate(crystal.structure(), *request.wavelength, options), report->name()};
}

}  // namespace etr_pack
