// One search from start to end, with its checkpoints.
#pragma once

#include "requests/search.hpp"

namespace etr_pack {

/// Returns the search once it is done or interrupted. Only the first rank reads and writes the
/// checkpoint.
std::unique_ptr<Search> run_session(const Request& request, const Problem& problem,
                                    const Team& team, const Watch& watch);

}  // namespace etr_pack
