// Carries out a request. Each dimension has a translation unit, so that they compile side by side.
#pragma once

#include <atomic>

#include "request.hpp"
#include "subject.hpp"
#include "team.hpp"

namespace etr_pack {

/// Returns false if `interrupted` was set before the search ended. What was found is written
/// anyway.
bool search(const Request& request, const Subjects<2>& subjects, const Team& team,
            const std::atomic<bool>& interrupted);
bool search(const Request& request, const Subjects<3>& subjects, const Team& team,
            const std::atomic<bool>& interrupted);
bool search(const Request& request, const std::vector<etr::Component>& components, const Team& team,
            const std::atomic<bool>& interrupted);

/// For --relax with a result file, and for --as-given.
void relax_given(const Request& request, const Team& team);

}  // namespace etr_pack
