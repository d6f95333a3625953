#include <atomic>
#include <csignal>
#include <iostream>

#include <etr/io/files.hpp>
#include <etr/io/trace.hpp>

#include "command/command.hpp"
#include "command/messages.hpp"
#include "command/outputs.hpp"
#include "command/progress_bar.hpp"
#include "command/simulate.hpp"
#include "requests/patterns.hpp"
#include "requests/session.hpp"
#include "requests/sources.hpp"

namespace etr_pack {
namespace {

constexpr int failure = 1;
constexpr int bad_input = 2;

std::atomic<bool> interrupted = false;  // global, for the handler

/// The first Ctrl-C ends the search and keeps what it found. A second ends the program.
void interrupt(int signal) {
  if (interrupted.exchange(true) && signal == SIGINT) std::_Exit(failure);
}

/// Refuses now what could not be delivered later.
void prepare(const Command& command, int dimension, const std::vector<etr::Molecule>& molecules,
             const Team& team) {
  if (team.rank() == 0) check_outputs(command, dimension, !molecules.empty(), command.has_energy());
  check_comparison(command, dimension, molecules);
  const auto has_own = [](const etr::Molecule& own) { return !own.partial_charges.empty(); };
  if (team.rank() == 0 && command.has_energy() && !command.ignore_charges &&
      std::ranges::any_of(molecules, has_own))
    note(command,
         "the file's own partial charges are used; --ignore-charges takes the built-in ones");
}

void relax_given(const Command& command, const Team& team) {
  check_given(command);
  const GivenCrystals given = given_crystals(command);
  prepare(command, 3, given.molecules, team);
  const ProgressBar bar(!command.quiet && command.flexible);
  const etr::Report<3> report = relaxed_report(
      command, given,
      {{}, [&](double share, const std::string& work) { bar.show(share, work); }, warn});
  bar.clear();
  deliver(command, report);
  if (report.result.found.size() < given.crystals.size())
    note(command, text(given.crystals.size(), " crystals relaxed to ", report.result.found.size(),
                       " distinct ones"));
}

template <int Dim>
void conclude(const Command& command, const etr::Report<Dim>& report) {
  const etr::PackResult<Dim>& result = report.result;
  if (command.target && result.stop != etr::PackStop::interrupted &&
      result.stop != etr::PackStop::target)
    warn("the target density was not reached");
  etr::Index runs = 0;
  etr::Index dropped = 0;
  for (const etr::GroupReport& group : result.groups) {
    runs += group.runs;
    dropped += group.dropped;
  }
  if (command.has_energy()) {
    note(command, text(runs, " relaxations, of which ", dropped,
                       " collapsed or reached no minimum, and were dropped"));
  } else if (command.work == Work::solve) {
    note(command, text("the search made ", runs, " walks"));
  } else if (Dim == 3 && report.has_atoms()) {
    note(command,
         "density says little about which crystal forms; --relax ranks them by lattice energy");
  }
}

/// False if the search was interrupted.
bool deliver_found(const Command& command, const Search& search) {
  // A launcher may kill this process within a second of its signal, so short lists go first.
  for (const std::size_t most : {1, 10}) {
    if (const auto brief = interrupted ? search.short_report(most) : std::nullopt)
      std::visit([&](const auto& report) { write_for_now(command, report); }, *brief);
  }
  return std::visit(
      [&](const auto& report) {
        deliver(command, report);
        conclude(command, report);
        return report.result.stop != etr::PackStop::interrupted;
      },
      search.report());
}

/// Only the first rank writes files.
void carry_out(const Command& command, const Problem& problem, const Team& team) {
  const bool leads = team.rank() == 0;
  // A reader that closes its pipe must not cost the files.
  if (writes_to_stream(command)) static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  for (const int signal : {SIGINT, SIGTERM}) static_cast<void>(std::signal(signal, interrupt));
  const ProgressBar bar(leads && !command.quiet);
  Watch watch{[] { return interrupted.load(); },
              [&](double share, const std::string& best) { bar.show(share, best); }, warn};
  std::unique_ptr<etr::Replacement> trace;
  team.together([&] {
    prepare(command, problem.dimension(), problem.molecules(), team);
    check_certificates(command, problem.subjects);
    if (!leads || command.trace.empty()) return;
    trace = std::make_unique<etr::Replacement>(destination(command.trace));
    watch.trace = etr::csv_trace(trace->stream());
  });
  const std::unique_ptr<Search> search = run_session(command, problem, team, watch);
  bar.clear();
  bool whole = true;
  team.together([&] {
    if (leads) whole = deliver_found(command, *search);
    // A resumed search may have traced nothing. A pipe has no position.
    if (trace && trace->stream().tellp() != 0) trace->commit();
  });
  if (!whole) throw std::runtime_error("interrupted; what was found so far has been written");
}

void run(const Parser& parse, const Team& team) {
  const bool leads = team.rank() == 0;
  std::optional<Command> command;
  std::optional<Problem> problem;
  team.together([&] {
    std::string answer;
    const std::optional<Words> words = parse(answer);
    if (leads) std::cout << answer;
    if (!words) return;
    command = command_of(*words);
    require(command->alone || team.size() > 1 || tasks_launched() < 2, "this is one of ",
            tasks_launched(),
            " tasks that would each run the whole search and write the same files, because ",
            Team::why_alone, "; if each has files of its own, add --alone");
    if (leads) command->standard_input = read_standard_input(*command);
  });
  if (!command) return;
  command->standard_input = team.from_leader(command->standard_input);
  team.together([&] {
    if (command->work == Work::simulate) return leads ? simulate(*command) : void();
    std::vector<std::string> warnings;
    load_pattern(*command, warnings);
    if (command->work != Work::relax && !has_result(*command))
      problem = load_problem(*command, warnings);
    if (!leads) return;
    std::ranges::for_each(warnings, warn);
    if (!problem) command->has_energy() ? relax_given(*command, team) : convert(*command);
  });
  if (problem) carry_out(*command, *problem, team);
}

}  // namespace

int run_command(const Parser& parse) {
  const Team team;
  try {
    run(parse, team);
    return 0;
  } catch (const std::exception& error) {
    if (team.rank() == 0) std::cerr << "etr-pack: " << etr::printable(error.what()) << '\n';
    const bool misuse = dynamic_cast<const std::invalid_argument*>(&error) != nullptr;
    return misuse ? bad_input : failure;
  }
}

}  // namespace etr_pack
