// etr-pack: the densest packings of shapes, and the crystals of molecules, from the command line.
#include <csignal>
#include <iostream>

#include "messages.hpp"
#include "outputs.hpp"
#include "search.hpp"
#include "sources.hpp"
#include "subject.hpp"

namespace etr_pack {
namespace {

constexpr int failure = 1;
constexpr int bad_input = 2;

std::atomic<bool> interrupted = false;  // global, for the handler

/// The first Ctrl-C ends the search and keeps what it found. A second ends the program.
void interrupt(int signal) {
  if (interrupted.exchange(true) && signal == SIGINT) std::_Exit(failure);
}

int run(const std::vector<std::string>& arguments, const Team& team) {
  const bool leads = team.rank() == 0;
  std::optional<Request> request;
  std::optional<AnySubjects> subjects;
  team.together([&] {
    std::string answer;
    request = parse_arguments(arguments, answer);
    if (leads) std::cout << answer;
    if (!request) return;
    require(request->alone || team.size() > 1 || tasks_launched() < 2, "this is one of ",
            tasks_launched(),
            " tasks that would each run the whole search and write the same files, because ",
            Team::why_alone, "; if each has files of its own, add --alone");
    if (leads) request->standard_input = read_standard_input(*request);
  });
  if (!request) return 0;
  request->standard_input = team.from_leader(request->standard_input);
  team.together([&] {
    if (request->as_given || has_result_file(*request)) {
      if (leads) request->relax ? relax_given(*request, team) : convert(*request);
      return;
    }
    std::vector<std::string> warnings;
    subjects = load_subjects(*request, warnings);
    if (leads) std::ranges::for_each(warnings, warn);
  });
  if (!subjects) return 0;
  // A reader that closes its pipe must not cost the files.
  if (writes_to_stream(*request)) static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  for (const int signal : {SIGINT, SIGTERM}) static_cast<void>(std::signal(signal, interrupt));
  const auto carry_out = [&, &asked = *request](const auto& own) {
    return search(asked, own, team, interrupted);
  };
  if (!std::visit(carry_out, *subjects))
    throw std::runtime_error("interrupted; what was found so far has been written");
  return 0;
}

}  // namespace
}  // namespace etr_pack

int main(int count, char** words) {
  const etr_pack::Team team;
  try {
    return etr_pack::run({words + 1, words + count}, team);
  } catch (const std::exception& error) {
    if (team.rank() == 0) std::cerr << "etr-pack: " << etr::printable(error.what()) << '\n';
    const bool misuse = dynamic_cast<const std::invalid_argument*>(&error) != nullptr;
    return misuse ? etr_pack::bad_input : etr_pack::failure;
  }
}
