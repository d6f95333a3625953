#include <iostream>

#include <etr/io/json_reader.hpp>
#include <etr/io/write.hpp>

#include "messages.hpp"
#include "outputs.hpp"

namespace etr_pack {
namespace {

namespace fs = std::filesystem;

/// The files go first, so that a closed pipe cannot lose them.
template <int Dim>
void deliver_all(const Request& request, const etr::Report<Dim>& report) {
  std::ranges::for_each(report.result.warnings, warn);
  std::string failures;
  for (const std::string& path : request.outputs) {
    try {
      etr::write_output(path, report, {.cells = request.cells});
    } catch (const std::exception& error) {
      failures += (failures.empty() ? "" : "; ") + std::string(error.what());
    }
  }
  etr::write_table(std::cout, report);
  if (!std::cout.flush() && failures.empty())
    failures = "the table could not be written to standard output";
  if (!failures.empty()) throw std::runtime_error(failures);
}

void refuse_search_options(const Request& request, const char* reason,
                           const std::vector<std::string>& allowed) {
  for (const std::string& option : request.search_options)
    require(std::ranges::count(allowed, option) > 0, option, " is for a search, but ", reason);
}

etr::AnyReport only_result(const Request& request) {
  require(request.shapes.size() == 1, "a result file is read alone, with no other shape");
  return etr::read_result(request.shapes[0]);
}

}  // namespace

void check_outputs(const Request& request, int dimension, bool has_atoms) {
  for (const std::string& path : request.outputs) etr::check_output(path, dimension, has_atoms);
  require(request.compare.empty() || (dimension == 3 && has_atoms),
          "--compare is for molecules in space groups");
  std::vector<std::string> inputs = request.shapes;
  inputs.push_back(request.compare);
  std::vector<std::string> paths = request.outputs;
  for (const std::string& path : {request.checkpoint, request.trace}) {
    if (!path.empty()) paths.push_back(path);
  }
  std::vector<fs::path> seen;
  for (const std::string& path : paths) {
    std::error_code ignored;
    for (const std::string& input : inputs)
      require(!fs::equivalent(path, input, ignored), path,
              ": this is the input, and would be overwritten");
    const etr::Replacement trial(path);
    seen.push_back(fs::weakly_canonical(fs::absolute(path)));
    require(std::ranges::count(seen, seen.back()) == 1, path, ": this file is named twice");
  }
}

void deliver(const Request& request, const etr::Report<2>& report) { deliver_all(request, report); }

void deliver(const Request& request, etr::Report<3> report) {
  if (report.result.found.empty()) {
    std::ranges::for_each(report.result.warnings, warn);
    throw std::runtime_error("no relaxation reached a minimum, so there is no crystal to report");
  }
  annotate(request, report);
  deliver_all(request, report);
}

bool is_result_file(const std::string& path) { return etr::output_format(path) == "json"; }

void convert(const Request& request) {
  refuse_search_options(request, "a result file is only verified and written again", {});
  std::visit(
      [&]<int Dim>(const etr::Report<Dim>& report) {
        check_outputs(request, Dim, report.has_atoms());
        const std::size_t count = report.result.found.size();
        note(request, report.is_relaxed()
                          ? text("read ", count, " relaxed crystals")
                          : text("verified: ", count, " packings, none overlapping"));
        deliver(request, report);
      },
      only_result(request));
}

GivenCrystals given_crystals(const Request& request) {
  if (std::ranges::none_of(request.shapes, is_result_file)) {
    refuse_search_options(request, "--as-given only relaxes the file's crystals",
                          {"--charge", "--split", "--duplicate-tolerance"});
    return crystals_of_cifs(request);
  }
  refuse_search_options(request, "only the crystals of a result file are relaxed",
                        {"--charge", "--duplicate-tolerance"});
  const etr::AnyReport any = only_result(request);
  const auto* const report = std::get_if<etr::Report<3>>(&any);
  if (report == nullptr || !report->has_atoms())
    refuse(request.shapes[0], ": only packings of molecules in space groups can be relaxed");
  GivenCrystals given{etr::molecules_of(*report), {}, report->result.found};
  require(request.charges.empty() || request.charges.size() == given.molecules.size(),
          "--charge needs one number for each molecule, which is ", given.molecules.size(),
          ", but has ", request.charges.size());
  for (int shape = 0; shape < report->shape_count(); ++shape) {
    given.names.push_back(report->subject_of(shape).name);
    if (!request.charges.empty()) given.molecules[shape].charge = request.charges[shape];
  }
  return given;
}

}  // namespace etr_pack
