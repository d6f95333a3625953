// The course of a search: which run is under way, what it asks for, and what follows it.
#pragma once

#include "etr/search/method.hpp"
#include "etr/search/run/guess.hpp"
#include "etr/search/run/incumbent.hpp"
#include "etr/search/run/iteration.hpp"
#include "etr/search/run/noise.hpp"
#include "etr/search/run/restarts.hpp"

namespace etr::detail {

enum class Phase : std::uint8_t {
  guessing,
  exploring,
  refining,
  between_runs,
  scouting,
  descending,
  measuring
};

template <SearchMethod M>
class Course {
 public:
  Incumbent seen;
  Noise noise;
  bool may_descend = true;  // a descent needs its own points back before it can go on

  Course(Domain domain, const Options& options, M method)
      : domain_(domain),
        run_domain_(std::move(domain)),
        fresh_(method),
        method_(std::move(method)),
        seed_(options.seed),
        guess_(domain_, options),
        noisy_(options.noisy),
        opens_(!options.population),
        enlarges_(opens_) {
    const Index n = domain_.free_size();
    whole_ =
        region_of(domain_, options.population.value_or(usual_population(n)), options.tolerance);
    if (guess_.point.size() == 0) begin(first_run(whole_));
  }

  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] Index usual_restarts() const {
    return noisy_ ? fresh_.restarts / 2 : fresh_.restarts;
  }
  [[nodiscard]] bool has_diverged() const {
    return !whole_.limits.empty() && seen.result.feasible &&
           detail::has_diverged(domain_, seen.result.x);
  }
  [[nodiscard]] Phase phase() const { return phase_; }
  [[nodiscard]] bool noisy() const { return noisy_; }

  /// Changes whenever earlier points cease to be of use to the stage under way.
  [[nodiscard]] Index epoch() const { return epoch_; }

  /// `left` is the number of evaluations that the limits still allow.
  void draw(Iteration& into, double left, int threads) {
    if (phase_ == Phase::between_runs) restart(left);
    if (phase_ == Phase::guessing) {
      into.points = guess_.point.transpose();
      into.unit = domain_.to_unit(guess_.point).transpose();
    } else if (phase_ == Phase::measuring) {
      noise.resampling.probe(may_descend ? std::max<Index>(population_, 64) : 2, into.points);
      into.unit.setZero(into.points.rows(), run_domain_.free_size());
    } else {
      sample(method_, stream(), into, threads);
    }
  }

  /// More points from the same distribution, which each `batch` makes differently.
  void draw_spare(Iteration& into, Index batch) {
    if (phase_ == Phase::measuring) return draw(into, 0, 1);
    const RandomStream random = stream().split(4).split(seen.result.evaluations).split(batch);
    if (phase_ == Phase::guessing) {
      // The stage that follows the guess is known already.
      Course ahead = *this;
      ahead.after_guess(domain_.to_unit(guess_.point));
      return ahead.sample(ahead.method_, random, into, 1);
    }
    M copy = method_;
    sample(copy, random, into, 1);
  }

  /// Whether the stage under way can learn from other points than its last, if it drew them.
  [[nodiscard]] bool adopts() const {
    if (phase_ == Phase::exploring)
      return requires(M method, Eigen::MatrixXd unit) { method.explore.adopt(unit); };
    if (phase_ == Phase::refining)
      return requires(M method, Eigen::MatrixXd unit) { method.refine.adopt(unit); };
    return phase_ != Phase::guessing;
  }

  void adopt(const Eigen::MatrixXd& unit) {
    const auto offer = [&](auto& stage) {
      if constexpr (requires { stage.adopt(unit); }) stage.adopt(unit);
    };
    if (phase_ == Phase::exploring) offer(method_.explore);
    if (phase_ == Phase::refining) offer(method_.refine);
  }

  /// Learns from a whole iteration. Returns what an observer should see of it, if that is wanted.
  std::optional<Progress> learn(const Iteration& told, const Options& options, double sign,
                                double left) {
    const Phase phase = phase_;
    if (phase == Phase::guessing) after_guess(told.unit.row(0));
    if (phase == Phase::scouting) after_scouting();
    if (phase == Phase::measuring) after_measuring(told, left);
    if (phase == Phase::guessing || phase == Phase::scouting || phase == Phase::measuring)
      return std::nullopt;
    if (phase == Phase::descending) return after_probes(told, options, sign);

    const Generation generation = ranked(told);
    const bool exploring = phase == Phase::exploring;
    const bool goes_on =
        exploring ? method_.explore.update(generation) : method_.refine.update(generation);
    ++seen.result.iterations;
    const bool cut = noisy_ && must_measure(told, generation, options, sign, left);
    std::optional<Progress> state;
    if (options.observer)
      state =
          progress(told, exploring ? method_.explore.snapshot() : method_.refine.snapshot(), sign);
    if (cut || (!goes_on && !exploring)) {
      end_run(left);
    } else if (!goes_on) {
      begin(method_.explore.handover(generation));
    } else if (std::exchange(opens_, false) && descends(whole_) && seen.run_point.size() > 0) {
      // The first run waits for a descent from its best point, which is all that a smooth bowl
      // needs.
      descend(guess_.around(domain_, whole_, seen.run_point), phase);
    }
    return state;
  }

  /// What the search would return now, but for why it stopped.
  [[nodiscard]] Result result(double sign) const {
    Result result = seen.result;
    if (noisy_) noise.describe(result, sign);
    return result;
  }

  /// Version 1 has the optimiser's own members between these two parts.
  void serialize_head(Archive auto& archive) {
    archive(seed_, guess_.share, run_domain_, whole_, method_, schedule_, seen, phase_,
            population_);
  }

  void serialize_tail(Archive auto& archive) {
    bool noisy = noisy_ && format_version(archive) > 1;
    if (format_version(archive) == 1) opens_ = penalised_ = false;
    if (format_version(archive) > 1)
      archive(noisy, opens_, enlarges_, penalised_, may_descend, guess_.point, guess_.spreads,
              waiting_, epoch_, noise);
    require(noisy == noisy_, "it was saved for an objective that is ",
            noisy ? "noisy" : "not noisy");
  }

 private:
  using Schedule = RestartSchedule;

  [[nodiscard]] Index usual_population(Index dimension) const {
    const auto n = static_cast<double>(std::max<Index>(dimension, 1));
    const Index usual =
        std::max(4 + static_cast<Index>(3 * std::log(n)),
                 static_cast<Index>(std::lround(fresh_.points_per_parameter * 2 * n * n)));
    return noisy_ ? 2 * usual : usual;
  }

  [[nodiscard]] RandomStream stream() const {
    return RandomStream(seed_).split(seen.result.iterations);
  }
  [[nodiscard]] bool descends(const Region& region) const {
    return may_descend && !noisy_ && fresh_.descent.suits(region);
  }

  void sample(M& method, const RandomStream& stream, Iteration& into, int threads) const {
    Eigen::MatrixXd& unit = into.unit;
    unit.resize(std::max<Index>(population_, 1), run_domain_.free_size());
    if (phase_ == Phase::exploring) method.explore.sample(stream.split(0), unit, threads);
    if (phase_ == Phase::refining) method.refine.sample(stream.split(0), unit, threads);
    if (phase_ == Phase::descending) method.descent.probe(unit);
    if (phase_ == Phase::scouting) {
      const RandomStream random = stream.split(3).split(seen.result.evaluations);
      for (Index k = 0; double& x : entries(unit)) x = random.uniform(k++);
    }
    run_domain_.from_unit(unit, into.points);
  }

  /// With a penalty the order says little of feasibility, so the scores go by their own.
  Generation ranked(const Iteration& told) {
    method_.ranking.rank(told.values, told.constraints, order_);
    const Generation generation{told.unit,
                                order_,
                                told.score(order_.front()),
                                told.score(order_[order_.size() / 2]),
                                told.score(order_.back()),
                                noisy_ ? Score{} : seen.before_run,
                                seen.run_point,
                                stream().split(1)};
    if constexpr (!std::same_as<decltype(method_.penalty), NoPenalty>) {
      if (penalised_ && told.constraints.cols() > 0)
        FeasibilityRanking::rank(
            method_.penalty.merit(told.values, told.constraints, told.unit.cols()), {}, order_);
    }
    return generation;
  }

  void enter(Phase phase) {
    phase_ = phase;
    ++epoch_;
  }

  void begin(const Region& region) {
    population_ = region.population;
    enter(region.centre.size() == 0 ? Phase::exploring : Phase::refining);
    if (phase_ == Phase::exploring) return method_.explore.start(region);
    method_.refine.start(region);
    if constexpr (requires { method_.refine.idle(); }) {
      if (method_.refine.idle()) enter(Phase::between_runs);
    }
  }

  /// `then` is the phase that waits for its end.
  void descend(const Region& region, Phase then) {
    method_.descent.start(region);
    waiting_ = then;
    enter(Phase::descending);
  }

  void after_guess(const Eigen::VectorXd& centre) {
    if (whole_.dimension() == 0) return enter(Phase::between_runs);
    const Region region = guess_.around(domain_, whole_, centre);
    begin(region);
    if (std::exchange(opens_, false) && descends(region)) descend(region, phase_);
  }

  void after_scouting() {
    if (!schedule_.has_scouted(seen.result.evaluations, whole_.dimension())) return;
    enter(Phase::between_runs);
    if (seen.run_point.size() > 0)
      begin(Schedule::close_to(run_region(), seen.run_point, stream().split(2)));
  }

  std::optional<Progress> after_probes(const Iteration& told, const Options& options, double sign) {
    const bool goes_on =
        method_.descent.update({told.unit, told.values, told.constraints, seen.before_run});
    ++seen.result.iterations;
    std::optional<Progress> state;
    if (options.observer) {
      FeasibilityRanking::rank(told.values, told.constraints, order_);
      const Eigen::VectorXd centre = told.unit.row(order_[0]);
      Eigen::VectorXd angles = centre;
      angles *= two_pi;
      state = progress(
          told, {2, 0, centre, {angles, Eigen::VectorXd::Constant(centre.size(), HUGE_VAL)}}, sign);
    }
    if (!goes_on) waiting_ == Phase::between_runs ? end_run(HUGE_VAL) : enter(waiting_);
    return state;
  }

  [[nodiscard]] Index run_cost() const { return seen.result.evaluations - schedule_.started_at(); }

  /// Whether a noisy run has stalled, seems to have reached the target, or must leave the last
  /// evaluations for its measurement.
  bool must_measure(const Iteration& told, const Generation& generation, const Options& options,
                    double sign, double left) {
    const bool stalled = noise.note(run_domain_, generation, sign) && phase_ == Phase::refining;
    const bool arrived = options.target && told.score(order_[3 * order_.size() / 4]) <=
                                               Score{0, sign * *options.target};
    return stalled || arrived ||
           left < static_cast<double>(3 * Noise::sample_size(run_cost(), seen.result.evaluations) +
                                      population_);
  }

  void after_measuring(const Iteration& told, double left) {
    for (Index row = 0; row < told.values.size(); ++row)
      noise.resampling.note(told.points.row(row), told.score(row));
    if (noise.resampling.busy()) return;
    // What is too little for another run goes to the estimate.
    if (left >= 1 && left < 0.1 * static_cast<double>(seen.result.evaluations))
      return noise.resampling.confirm(static_cast<Index>(left));
    enter(Phase::between_runs);
  }

  void end_run(double left) {
    if (noisy_) {
      noise.end_run(run_cost(), seen.result.evaluations, left);
      return enter(Phase::measuring);
    }
    enter(Phase::between_runs);
    if (whole_.tolerance > Options{}.tolerance || !(seen.best < seen.before_run)) return;
    if (const std::optional<Domain> closer = magnified(run_domain_, seen.result.x)) {
      run_domain_ = *closer;
      method_ = fresh_;
      Region region = run_region();
      region.centre = seen.run_point = run_domain_.to_unit(seen.result.x);
      region.spread.setConstant(region.dimension(), 0.1);
      begin(region);
    }
  }

  /// Descents see to what is smooth, so a run by ranks can afford the points that ruggedness needs.
  [[nodiscard]] Region first_run(Region region) const {
    if (!enlarges_ || !descends(region)) return region;
    region.population *= 4;
    region.mirrored = true;
    return region;
  }

  [[nodiscard]] Region run_region() const {
    return region_of(run_domain_, whole_.population, whole_.tolerance);
  }

  [[nodiscard]] Schedule::Choices possible_kinds() const {
    const bool led = !noisy_ && seen.varied && seen.result.x.size() > 0;
    const bool smooth = led && descends(whole_);
    return {true, led, led, led && whole_.dimension() > 2, led, smooth, smooth};
  }

  void restart(double left) {
    const Result& best = seen.result;
    const Schedule::Kind kind =
        schedule_.next_kind(best.evaluations, seen.of_run, seen.before_run, possible_kinds());
    seen.start_run();
    method_ = fresh_;
    noise.start_run();
    penalised_ = kind != Schedule::partial && stream().split(5).uniform(0) < 0.5;
    run_domain_ = recentred(domain_, noisy_ ? noise.centre() : best.x);
    const RandomStream random = stream().split(2);
    if (kind == Schedule::partial) run_domain_ = schedule_.narrowed(run_domain_, best.x, random);
    Region region = run_region();
    population_ =
        noisy_ ? noise.next_population(population_, whole_.population, left) : region.population;
    if (kind == Schedule::scouted) return enter(Phase::scouting);
    if (kind == Schedule::drop)
      return descend(Schedule::anywhere(region, random), Phase::between_runs);
    if (kind == Schedule::hop || kind == Schedule::near)
      region = Schedule::around(region, run_domain_.to_unit(best.x), random);
    if (kind == Schedule::hop) return descend(region, Phase::between_runs);
    if (kind == Schedule::partial) {
      region.population = std::min(whole_.population, usual_population(region.dimension() + 2));
      region.rough_tolerance = Schedule::rough_tolerance;
    } else {
      ++seen.result.restarts;
    }
    if (kind == Schedule::repeat) region = first_run(region);
    if (kind == Schedule::wide)
      region.population = noisy_ ? population_
                                 : schedule_.widened(std::max(3 * first_run(region).population / 4,
                                                              region.population));
    begin(region);
  }

  [[nodiscard]] Progress progress(const Iteration& told, const Snapshot& state, double sign) const {
    Eigen::MatrixXd centre;
    run_domain_.from_unit(state.centre.transpose(), centre);
    return {result(sign),       sign * told.values[order_.front()],
            sign * told.mean(), phase_ != Phase::exploring,
            state.quantile,     state.radius,
            centre.transpose(), over_all_variables(state.distribution, run_domain_, domain_)};
  }

  Domain domain_;
  Domain run_domain_;  // with some variables held, or their first range moved
  M fresh_;
  M method_;
  std::uint64_t seed_;
  Guess guess_;
  bool noisy_;
  bool penalised_ = true;  // this run; half of them are, since each way fails on some problems
  bool opens_;             // whether the descent that opens the search is yet to come
  bool enlarges_;          // whether the caller has left the population open
  Region whole_;
  Schedule schedule_;
  Phase phase_ = Phase::guessing;
  Phase waiting_ = Phase::between_runs;
  Index epoch_ = 0;
  Index population_ = 0;
  std::vector<Index> order_;
};

}  // namespace etr::detail
