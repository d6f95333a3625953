#include <iostream>

#include <etr/io/json_reader.hpp>
#include <etr/io/report/fit_words.hpp>
#include <etr/io/write.hpp>

#include "command/messages.hpp"
#include "command/outputs.hpp"
#include "requests/crystals.hpp"
#include "requests/sources.hpp"

namespace etr_pack {
namespace {

namespace fs = std::filesystem;

bool is_stream(const std::string& name) { return etr::detail::is_stream(destination(name)); }

bool is_standard_output(const std::string& name) {
  return is_stream(name) && destination(name) != "/dev/null" &&
         etr::detail::is_open_as(destination(name), STDOUT_FILENO);
}

etr::OutputOptions output_options(const Command& command, const std::string& name) {
  const std::string own = etr::output_format(name);
  const bool given =
      !etr::detail::is_output_format(own) || (own == "res" && command.output_format == "airss");
  return {command.cells, given && !command.output_format.empty() ? command.output_format : own};
}

/// Writes either the streams or the files, and returns how many. One that fails does not stop the
/// rest.
template <int Dim>
int write_each(const Command& command, const etr::Report<Dim>& report, bool streams,
               std::vector<std::string>& warnings, std::vector<std::string>& failures) {
  int written = 0;
  for (const std::string& name : command.outputs) {
    if (is_stream(name) != streams) continue;
    try {
      const etr::OutputOptions options = output_options(command, name);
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
void deliver_all(const Command& command, const etr::Report<Dim>& report) {
  std::vector<std::string> failures;
  std::vector<std::string> warnings = report.result.warnings;
  for (const bool streams : {false, true}) write_each(command, report, streams, warnings, failures);
  std::ranges::for_each(warnings, warn);
  const bool taken =
      command.trace == "-" || std::ranges::any_of(command.outputs, is_standard_output);
  std::ostream& table = taken ? std::cerr : std::cout;
  etr::write_table(table, report);
  if (!table.flush() && failures.empty())
    failures.emplace_back("the table could not be written to standard output");
  if (!failures.empty()) throw std::runtime_error(etr::detail::joined_by(failures, "; "));
}

template <int Dim>
void write_files(const Command& command, const etr::Report<Dim>& report) {
  if (report.result.found.empty()) return;
  std::vector<std::string> left_to_the_whole_list;
  std::vector<std::string> failures;
  const int written = write_each(command, report, false, left_to_the_whole_list, failures);
  std::ranges::for_each(failures, warn);
  if (written > 0)
    note(command, text("the files hold the ", report.result.found.size(),
                       " best for now; all follow if there is time"));
}

void check_formats(const Command& command, int dimension, bool has_atoms, bool has_energies) {
  bool used = command.output_format.empty();
  for (const std::string& name : command.outputs) {
    const std::string format = output_options(command, name).format;
    require(!is_stream(name) || etr::detail::is_output_format(format), name,
            ": this output needs a format, as in --output-format json");
    etr::detail::check_format(name, format, dimension, has_atoms, has_energies);
    require(format != "cert" || !has_atoms, name, ": a certificate is for polygons and polyhedra");
    used = used || format == command.output_format;
  }
  require(used, "--output-format ", command.output_format,
          " is for no output: add --output -, or a name whose extension gives no other format");
}

void report_match(const Command& command, const FormMatch& match) {
  if (!match.place) return warn("no crystal of the list matches " + match.source);
  note(command, text(match.source, " is matched at rank ", *match.place + 1, ", with an RMSD15 of ",
                     etr::detail::decimal(match.rmsd, 2), " angstrom"));
}

}  // namespace

void refuse_search_options(const Command& command, const char* reason,
                           const std::vector<std::string>& allowed) {
  for (const std::string& option : command.search_options)
    require(std::ranges::count(allowed, option) > 0, option, " is for a search, but ", reason);
}

void check_outputs(const Command& command, int dimension, bool has_atoms, bool has_energies) {
  check_formats(command, dimension, has_atoms, has_energies);
  check_paths(command);
}

void check_certificates(const Command& command, const AnySubjects& subjects) {
  const auto check = [](const auto* shapes) {
    for (std::size_t k = 0; shapes != nullptr && k < shapes->size(); ++k)
      etr::check_certifiable((*shapes)[k].shape);
  };
  for (const std::string& name : command.outputs) {
    if (output_options(command, name).format != "cert") continue;
    etr::detail::naming(name, [&] {
      check(std::get_if<Subjects<2>>(&subjects));
      check(std::get_if<Subjects<3>>(&subjects));
    });
  }
}

void check_paths(const Command& command) {
  std::vector<std::string> inputs = command.compare;
  inputs.insert(inputs.end(), {command.pattern_file, command.polish_file});
  for (const Input& input : command.inputs) inputs.push_back(input.word);
  std::vector<std::string> paths = command.outputs;
  for (const std::string& path : {command.checkpoint, command.trace, command.conformer_path()}) {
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

void deliver(const Command& command, etr::Report<2> report) {
  annotate(command, report);
  deliver_all(command, report);
}

void deliver(const Command& command, etr::Report<3> report) {
  for (const FormMatch& match : annotate(command, report)) report_match(command, match);
  deliver_all(command, report);
  if (const std::string key = etr::detail::torsion_key(report); !key.empty()) note(command, key);
  if (const std::string words = etr::detail::fit_summary(report.result.found[0]); !words.empty())
    note(command, "rank 1: " + words);
}

void write_for_now(const Command& command, const etr::Report<2>& report) {
  write_files(command, report);
}
void write_for_now(const Command& command, const etr::Report<3>& report) {
  write_files(command, report);
}

bool writes_to_stream(const Command& command) {
  return is_stream(command.trace) || std::ranges::any_of(command.outputs, is_stream);
}

void convert(const Command& command) {
  if (command.work == Work::match) {
    refuse_search_options(command, "the crystals of a result file are only ranked",
                          {"--keep", "--window", "--duplicate-tolerance"});
  } else {
    refuse_search_options(command, "a result file is only verified and written again",
                          {"--keep", "--window", "--duplicate-tolerance"});
  }
  std::visit(
      [&]<int Dim>(const etr::Report<Dim>& report) {
        check_outputs(command, Dim, report.has_atoms(), report.is_relaxed());
        check_comparison(
            command, Dim,
            report.has_atoms() ? etr::molecules_of(report) : std::vector<etr::Molecule>());
        const std::size_t count = report.result.found.size();
        note(command, report.has_crystals()
                          ? text(command.inputs.size() > 1 ? "merged to " : "read ", count,
                                 report.is_fitted() ? " fitted" : " relaxed", " crystals")
                          : text("verified: ", count, " packings, none overlapping"));
        deliver(command, report);
      },
      trimmed_result(command));
}

void check_given(const Command& command) {
  if (has_result(command)) {
    refuse_search_options(command, "only the crystals of a result file are relaxed",
                          {"--charge", "--duplicate-tolerance", "--window"});
  } else {
    refuse_search_options(command, "--as-given only relaxes the file's crystals",
                          {"--charge", "--split", "--duplicate-tolerance", "--window"});
  }
}

}  // namespace etr_pack
