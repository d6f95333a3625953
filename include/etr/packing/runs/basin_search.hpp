// The optimiser of one run, set up for packing.
#pragma once

#include <memory>

#include "etr/packing/options.hpp"
#include "etr/search/domain.hpp"

#ifdef ETR_DEFINE_OPTIMIZER
#include "etr/packing/runs/kernel_sampler.hpp"
#include "etr/search/optimizer.hpp"
#include "etr/search/paper_method.hpp"
#endif

namespace etr::detail {

/// Maximises the density, by any method.
class BasinSearch {
 public:
  BasinSearch() = default;
  BasinSearch(const BasinSearch&) = delete;
  BasinSearch(BasinSearch&&) = delete;
  BasinSearch& operator=(const BasinSearch&) = delete;
  BasinSearch& operator=(BasinSearch&&) = delete;
  virtual ~BasinSearch() = default;

  [[nodiscard]] virtual bool done() const = 0;
  virtual const Eigen::MatrixXd& ask() = 0;
  virtual void tell(const Eigen::VectorXd& densities, const Eigen::MatrixXd& overlaps) = 0;
  [[nodiscard]] virtual Result result() const = 0;
  /// How many of the next batch's best values matter, if not all do.
  [[nodiscard]] virtual std::optional<Index> selected() const = 0;
};

/// `settings` gives the seed, the threads and any observer.
ETR_API std::unique_ptr<BasinSearch> basin_search(const Domain& domain, const PackOptions& options,
                                                  Options settings);

#ifdef ETR_DEFINE_OPTIMIZER

/// With the polish to finish each run, the search has only to pick a basin.
struct SearchPlan {
  static constexpr int least_quantile = 4;

  Index population;
  Index torus_iterations;
  std::optional<Index> chart_iterations;  // unset to run until converged
  double radius;

  static SearchPlan of(const PackOptions& options) {
    if (!options.polish) return {32, 6, std::nullopt, 1};
    if (options.objective == PackingObjective::cell_volume) return {64, 20, 40, 1};
    return {16, 3, 0, 1.5};
  }

  [[nodiscard]] std::optional<Index> selected_in(Index iteration) const {
    if (iteration >= torus_iterations) return std::nullopt;
    const bool last = chart_iterations == 0 && iteration + 1 == torus_iterations;
    return last ? 1 : population / least_quantile;
  }
};

template <SearchMethod M>
class BasinSearchBy final : public BasinSearch {
 public:
  BasinSearchBy(const Domain& domain, Options settings, M method, std::optional<SearchPlan> plan)
      : plan_(plan), optimizer_(domain, std::move(settings), std::move(method), Goal::maximize) {}

  [[nodiscard]] bool done() const override { return optimizer_.done(); }
  const Eigen::MatrixXd& ask() override { return optimizer_.ask(); }
  [[nodiscard]] Result result() const override { return optimizer_.result(); }

  void tell(const Eigen::VectorXd& densities, const Eigen::MatrixXd& overlaps) override {
    optimizer_.tell(densities, overlaps);
    ++iteration_;
  }

  [[nodiscard]] std::optional<Index> selected() const override {
    return plan_ ? plan_->selected_in(iteration_) : std::nullopt;
  }

 private:
  std::optional<SearchPlan> plan_;  // the paper's method has none
  Optimizer<M> optimizer_;
  Index iteration_ = 0;
};

ETR_API std::unique_ptr<BasinSearch> basin_search(const Domain& domain, const PackOptions& options,
                                                  Options settings) {
  settings.restarts = 0;
  const auto by = [&]<SearchMethod M>(M method, std::optional<SearchPlan> plan) {
    method.remembers = false;  // only a batch's best densities are exact
    return std::make_unique<BasinSearchBy<M>>(domain, std::move(settings), std::move(method), plan);
  };
  if (options.paper)
    return by(paper_method_with<TorusSearch<KernelSampler, MomentumStep>>(*options.paper), {});

  const SearchPlan plan = SearchPlan::of(options);
  settings.population = plan.population;
  settings.tolerance = 1e-12;
  if (plan.chart_iterations)
    settings.max_evaluations = plan.population * (plan.torus_iterations + *plan.chart_iterations);
  const TorusSettings torus{
      .model = Model::independent, .concentration = 1, .iterations = plan.torus_iterations};
  const AdaptiveQuantile selection{.q = 6, .least = SearchPlan::least_quantile};
  // The polish is the descent here.
  using ByRanks = Method<TorusSearch<>, ChartRefinement, RelaxedRanking, NoDescent, NoPenalty>;
  return by(ByRanks{TorusSearch<>(torus, {}, {plan.radius}, selection)}, plan);
}

#endif

}  // namespace etr::detail
