// Prediction starts from dense packings, so the two share a translation unit and its templates.
#include <etr/prediction/relax.hpp>
#include <etr/prediction/sweep.hpp>

#include "dense_search.hpp"

namespace etr_pack {
namespace {

etr::ForceField force_field(const Request& request) {
  const auto& names = etr::exp6_set_names;
  return {.set = static_cast<etr::Exp6Set>(std::ranges::find(names, request.force_field) -
                                           names.begin()),
          .use_given_charges = !request.ignore_charges};
}

etr::PredictOptions predict_options(const Request& request) {
  etr::PredictOptions options{request.seed, request.threads, request.runs, request.seconds,
                              request.keep};
  options.duplicate_tolerance = request.duplicate_tolerance.value_or(options.duplicate_tolerance);
  return options;
}

void prepare(const Request& request, const std::vector<etr::Molecule>& molecules,
             const Team& team) {
  check_comparison(request, molecules);
  if (team.rank() != 0) return;
  check_outputs(request, 3, true);
  const auto has_own = [](const etr::Molecule& own) { return !own.partial_charges.empty(); };
  if (!request.ignore_charges && std::ranges::any_of(molecules, has_own))
    note(request,
         "the file's own partial charges are used; --ignore-charges takes the built-in ones");
}

etr::Report<3> report_for(const Request& request, const etr::Prediction& prediction) {
  etr::Report<3> report = etr::report_of(prediction);
  report.settings = settings_of(request);
  return report;
}

}  // namespace

bool search(const Request& request, const Subjects<3>& subjects, const Team& team,
            const std::atomic<bool>& interrupted) {
  return search_dense(request, subjects, team, interrupted);
}

bool search(const Request& request, const std::vector<etr::Component>& components, const Team& team,
            const std::atomic<bool>& interrupted) {
  Session<etr::CrystalSweep> session(request, team, [&](const ProgressBar& /*bar*/) {
    std::vector<etr::Molecule> molecules;
    for (const etr::Component& own : components)
      molecules.insert(molecules.end(), own.conformers.begin(), own.conformers.end());
    prepare(request, molecules, team);
    etr::PredictOptions options = predict_options(request);
    options.interrupted = [&interrupted] { return interrupted.load(); };
    return etr::CrystalSweep(components, etr::groups<3>(group_list(request)), options,
                             force_field(request));
  });
  const auto best = [](const etr::CrystalSweep& sweep) {
    const std::optional<double> lowest = sweep.lowest_energy();
    return lowest ? text("lowest ", etr::detail::decimal(*lowest, 2), " kJ/mol") : "";
  };
  const auto report_of = [&](const etr::Prediction& prediction) {
    return report_for(request, prediction);
  };
  return session.run(interrupted, best, report_of, [&](const etr::Prediction& prediction) {
    etr::Index runs = 0;
    etr::Index dropped = 0;
    for (const etr::GroupReport& group : prediction.groups) {
      runs += group.runs;
      dropped += group.dropped;
    }
    note(request, text(runs, " relaxations, of which ", dropped,
                       " collapsed or reached no minimum, and were dropped"));
  });
}

void relax_given(const Request& request, const Team& team) {
  const GivenCrystals given = given_crystals(request);
  prepare(request, given.molecules, team);
  etr::Prediction prediction =
      etr::relax(given.molecules, given.crystals, predict_options(request), force_field(request));
  for (std::size_t k = 0; k < given.names.size(); ++k) prediction.subjects[k].name = given.names[k];
  deliver(request, report_for(request, prediction));
  if (prediction.found.size() < given.crystals.size())
    note(request, text(given.crystals.size(), " crystals relaxed to ", prediction.found.size(),
                       " distinct ones"));
}

}  // namespace etr_pack
