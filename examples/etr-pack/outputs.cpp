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

}  // namespace

void check_outputs(const Request& request, int dimension, bool has_atoms) {
  for (const std::string& path : request.outputs) etr::check_output(path, dimension, has_atoms);
  std::vector<std::string> paths = request.outputs;
  for (const std::string& path : {request.checkpoint, request.trace}) {
    if (!path.empty()) paths.push_back(path);
  }
  std::vector<fs::path> seen;
  for (const std::string& path : paths) {
    std::error_code ignored;
    for (const std::string& input : request.shapes)
      require(!fs::equivalent(path, input, ignored), path,
              ": this is the input, and would be overwritten");
    const etr::Replacement trial(path);
    seen.push_back(fs::weakly_canonical(fs::absolute(path)));
    require(std::ranges::count(seen, seen.back()) == 1, path, ": this file is named twice");
  }
}

void deliver(const Request& request, const etr::Report<2>& report) { deliver_all(request, report); }
void deliver(const Request& request, const etr::Report<3>& report) { deliver_all(request, report); }

bool is_result_file(const std::string& path) { return etr::output_format(path) == "json"; }

void convert(const Request& request) {
  require(request.shapes.size() == 1, "a result file is read alone, with no other shape");
  for (const std::string& option : request.search_options) {
    refuse(option, " is for a search, but a result file is only verified and written again");
  }
  std::visit(
      [&]<int Dim>(const etr::Report<Dim>& report) {
        check_outputs(request, Dim, report.has_atoms());
        if (!request.quiet)
          std::cerr << "etr-pack: verified: " << report.result.found.size()
                    << " packings, none overlapping\n";
        deliver(request, report);
      },
      etr::read_result(request.shapes[0]));
}

}  // namespace etr_pack
