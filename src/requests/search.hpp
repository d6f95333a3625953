// The searches, behind an interface.
#pragma once

#include <filesystem>
#include <memory>

#include "requests/crystals.hpp"
#include "requests/subject.hpp"
#include "requests/team.hpp"

namespace etr_pack {

using etr::AnyReport;

/// How a caller follows a search.
struct Watch {
  std::function<bool()> interrupted;
  std::function<void(double share, const std::string& best)> show;
  std::function<void(const std::string&)> warn;
  std::function<etr::Next(const etr::Progress&)> trace{};
};

/// A sweep of any kind, on the back end that was asked for.
class Search {
 public:
  Search() = default;
  Search(const Search&) = delete;
  Search(Search&&) = delete;
  Search& operator=(const Search&) = delete;
  Search& operator=(Search&&) = delete;
  virtual ~Search() = default;

  [[nodiscard]] virtual bool done() const = 0;
  /// Shows the progress, and makes one round.
  virtual void advance() = 0;

  [[nodiscard]] virtual std::string state() const = 0;
  virtual void restore(std::string_view state) = 0;
  virtual void load(const std::filesystem::path& path) = 0;

  [[nodiscard]] virtual AnyReport report() const = 0;
  /// With at most so many of each group. Empty if that would leave none out.
  [[nodiscard]] virtual std::optional<AnyReport> short_report(std::size_t most) const = 0;
};

std::unique_ptr<Search> start_search(const Request& request, const AnySubjects& subjects,
                                     const Team& team, const Watch& watch);

etr::Report<3> relaxed_report(const Request& request, const GivenCrystals& given,
                              const Watch& watch);

}  // namespace etr_pack
