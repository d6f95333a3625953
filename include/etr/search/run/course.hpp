// The course of a search: which run is under way, what it asks for, and what follows it.
#pragma once

#include "etr/search/method.hpp"
#include "etr/search/run/incumbent.hpp"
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

/// The points of one iteration, and what they gave.
struct Iteration {
  Eigen::MatrixXd unit;
  Eigen::MatrixXd points;
  Eigen::VectorXd values;  // with the sign that is minimised
  Eigen::MatrixXd constraints;

  [[nodiscard]] Score score(Index row) const { return score_of(values[row], constraints, row); }
  void serialize(Archive auto& archive) { archive(unit, points, values, constraints); }
};

template <SearchMethod M>
class Course {
 public:
  Incumbent seen;
  Assay assay;
  bool may_descend = true;  // a descent needs its own points back before it can go on

  Course(Domain domain, const Options& options, M method)
      : domain_(domain),
        run_domain_(std::move(domain)),
        fresh_(method),
        method_(std::move(method)),
        seed_(options.seed),
        start_spread_(options.start_spread),
        noisy_(options.noisy),
        opens_(!options.population),
        enlarges_(opens_) {
    const Index n = domain_.free_size();
    whole_ =
        region_of(domain_, options.population.value_or(usual_population(n)), options.tolerance);
    guess_ = options.start ? domain_.wrapped(*options.start) : common_guess(domain_);
    if (options.start_spreads) start_spreads_ = checked_spreads(domain_, *options.start_spreads);
    if (guess_.size() == 0) begin(first_run(whole_));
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
      into.points = guess_.transpose();
      into.unit = domain_.to_unit(guess_).transpose();
    } else if (phase_ == Phase::measuring) {
      assay.probe(may_descend ? std::max<Index>(population_, 64) : 1, into.points);
      into.unit.resize(into.points.rows(), 0);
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
      ahead.after_guess(domain_.to_unit(guess_));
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
      descend(around_guess(seen.run_point), phase);
    }
    return state;
  }

  /// What the search would return now, but for why it stopped.
  [[nodiscard]] Result result(double sign) const {
    Result result = seen.result;
    if (noisy_ && assay.has_estimate()) {
      assay.describe(result, sign);
    } else if (noisy_ && interim_.x.size() > 0) {
      std::tie(result.x, result.value, result.standard_error, result.feasible, result.violation) =
          std::tie(interim_.x, interim_.value, interim_.standard_error, interim_.feasible,
                   interim_.violation);
    }
    return result;
  }

  /// Version 1 has the optimiser's own members between these two parts.
  void serialize_head(Archive auto& archive) {
    archive(seed_, start_spread_, run_domain_, whole_, method_, schedule_, seen, phase_,
            population_);
  }

  void serialize_tail(Archive auto& archive) {
    bool noisy = noisy_ && format_version(archive) > 1;
    if (format_version(archive) == 1) opens_ = penalised_ = false;
    if (format_version(archive) > 1)
      archive(noisy, opens_, enlarges_, penalised_, may_descend, guess_, start_spreads_, waiting_,
              epoch_, last_cost_, noisy_run_, assay, interim_);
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

  [[nodiscard]] Region around_guess(const Eigen::VectorXd& centre) const {
    Region region = whole_;
    region.centre = centre;
    region.spread = centre;
    for (Index j = 0; j < centre.size(); ++j) {
      const Variable& variable = domain_.free_variable(j);
      const double given =
          start_spreads_.size() > 0 ? start_spreads_[domain_.free_index(j)] : variable.spread;
      region.spread[j] = given > 0 ? given / Span(variable).width : start_spread_;
    }
    return region;
  }

  void after_guess(const Eigen::VectorXd& centre) {
    if (whole_.dimension() == 0) return enter(Phase::between_runs);
    const Region region = around_guess(centre);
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
  [[nodiscard]] Index assay_size() const {
    return std::max<Index>(std::min<Index>(10, 1 + seen.result.evaluations / 20), run_cost() / 100);
  }

  /// Whether a noisy run has stalled, seems to have reached the target, or must leave the last
  /// evaluations for its measurement.
  bool must_measure(const Iteration& told, const Generation& generation, const Options& options,
                    double sign, double left) {
    const Region region = run_region();
    const bool stalled = noisy_run_.note(region, generation) && phase_ == Phase::refining;
    Eigen::MatrixXd centre = noisy_run_.centre().transpose();
    for (Index j = 0; j < centre.cols(); ++j) centre(0, j) = region.folded(j, centre(0, j));
    Eigen::MatrixXd point;
    run_domain_.from_unit(centre, point);
    interim_ = {point.row(0), sign * generation.median.value, generation.median.violation == 0,
                generation.median.violation};
    interim_.standard_error = NAN;
    const bool arrived = options.target && told.score(order_[3 * order_.size() / 4]) <=
                                               Score{0, sign * *options.target};
    return stalled || arrived || left < static_cast<double>(3 * assay_size() + population_);
  }

  void after_measuring(const Iteration& told, double left) {
    for (Index row = 0; row < told.values.size(); ++row) assay.note(told.score(row));
    ++epoch_;
    if (assay.busy()) return;
    // What is too little for another run goes to the estimate.
    if (left >= 1 && left < 0.1 * static_cast<double>(seen.result.evaluations))
      return assay.confirm(static_cast<Index>(left));
    enter(Phase::between_runs);
  }

  void end_run(double left) {
    last_cost_ = run_cost();
    if (noisy_) {
      const double room = assay.has_estimate() ? left / 3 : left;
      assay.challenge(interim_.x,
                      static_cast<Index>(std::clamp(room, 1.0, static_cast<double>(assay_size()))));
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

  /// The largest population, within reason, whose run should still end in time.
  [[nodiscard]] Index noisy_population(double left) const {
    const double fitting = left / static_cast<double>(std::max<Index>(last_cost_, 1));
    const double growth = fitting < 12 ? std::clamp(0.7 * fitting, 0.5, 8.0) : 3;
    return static_cast<Index>(std::clamp(growth * static_cast<double>(population_),
                                         static_cast<double>(whole_.population),
                                         std::max(4096.0, static_cast<double>(whole_.population))));
  }

  void restart(double left) {
    const Result& best = seen.result;
    const Schedule::Kind kind =
        schedule_.next_kind(best.evaluations, seen.of_run, seen.before_run, possible_kinds());
    seen.start_run();
    method_ = fresh_;
    noisy_run_ = {};
    penalised_ = kind != Schedule::partial && stream().split(5).uniform(0) < 0.5;
    run_domain_ = recentred(domain_, noisy_ ? interim_.x : best.x);
    const RandomStream random = stream().split(2);
    if (kind == Schedule::partial) run_domain_ = schedule_.narrowed(run_domain_, best.x, random);
    Region region = run_region();
    population_ = noisy_ ? noisy_population(left) : region.population;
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
    double sum = 0;
    double count = 0;
    const double first = told.values[order_.front()];
    for (Index row = 0; row < told.values.size(); ++row) {
      if (told.score(row).violation > 0 || !std::isfinite(told.values[row])) continue;
      sum += told.values[row];
      ++count;
    }
    return {result(sign),       sign * first,
            sign * sum / count, phase_ != Phase::exploring,
            state.quantile,     state.radius,
            centre.transpose(), over_all_variables(state.distribution, run_domain_, domain_)};
  }

  Domain domain_;
  Domain
      run_domain_;  // the same, unless this run holds some variables or has moved their first range
  M fresh_;
  M method_;
  std::uint64_t seed_;
  double start_spread_;
  bool noisy_;
  bool penalised_ = true;  // this run; runs take turns, since each way fails on some problems
  bool opens_;             // whether the descent that opens the search is yet to come
  bool enlarges_;          // whether the caller has left the population open
  Eigen::VectorXd guess_;
  Eigen::VectorXd start_spreads_;
  Region whole_;
  Schedule schedule_;
  Phase phase_ = Phase::guessing;
  Phase waiting_ = Phase::between_runs;
  Index epoch_ = 0;
  Index population_ = 0;
  Index last_cost_ = 0;
  std::vector<Index> order_;
  NoisyRun noisy_run_;
  Result interim_;  // the centre of a noisy run, and its points' median
};

}  // namespace etr::detail
