#include <chrono>

#include <etr/io/files.hpp>

#include "requests/flexible.hpp"
#include "requests/session.hpp"
#include "requests/sources.hpp"

namespace etr_pack {
namespace {

std::unique_ptr<Search> resumed(const Request& request, const AnySubjects& subjects,
                                const Team& team, const Watch& watch) {
  std::unique_ptr<Search> search;
  team.together([&] {
    search = start_search(request, subjects, team, watch);
    if (team.rank() != 0 || request.checkpoint.empty()) return;
    require(!etr::detail::is_stream(destination(request.checkpoint)), request.checkpoint,
            ": a checkpoint is read again, so it must be an ordinary file");
    const etr::Replacement trial(request.checkpoint);
    if (std::filesystem::exists(request.checkpoint)) search->load(request.checkpoint);
  });
  if (team.size() > 1) {
    const std::string state = team.from_leader(search->state());
    team.together([&] { search->restore(state); });
  }
  return search;
}

/// A checkpoint that does not fit today's shapes may fit those of the release that began it.
std::unique_ptr<Search> resumed_as_begun(const Request& request, const Problem& problem,
                                         const Team& team, const Watch& watch) {
  if (request.flexible) {
    const auto& components = std::get<std::vector<etr::Component>>(problem.subjects);
    return resumed(request, flexible_components(request, components, team, watch), team, watch);
  }
  try {
    return resumed(request, problem.subjects, team, watch);
  } catch (const std::invalid_argument&) {
    if (request.checkpoint.empty()) throw;
    for (const AnySubjects& earlier : as_earlier_releases(request, problem)) {
      try {
        std::unique_ptr<Search> search = resumed(request, earlier, team, watch);
        if (team.rank() == 0 && request.has_energy())
          watch.warn(
              "the checkpoint was begun with another reading of the molecules' bonds, hydrogens, "
              "charges or energies, and goes on so; start anew");
        if (team.rank() == 0 && !request.has_energy() && problem.molecules().empty())
          watch.warn(
              "the checkpoint was begun with an earlier reading of the shapes, such as a mesh's "
              "hull, and goes on so");
        return search;
      } catch (const std::invalid_argument&) {
        continue;
      }
    }
    throw;
  }
}

}  // namespace

std::unique_ptr<Search> run_session(const Request& request, const Problem& problem,
                                    const Team& team, const Watch& watch) {
  using Clock = std::chrono::steady_clock;
  std::unique_ptr<Search> search = resumed_as_begun(request, problem, team, watch);
  for (Clock::time_point next_save; !search->done();) {
    search->advance();
    // Saving takes at most a twentieth of the time. A failure must not cost the search.
    const Clock::time_point start = Clock::now();
    if (team.rank() != 0 || request.checkpoint.empty() || (start < next_save && !search->done()))
      continue;
    try {
      etr::replace_file(request.checkpoint, [&](std::ostream& file) { file << search->state(); });
      next_save = start + 20 * (Clock::now() - start);
    } catch (const std::exception& error) {
      watch.warn(error.what());
      next_save = start + std::chrono::minutes(1);
    }
  }
  return search;
}

}  // namespace etr_pack
