#include "session.hpp"

bool etr_pack::search(const Request& request, const Subjects<2>& subjects, const Team& team,
                      const std::atomic<bool>& interrupted) {
  return Session<2>(request, subjects, team, interrupted).run();
}
