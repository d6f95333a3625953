// One of the library's sweeps as a Search.
#pragma once

#include <etr/io/state.hpp>

#include "requests/backends.hpp"
#include "requests/search.hpp"

namespace etr_pack {

template <etr::Resumable Sweep>
class SweepSearch final : public Search {
 public:
  using Result = decltype(std::declval<Sweep>().result());

  SweepSearch(Sweep sweep, AnyBackend backend, std::function<void(const Sweep&)> show,
              std::function<AnyReport(const Result&)> report_of)
      : sweep_(std::move(sweep)),
        backend_(std::move(backend)),
        show_(std::move(show)),
        report_of_(std::move(report_of)) {}

  [[nodiscard]] bool done() const override { return sweep_.done(); }

  void advance() override {
    show_(sweep_);
    std::visit(
        [&](auto& backend) {
          if constexpr (requires { sweep_.advance(backend); }) {
            sweep_.advance(backend);
          } else {
            refuse("this back end cannot carry out such a search");
          }
        },
        backend_);
  }

  [[nodiscard]] std::string state() const override { return etr::state_of(sweep_); }
  void restore(std::string_view state) override { etr::restore(sweep_, state); }
  void load(const std::filesystem::path& path) override { etr::load(sweep_, path); }

  [[nodiscard]] AnyReport report() const override { return report_of_(sweep_.result()); }

  [[nodiscard]] std::optional<AnyReport> short_report(std::size_t most) const override {
    const std::optional<Result> brief = sweep_.short_result(most);
    return brief ? std::optional(report_of_(*brief)) : std::nullopt;
  }

 private:
  Sweep sweep_;
  AnyBackend backend_;
  std::function<void(const Sweep&)> show_;
  std::function<AnyReport(const Result&)> report_of_;
};

}  // namespace etr_pack
