#include "session.hpp"

bool etr_pack::search(const Request& request, const Subjects<3>& subjects, const Team& team,
                      const std::atomic<bool>& interrupted) {
  return Session<3>(request, subjects, team, interrupted).run();
}
