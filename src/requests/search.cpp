#include <etr/prediction/relax.hpp>
#include <etr/prediction/solve.hpp>
#include <etr/prediction/sweep.hpp>

#include "requests/dense_search.hpp"
#include "requests/flexible.hpp"
#include "requests/patterns.hpp"
#include "requests/search.hpp"

namespace etr_pack {
namespace {

etr::ForceField force_field(const Request& request) {
  return {.set = request.force_field, .use_given_charges = !request.ignore_charges};
}

etr::Report<3> report_for(const Request& request, const etr::Prediction& prediction) {
  etr::Report<3> report = etr::report_of(prediction);
  report.settings = settings_of(request);
  return report;
}

std::unique_ptr<Search> crystal_search(const Request& request,
                                       const std::vector<etr::Component>& components,
                                       const Team& team, const Watch& watch) {
  etr::PredictOptions options = predict_options(request);
  options.interrupted = watch.interrupted;
  etr::CrystalSweep sweep(components, space_groups_of(request), options, force_field(request));
  const auto show = [watch](const etr::CrystalSweep& own) {
    const std::optional<double> lowest = own.lowest_energy();
    watch.show(own.progress(),
               lowest ? text("lowest ", etr::detail::decimal(*lowest, 2), " kJ/mol") : "");
  };
  const auto report_of = [request](const etr::Prediction& prediction) {
    return report_for(request, prediction);
  };
  return std::make_unique<SweepSearch<etr::CrystalSweep>>(
      std::move(sweep), choose_backend(request, team), show, report_of);
}

std::unique_ptr<Search> powder_search(const Request& request,
                                      const std::vector<etr::Component>& components,
                                      const Team& team, const Watch& watch) {
  etr::SolveOptions options = solve_options(request);
  require(options.torsions.size() <= components.size(),
          request.spelt("--fix or --free", "fix or free"),
          " names a molecule past the last: there are ", components.size());
  options.interrupted = watch.interrupted;
  etr::PowderSweep sweep(components, request.pattern.value_or(etr::Pattern{}),
                         request.cell.value_or(etr::Cell{}), space_groups_of(request), options);
  const auto show = [watch](const etr::PowderSweep& own) {
    const std::optional<double> least = own.least_misfit();
    watch.show(own.progress(), least ? "misfit " + etr::detail::decimal(*least, 3) : "");
  };
  return std::make_unique<SweepSearch<etr::PowderSweep>>(
      std::move(sweep), choose_backend(request, team), show,
      [request](const etr::Prediction& solutions) { return report_for(request, solutions); });
}

}  // namespace

std::unique_ptr<Search> start_search(const Request& request, const AnySubjects& subjects,
                                     const Team& team, const Watch& watch) {
  if (const auto* const flat = std::get_if<Subjects<2>>(&subjects))
    return dense_search(request, *flat, team, watch);
  if (const auto* const solid = std::get_if<Subjects<3>>(&subjects))
    return dense_search(request, *solid, team, watch);
  const auto& components = std::get<std::vector<etr::Component>>(subjects);
  return (request.work == Work::solve ? powder_search : crystal_search)(request, components, team,
                                                                        watch);
}

etr::Report<3> relaxed_report(const Request& request, const GivenCrystals& given,
                              const Watch& watch) {
  etr::Prediction prediction = etr::relax_flexible(
      request.flexible ? flexible_compounds(request, given.molecules, watch)
                       : std::vector<etr::FlexibleMolecule>(),
      given.molecules, given.crystals, predict_options(request), force_field(request));
  for (std::size_t k = 0; etr::Subject<3> & subject : prediction.subjects) {
    // Each flexible body has a shape of its own, which is called by its formula.
    const auto place = std::ranges::find(given.molecules, subject.name,
                                         [](const etr::Molecule& own) { return own.formula(); });
    subject.name = given.names.at(request.flexible ? place - given.molecules.begin() : k++);
  }
  prediction.warnings.insert(prediction.warnings.begin(), given.warnings.begin(),
                             given.warnings.end());
  return report_for(request, prediction);
}

}  // namespace etr_pack
