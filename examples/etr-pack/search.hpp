// The searches, behind an interface. They are all that needs the processor's widest instructions,
// so the Python package builds them once for each kind of processor, and the rest only once.
#pragma once

#include <filesystem>
#include <memory>

#include "crystals.hpp"
#include "search_entry.hpp"
#include "subject.hpp"
#include "team.hpp"

namespace etr_pack {

using AnyReport = std::variant<etr::Report<2>, etr::Report<3>>;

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

struct Searches {
  std::unique_ptr<Search> (*start)(const Request&, const AnySubjects&, const Team&, const Watch&);
  etr::Report<3> (*relax)(const Request&, const GivenCrystals&);
};

}  // namespace etr_pack
