// The run under way: its stage, the points that this draws, and what it learns from them.
#pragma once

#include "etr/search/method.hpp"
#include "etr/search/options.hpp"
#include "etr/search/run/allowance.hpp"
#include "etr/search/run/iteration.hpp"
#include "etr/search/run/phase.hpp"
#include "etr/search/run/regions.hpp"

namespace etr::detail {

template <SearchMethod M>
class Run {
 public:
  Domain domain;  // with some variables held, or their first range moved
  M method;
  Phase phase = Phase::guessing;
  Phase waiting = Phase::between_runs;  // for the end of a descent
  /// Changes whenever earlier points cease to be of use to the stage under way.
  Index epoch = 0;
  Index population = 0;
  bool penalised = true;  // half of the runs are, since each way fails on some problems
  Pace pace{};            // of the latest evolution, with nothing planned before the first
  Index evolution_epoch = 0;
  bool closing = false;  // the stages that close an evolution are yet to end
  Allowance allowance;   // of the latest descent, or closing stage
  Score paused;          // at which a descent was cut short
  Score settled;         // at which one converged
  Index learnt_at = 0;   // the evaluations after the last iteration

  Run(Domain whole, M fresh) : domain(std::move(whole)), method(std::move(fresh)) {}

  [[nodiscard]] bool has_evolution() const { return pace.planned > 0; }

  /// What the stage under way has to beat. One that closes an evolution must also beat the stages
  /// before it.
  [[nodiscard]] Score record(Score of_earlier_runs) const {
    return closing && waiting == Phase::between_runs
               ? std::min(of_earlier_runs, allowance.at_start())
               : of_earlier_runs;
  }

  /// Whether a worker that finds nothing else to do gets a point of the evolution.
  [[nodiscard]] bool breeds() const {
    return has_evolution() &&
           (phase == Phase::evolving || phase == Phase::descending || phase == Phase::guessing);
  }

  [[nodiscard]] Eigen::VectorXd point_at(const Eigen::VectorXd& unit) const {
    Eigen::MatrixXd point;
    domain.from_unit(unit.transpose(), point);
    return point.row(0);
  }

  [[nodiscard]] bool has_converged() const {
    if constexpr (requires { method.descent.converged(); }) return method.descent.converged();
    return false;
  }

  [[nodiscard]] bool is_smooth() const {
    if constexpr (requires { method.descent.is_smooth(); }) return method.descent.is_smooth();
    return false;
  }

  /// The evolution stays, since its points fill the batches of later descents.
  void renew(const M& fresh, Domain next) {
    M last = std::exchange(method, fresh);
    method.evolution = std::move(last.evolution);
    if constexpr (requires { method.descent.inherit(last.descent); })
      method.descent.inherit(last.descent);
    domain = std::move(next);
    paused = settled = {};
  }

  void enter(Phase next) {
    phase = next;
    ++epoch;
  }

  void begin(const Region& region) {
    population = region.population;
    enter(region.centre.size() == 0 ? Phase::exploring : Phase::refining);
    if (phase == Phase::exploring) return method.explore.start(region);
    method.refine.start(region);
    if constexpr (requires { method.refine.idle(); }) {
      if (method.refine.idle()) enter(Phase::between_runs);
    }
  }

  void evolve(const Region& region, Pace planned) {
    method.evolution.start(region);
    pace = planned;
    enter(Phase::evolving);
    evolution_epoch = epoch;
    closing = true;
  }

  /// `then` is the phase that waits for its end.
  void descend(const Region& region, Phase then, const Allowance& allowed) {
    method.descent.start(region);
    waiting = then;
    descend_further(allowed);
  }

  void descend_further(const Allowance& allowed) {
    allowance = allowed;
    enter(Phase::descending);
  }

  /// With a batch above 0, an evolution draws so many points.
  void draw(const RandomStream& stream, Index evaluations, Index batch, Iteration& into,
            int threads) {
    Eigen::MatrixXd& unit = into.unit;
    if (phase == Phase::evolving) return breed(stream, batch, into);
    unit.resize(std::max<Index>(population, 1), domain.free_size());
    if (phase == Phase::exploring) method.explore.sample(stream.split(0), unit, threads);
    if (phase == Phase::refining) method.refine.sample(stream.split(0), unit, threads);
    if (phase == Phase::descending) method.descent.probe(unit);
    probes_ = unit.rows();
    if (phase == Phase::scouting) {
      const RandomStream random = stream.split(3).split(evaluations);
      for (Index k = 0; double& x : entries(unit)) x = random.uniform(k++);
    }
    domain.from_unit(unit, into.points);
  }

  /// So many points, or for 0 as many as suit the evolution.
  void breed(const RandomStream& stream, Index count, Iteration& into) {
    into.unit.resize(count, domain.free_size());
    method.evolution.breed(stream.split(0), pace, into.unit);
    domain.from_unit(into.unit, into.points);
  }

  /// Adds points of the evolution to a descent's, up to a multiple of the batch.
  void fill_up(const RandomStream& stream, Index batch, Iteration& iteration) {
    if (batch == 0 || probes_ % batch == 0 || !has_evolution()) return;
    Iteration bred;
    breed(stream, batch - probes_ % batch, bred);
    iteration.unit.conservativeResize(probes_ + bred.unit.rows(), Eigen::NoChange);
    iteration.unit.middleRows(probes_, bred.unit.rows()) = bred.unit;
    domain.from_unit(iteration.unit, iteration.points);
  }

  /// Whether the stage under way can learn from other points than its last, if it drew them.
  [[nodiscard]] bool adopts() const {
    if (phase == Phase::exploring)
      return requires(M own, Eigen::MatrixXd unit) { own.explore.adopt(unit); };
    if (phase == Phase::refining)
      return requires(M own, Eigen::MatrixXd unit) { own.refine.adopt(unit); };
    return phase != Phase::guessing && phase != Phase::descending;
  }

  void adopt(const Eigen::MatrixXd& unit) {
    const auto offer = [&](auto& stage) {
      if constexpr (requires { stage.adopt(unit); }) stage.adopt(unit);
    };
    if (phase == Phase::exploring) offer(method.explore);
    if (phase == Phase::refining) offer(method.refine);
  }

  /// With a penalty the order says little of feasibility, so the scores go by their own.
  Generation ranked(const Iteration& told, Score record, const Eigen::VectorXd& run_best,
                    const RandomStream& stream) {
    method.ranking.rank(told.values, told.constraints, order_);
    const Generation generation{told.unit,
                                order_,
                                told.score(order_.front()),
                                told.score(order_[order_.size() / 2]),
                                told.score(order_.back()),
                                record,
                                run_best,
                                stream.split(1)};
    if constexpr (!std::same_as<decltype(method.penalty), NoPenalty>) {
      if (penalised && told.constraints.cols() > 0)
        FeasibilityRanking::rank(
            method.penalty.merit(told.values, told.constraints, told.unit.cols()), {}, order_);
    }
    return generation;
  }

  /// Returns whether the evolution goes on.
  bool learn_bred(const Iteration& told) {
    return method.evolution.update({told.unit, told.values, told.constraints, {}}, pace) &&
           pace.spent < pace.planned;
  }

  /// Returns whether the descent goes on.
  bool learn_probed(const Iteration& told, Score record) {
    const Index count = told.unit.rows();
    if (probes_ == 0 || probes_ == count)
      return method.descent.update({told.unit, told.values, told.constraints, record});
    learn_bred(told.part(probes_, count - probes_));
    const Iteration own = told.part(0, probes_);
    return method.descent.update({own.unit, own.values, own.constraints, record});
  }

  /// What an observer sees of an iteration that the stage under way has learnt from.
  Progress progress(const Iteration& told, Result best, double sign, const Domain& whole) {
    const Snapshot state = snapshot(told);
    return {std::move(best),        sign * told.values[order_.front()],
            sign * told.mean(),     phase != Phase::exploring,
            state.quantile,         state.radius,
            point_at(state.centre), over_all_variables(state.distribution, domain, whole)};
  }

  void serialize_since_version_3(Archive auto& archive) {
    if (format_version(archive) > 2)
      return archive(pace, evolution_epoch, closing, allowance, paused, settled, learnt_at,
                     probes_);
    pace = {};
    allowance = {};
    closing = false;
    evolution_epoch = learnt_at = probes_ = 0;
    if (phase != Phase::descending) waiting = Phase::between_runs;
  }

 private:
  Snapshot snapshot(const Iteration& told) {
    if (phase == Phase::exploring) return method.explore.snapshot();
    if (phase == Phase::refining) return method.refine.snapshot();
    FeasibilityRanking::rank(told.values, told.constraints, order_);
    Region region{{}, 0, 0, told.unit.row(order_[0]), Eigen::VectorXd::Zero(told.unit.cols())};
    if (phase == Phase::evolving) region = method.evolution.handover();
    CircularParameters circular{region.centre, region.spread};
    circular.mu *= two_pi;
    for (double& kappa : circular.kappa) kappa = 1 / std::pow(two_pi * kappa, 2);
    return {2, 0, region.centre, circular};
  }

  Index probes_ = 0;  // the rows of this iteration that are a descent's, or 0 for all
  std::vector<Index> order_;
};

}  // namespace etr::detail
