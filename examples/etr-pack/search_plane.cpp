#include "dense_search.hpp"

bool etr_pack::search(const Request& request, const Subjects<2>& subjects, const Team& team,
                      const std::atomic<bool>& interrupted) {
  return search_dense(request, subjects, team, interrupted);
}
