// etr-pack: the densest packings of shapes, and the crystals of molecules, from the command line.
#include <csignal>
#include <iostream>

#include "messages.hpp"
#include "outputs.hpp"
#include "search.hpp"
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
    if (request->as_given || std::ranges::any_of(request->shapes, is_result_file)) {
      if (leads) request->relax ? relax_given(*request, team) : convert(*request);
      return;
    }
    std::vector<std::string> warnings;
    subjects = load_subjects(*request, warnings);
    if (leads) std::ranges::for_each(warnings, warn);
  });
  if (!request || !subjects) return 0;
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
