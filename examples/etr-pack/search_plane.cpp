#include "dense_search.hpp"

namespace etr_pack {

std::unique_ptr<Search> plane_search(const Request& request, const Subjects<2>& subjects,
                                     const Team& team, const Watch& watch) {
  return dense_search(request, subjects, team, watch);
}

}  // namespace etr_pack
