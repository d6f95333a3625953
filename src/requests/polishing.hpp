// Polishes the packings that a user brings, in one round.
#pragma once

#include <etr/io/given_packings.hpp>
#include <etr/packing/contacts.hpp>
#include <etr/packing/polish.hpp>

#include "requests/search.hpp"
#include "requests/sources.hpp"

namespace etr_pack {

template <int Dim>
class Polishing final : public Search {
 public:
  Polishing(const Request& request, const Subjects<Dim>& subjects)
      : report_{.subject = subjects[0],
                .result = {},
                .settings = {{"polish", "given"}},
                .others = {subjects.begin() + 1, subjects.end()}},
        threads_(request.threads.value_or(etr::detail::available_threads())) {
    std::vector<etr::Shape<Dim>> shapes;
    for (const etr::Subject<Dim>& subject : subjects) {
      shapes.push_back(subject.shape);
      mixture_.push_back({subject.shape});
    }
    const std::string& word = request.polish_file;
    const std::string bytes = request.polish_text.empty()
                                  ? read_source(request, word, etr::detail::largest_result)
                                  : request.polish_text;
    for (const etr::Packing<Dim>& packing : etr::parse_packings(source_name(word), bytes, shapes))
      report_.result.found.push_back({packing});
  }

  [[nodiscard]] bool done() const override { return done_; }

  void advance() override {
    std::vector<etr::Found<Dim>>& all = report_.result.found;
    etr::detail::parallel_for(std::ssize(all), threads_, [&](etr::Index k) {
      etr::Mixture<Dim> counted = mixture_;
      for (int shape = 0; etr::Kind<Dim> & kind : counted) {
        kind.count = std::ranges::count(etr::detail::kinds_of(all[k].packing), shape);
        require(kind.count > 0, "the packing has no body of shape ", shape);
        ++shape;
      }
      all[k].packing = etr::polish(counted, all[k].packing);
    });
    etr::detail::sort_by(all, [](const etr::Found<Dim>& own) { return -own.packing.density; });
    etr::detail::describe(mixture_, all, true, threads_);
    done_ = true;
  }

  /// Each process of a team has read the same packings, and there is nothing else to save.
  [[nodiscard]] std::string state() const override { return ""; }
  void restore(std::string_view /*state*/) override {}
  void load(const std::filesystem::path& /*path*/) override {
    refuse("a polish has no checkpoint");
  }

  [[nodiscard]] AnyReport report() const override { return report_; }
  [[nodiscard]] std::optional<AnyReport> short_report(std::size_t /*most*/) const override {
    return std::nullopt;
  }

 private:
  etr::Report<Dim> report_;
  etr::Mixture<Dim> mixture_;
  int threads_;
  bool done_ = false;
};

}  // namespace etr_pack
