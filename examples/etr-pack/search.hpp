// Carries out a request. Each dimension has a translation unit, so that they compile side by side.
#pragma once

#include <atomic>

#include <etr/molecule/shapes.hpp>

#include "request.hpp"
#include "team.hpp"

namespace etr_pack {

/// Returns false if `interrupted` was set before the search ended. What was found is written
/// anyway.
bool search(const Request& request, const etr::Subject<2>& subject, const Team& team,
            const std::atomic<bool>& interrupted);
bool search(const Request& request, const etr::Subject<3>& subject, const Team& team,
            const std::atomic<bool>& interrupted);

}  // namespace etr_pack
