// The optimiser of one run, set up for packing.
#pragma once

#include <variant>

#include "etr/packing/options.hpp"
#include "etr/search/optimizer.hpp"

namespace etr::detail {

/// With the polish to finish each run, the search has only to pick a basin.
struct SearchPlan {
  Index population;
  Index torus_iterations;
  std::optional<Index> chart_iterations;  // unset to run until converged
  double radius;
};

inline SearchPlan plan_search(const PackOptions& options) {
  if (!options.polish) return {32, 6, std::nullopt, 1};
  if (options.objective == PackingObjective::cell_volume) return {64, 20, 40, 1};
  return {16, 3, 0, 1.5};
}

class BasinSearch {
 public:
  BasinSearch(const Domain& domain, const PackOptions& options, const SearchPlan& plan,
              Options settings)
      : plan_(plan), optimizer_(make_optimizer(domain, options, plan, std::move(settings))) {}

  [[nodiscard]] bool done() const {
    return std::visit([](const auto& optimizer) { return optimizer.done(); }, optimizer_);
  }

  const Eigen::MatrixXd& ask() {
    return std::visit([](auto& optimizer) -> const Eigen::MatrixXd& { return optimizer.ask(); },
                      optimizer_);
  }

  void tell(const Eigen::VectorXd& densities, const Eigen::MatrixXd& overlaps) {
    std::visit([&](auto& optimizer) { optimizer.tell(densities, overlaps); }, optimizer_);
    ++iteration_;
  }

  [[nodiscard]] Result result() const {
    return std::visit([](const auto& optimizer) { return optimizer.result(); }, optimizer_);
  }

  /// How many of the next batch's best values matter, if not all do.
  [[nodiscard]] std::optional<Index> selected() const {
    if (optimizer_.index() != 0 || iteration_ >= plan_.torus_iterations) return std::nullopt;
    const bool last = plan_.chart_iterations == 0 && iteration_ + 1 == plan_.torus_iterations;
    return last ? 1 : plan_.population / least_quantile;
  }

 private:
  // The polish is the descent here.
  using ByRanks = Method<TorusSearch<>, ChartRefinement, RelaxedRanking, NoDescent, NoPenalty>;
  using Either = std::variant<Optimizer<ByRanks>, Optimizer<PaperMethod>>;
  static constexpr int least_quantile = 4;

  static Either make_optimizer(const Domain& domain, const PackOptions& options,
                               const SearchPlan& plan, Options settings) {
    settings.restarts = 0;
    if (options.paper) {
      return Either(std::in_place_index<1>, domain, std::move(settings),
                    paper_method(*options.paper), Goal::maximize);
    }
    settings.population = plan.population;
    settings.tolerance = 1e-12;
    if (plan.chart_iterations) {
      settings.max_evaluations = plan.population * (plan.torus_iterations + *plan.chart_iterations);
    }
    const TorusSettings torus{
        .model = Model::independent, .concentration = 1, .iterations = plan.torus_iterations};
    const AdaptiveQuantile selection{.q = 6, .least = least_quantile};
    return Either(std::in_place_index<0>, domain, std::move(settings),
                  ByRanks{TorusSearch<>(torus, {}, {plan.radius}, selection)}, Goal::maximize);
  }

  SearchPlan plan_;
  Either optimizer_;
  Index iteration_ = 0;
};

}  // namespace etr::detail
