#include "session.hpp"

bool etr_pack::search(const Request& request, const etr::Subject<3>& subject, const Team& team,
                      const std::atomic<bool>& interrupted) {
  return Session<3>(request, subject, team, interrupted).run();
}
