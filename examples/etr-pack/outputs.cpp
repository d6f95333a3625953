#include <iostream>

#include <etr/io/json_reader.hpp>
#include <etr/io/write.hpp>

#include "messages.hpp"
#include "outputs.hpp"
#include "sources.hpp"

namespace etr_pack {
namespace {

namespace fs = std::filesystem;

bool is_stream(const std::string& name) { return etr::detail::is_stream(destination(name)); }

bool is_standard_output(const std::string& name) {
  return is_stream(name) && destination(name) != "/dev/null" &&
         etr::detail::is_open_as(destination(name), STDOUT_FILENO);
}

etr::OutputOptions output_options(const Request& request, const std::string& name) {
  const std::string own = etr::output_format(name);
  const bool given =
      !etr::detail::is_output_format(own) || (own == "res" && request.output_format == "airss");
  return {request.cells, given && !request.output_format.empty() ? request.output_format : own};
}

/// Writes either the streams or the files, and returns how many. One that fails does not stop the
/// rest.
template <int Dim>
int write_each(const Request& request, const etr::Report<Dim>& report, bool streams,
               std::vector<std::string>& warnings, std::vector<std::string>& failures) {
  int written = 0;
  for (const std::string& name : request.outputs) {
    if (is_stream(name) != streams) continue;
    try {
      const etr::OutputOptions options = output_options(request, name);
      etr::write_output(destination(name), report, options);
      ++written;
      if (const auto warning =
              etr::output_warning(destination(name), report.result.found.size(), options))
        warnings.push_back(*warning);
    } catch (const std::exception& error) {
      failures.emplace_back(error.what());
    }
  }
  return written;
}

/// The files go first, so that a closed pipe cannot lose them.
template <int Dim>
void deliver_all(const Request& request, const etr::Report<Dim>& report) {
  std::vector<std::string> failures;
  std::vector<std::string> warnings = report.result.warnings;
  for (const bool streams : {false, true}) write_each(request, report, streams, warnings, failures);
  std::ranges::for_each(warnings, warn);
  const bool taken =
      request.trace == "-" || std::ranges::any_of(request.outputs, is_standard_output);
  std::ostream& table = taken ? std::cerr : std::cout;
  etr::write_table(table, report);
  if (!table.flush() && failures.empty())
    failures.emplace_back("the table could not be written to standard output");
  if (!failures.empty()) throw std::runtime_error(etr::detail::joined_by(failures, "; "));
}

template <int Dim>
void write_files(const Request& request, const etr::Report<Dim>& report) {
  if (report.result.found.empty()) return;
  std::vector<std::string> left_to_the_whole_list;
  std::vector<std::string> failures;
  const int written = write_each(request, report, false, left_to_the_whole_list, failures);
  std::ranges::for_each(failures, warn);
  if (written > 0)
    note(request, text("the files hold the ", report.result.found.size(),
                       " best for now; all follow if there is time"));
}

void check_formats(const Request& request, int dimension, bool has_atoms) {
  bool used = request.output_format.empty();
  for (const std::string& name : request.outputs) {
    const std::string format = output_options(request, name).format;
    require(!is_stream(name) || etr::detail::is_output_format(format), name,
            ": this output needs a format, as in --output-format json");
    etr::detail::check_format(name, format, dimension, has_atoms);
    used = used || format == request.output_format;
  }
  require(used, "--output-format ", request.output_format,
          " is for no output: add --output -, or a name whose extension gives no other format");
}

void refuse_search_options(const Request& request, const char* reason,
                           const std::vector<std::string>& allowed) {
  for (const std::string& option : request.search_options)
    require(std::ranges::count(allowed, option) > 0, option, " is for a search, but ", reason);
}

}  // namespace

void check_outputs(const Request& request, int dimension, bool has_atoms) {
  check_formats(request, dimension, has_atoms);
  std::vector<std::string> inputs = request.shapes;
  inputs.push_back(request.compare);
  std::vector<std::string> paths = request.outputs;
  for (const std::string& path : {request.checkpoint, request.trace}) {
    if (!path.empty()) paths.push_back(path);
  }
  require(std::ranges::count_if(paths, is_standard_output) < 2, "standard output is named twice");
  std::vector<fs::path> seen;
  for (const std::string& path : paths) {
    // Opening a pipe would wait for its reader, and closing it would end that.
    if (is_stream(path)) {
      require(access(destination(path).c_str(), W_OK) == 0 || is_standard_output(path), path,
              ": cannot be written: ", etr::detail::system_cause());
      continue;
    }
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
  annotate(request, report);
  report_match(request, report.result.found);
  deliver_all(request, report);
}

void write_for_now(const Request& request, const etr::Report<2>& report) {
  write_files(request, report);
}
void write_for_now(const Request& request, const etr::Report<3>& report) {
  write_files(request, report);
}

std::string destination(const std::string& name) { return name == "-" ? "/dev/stdout" : name; }

bool writes_to_stream(const Request& request) {
  return is_stream(request.trace) || std::ranges::any_of(request.outputs, is_stream);
}

bool has_result_file(const Request& request) {
  return std::ranges::any_of(request.shapes, [&](const std::string& word) {
    return input_format(request, word) == "json";
  });
}

etr::AnyReport only_result(const Request& request) {
  require(request.shapes.size() == 1, "a result file is read alone, with no other shape");
  const std::string& word = request.shapes[0];
  return etr::parse_result(source_name(word),
                           read_source(request, word, etr::detail::largest_result));
}

void convert(const Request& request) {
  refuse_search_options(request, "a result file is only verified and written again", {});
  std::visit(
      [&]<int Dim>(const etr::Report<Dim>& report) {
        check_outputs(request, Dim, report.has_atoms());
        check_comparison(
            request, Dim,
            report.has_atoms() ? etr::molecules_of(report) : std::vector<etr::Molecule>());
        const std::size_t count = report.result.found.size();
        note(request, report.is_relaxed()
                          ? text("read ", count, " relaxed crystals")
                          : text("verified: ", count, " packings, none overlapping"));
        deliver(request, report);
      },
      only_result(request));
}

GivenCrystals given_crystals(const Request& request) {
  if (!has_result_file(request)) {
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
