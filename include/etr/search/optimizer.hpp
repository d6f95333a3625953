// The ask/tell core: it proposes points and is told their values, and never sees the objective.
#pragma once

#include <chrono>

#include "etr/search/domain.hpp"
#include "etr/search/method.hpp"
#include "etr/search/run/incumbent.hpp"
#include "etr/search/run/restarts.hpp"

namespace etr {

template <SearchMethod M = Method<>>
class Optimizer {
 public:
  explicit Optimizer(Domain domain, Options options = {}, M method = {}, Goal goal = Goal::minimize)
      : domain_(domain),
        run_domain_(std::move(domain)),
        options_(std::move(options)),
        fresh_(method),
        method_(std::move(method)),
        sign_(goal == Goal::minimize ? 1 : -1) {
    detail::validate(options_);
    const Index n = domain_.free_size();
    whole_ = detail::region_of(domain_, options_.population.value_or(usual_population(n)),
                               options_.tolerance);
    if (options_.start) {
      const Eigen::VectorXd guess = domain_.wrapped(*options_.start);
      points_ = guess.transpose();
      unit_ = domain_.to_unit(guess).transpose();
    } else if (n == 0) {
      unit_.resize(1, 0);
      domain_.from_unit(unit_, points_);
    } else {
      begin(whole_);
      clear();
    }
  }

  /// The points to evaluate next, one in each row: what is left of this iteration, or `at_most` of
  /// it. Asking again before telling gives the same points.
  const Eigen::MatrixXd& ask(std::optional<Index> at_most = {}) {
    if (done()) throw std::logic_error("ask() was called after the search had stopped");
    detail::require(at_most.value_or(1) >= 1, "ask() needs room for at least 1 point");
    if (!drawn_) draw();
    asked_ = std::min(points_.rows() - told_, at_most.value_or(unlimited));
    asked_ =
        std::min(asked_, options_.max_evaluations.value_or(unlimited) - seen_.result.evaluations);
    batch_ = points_.middleRows(told_, asked_);
    return batch_;
  }

  /// One value for each point asked, and for each a row of constraints that hold where <= 0.
  void tell(const Eigen::VectorXd& values, const Eigen::MatrixXd& constraints = {}) {
    record(values, constraints);
    if (told_ < points_.rows()) return;
    if (phase_ == Phase::guessing) return search_around_guess();
    if (phase_ == Phase::scouting) return search_around_scout();

    method_.ranking.rank(values_, constraints_, order_);
    const Generation generation{unit_,
                                order_,
                                score(order_.front()),
                                score(order_[order_.size() / 2]),
                                score(order_.back()),
                                seen_.before_run,
                                seen_.run_point,
                                stream().split(1)};
    const bool exploring = phase_ == Phase::exploring;
    const bool goes_on =
        exploring ? method_.explore.update(generation) : method_.refine.update(generation);
    ++seen_.result.iterations;
    const std::optional<Progress> state =
        options_.observer ? std::optional(progress()) : std::nullopt;
    if (!goes_on && exploring) begin(method_.explore.handover(generation));
    if (!goes_on && !exploring) phase_ = Phase::between_runs;
    clear();
    if (state && options_.observer(*state) == Next::stop) interrupted_ = true;
  }

  [[nodiscard]] bool done() const { return stop() != Stop::running; }

  [[nodiscard]] Result result() const {
    Result result = seen_.result;
    result.stop = stop();
    return result;
  }

  /// The limits, the threads and the observer are not part of the state.
  void serialize(Archive auto& archive) {
    std::vector<Variable> variables = domain_.variables();
    double sign = sign_;
    archive(variables, sign);
    detail::require(variables == domain_.variables(), "it was saved for another domain");
    detail::require(sign == sign_, "it was saved for the opposite goal");
    archive(options_.seed, options_.start_spread, run_domain_, whole_, method_, schedule_, seen_,
            phase_, population_, unit_, points_, values_, constraints_, drawn_, told_, asked_,
            seconds_);
    last_told_ = std::chrono::steady_clock::now();
  }

 private:
  enum class Phase : std::uint8_t { guessing, exploring, refining, between_runs, scouting };
  static constexpr Index unlimited = std::numeric_limits<Index>::max();

  [[nodiscard]] Index usual_population(Index dimension) const {
    const auto n = static_cast<double>(std::max<Index>(dimension, 1));
    return std::max(4 + static_cast<Index>(3 * std::log(n)),
                    static_cast<Index>(std::lround(fresh_.points_per_parameter * 2 * n * n)));
  }

  [[nodiscard]] RandomStream stream() const {
    return RandomStream(options_.seed).split(seen_.result.iterations);
  }

  [[nodiscard]] Score score(Index row) const {
    return detail::score_of(values_[row], constraints_, row);
  }

  void begin(const Region& region) {
    population_ = region.population;
    phase_ = region.centre.size() == 0 ? Phase::exploring : Phase::refining;
    if (phase_ == Phase::exploring) return method_.explore.start(region);
    method_.refine.start(region);
    if constexpr (requires { method_.refine.idle(); }) {
      if (method_.refine.idle()) phase_ = Phase::between_runs;
    }
  }

  void search_around_guess() {
    Region region = whole_;
    region.centre = unit_.row(0);
    region.spread.setConstant(region.dimension(), options_.start_spread);
    phase_ = Phase::between_runs;
    if (region.dimension() > 0) begin(region);
    clear();
  }

  void search_around_scout() {
    clear();
    if (!schedule_.has_scouted(seen_.result.evaluations, whole_.dimension())) return;
    phase_ = Phase::between_runs;
    if (seen_.run_point.size() > 0)
      begin(detail::RestartSchedule::close_to(whole_, seen_.run_point, stream().split(2)));
  }

  void restart() {
    using Schedule = detail::RestartSchedule;
    const Result& best = seen_.result;
    const int with_lead = whole_.dimension() > 2 ? 4 : 3;
    const Schedule::Kind kind = schedule_.next_kind(
        best.evaluations, seen_.beat_record(), seen_.varied && best.x.size() > 0 ? with_lead : 1);
    seen_.start_run();
    method_ = fresh_;
    if (kind == Schedule::partial) {
      run_domain_ = schedule_.narrowed(domain_, best.x, stream().split(2));
      Region part = detail::region_of(
          run_domain_, std::min(whole_.population, usual_population(run_domain_.free_size() + 2)),
          whole_.tolerance);
      part.rough_tolerance = Schedule::rough_tolerance;
      return begin(part);
    }
    run_domain_ = domain_;
    if (kind == Schedule::scouted) {
      population_ = whole_.population;
      phase_ = Phase::scouting;
      return;
    }
    ++seen_.result.restarts;
    begin(kind == Schedule::wide
              ? schedule_.widened(whole_)
              : Schedule::around(whole_, domain_.to_unit(best.x), stream().split(2)));
  }

  void draw() {
    if (phase_ == Phase::between_runs) restart();
    unit_.resize(population_, run_domain_.free_size());
    if (phase_ == Phase::scouting) {
      const RandomStream random = stream().split(3).split(seen_.result.evaluations);
      for (Index k = 0; double& x : detail::entries(unit_)) x = random.uniform(k++);
    } else if (phase_ == Phase::exploring) {
      method_.explore.sample(stream().split(0), unit_, options_.threads);
    } else {
      method_.refine.sample(stream().split(0), unit_, options_.threads);
    }
    run_domain_.from_unit(unit_, points_);
    drawn_ = true;
  }

  void clear() {
    drawn_ = false;
    told_ = 0;
  }

  void record(const Eigen::VectorXd& values, const Eigen::MatrixXd& constraints) {
    if (asked_ == 0) throw std::logic_error("tell() was called without ask()");
    detail::require(values.size() == asked_, "tell() got ", values.size(), " values for ", asked_,
                    " points");
    detail::require(constraints.cols() == 0 || constraints.rows() == asked_, "tell() got ",
                    constraints.rows(), " rows of constraints for ", asked_, " points");
    detail::require(seen_.result.evaluations == 0 || constraints.cols() == constraints_.cols(),
                    "the number of constraints changed from ", constraints_.cols(), " to ",
                    constraints.cols());
    values_.resize(points_.rows());
    constraints_.resize(points_.rows(), constraints.cols());
    values_.segment(told_, asked_) = sign_ * values;
    if (constraints.cols() > 0) constraints_.middleRows(told_, asked_) = constraints;
    for (; asked_ > 0; --asked_, ++told_) seen_.offer(score(told_), sign_, points_, unit_, told_);
    const auto now = std::chrono::steady_clock::now();
    seconds_ += std::chrono::duration<double>(now - std::exchange(last_told_, now)).count();
  }

  [[nodiscard]] Stop stop() const {
    const Result& best = seen_.result;
    if (interrupted_) return Stop::observer;
    if (options_.target && best.feasible && seen_.best.value <= sign_ * *options_.target) {
      return Stop::target;
    }
    const bool budgeted = options_.max_evaluations || options_.max_seconds;
    const Index restarts = options_.restarts.value_or(budgeted ? unlimited : fresh_.restarts);
    if (phase_ == Phase::between_runs && (best.restarts >= restarts || whole_.dimension() == 0)) {
      return seen_.explain(Stop::converged);
    }
    if (best.evaluations >= options_.max_evaluations.value_or(unlimited)) {
      return seen_.explain(Stop::max_evaluations);
    }
    const bool late = options_.max_seconds && seconds_ >= *options_.max_seconds;
    return late ? seen_.explain(Stop::max_seconds) : Stop::running;
  }

  [[nodiscard]] Progress progress() const {
    const bool refining = phase_ == Phase::refining;
    Snapshot state = refining ? method_.refine.snapshot() : method_.explore.snapshot();
    Eigen::MatrixXd centre;
    run_domain_.from_unit(state.centre.transpose(), centre);
    double sum = 0;
    double count = 0;
    for (Index row = 0; row < values_.size(); ++row) {
      if (score(row).violation > 0 || !std::isfinite(values_[row])) continue;
      sum += values_[row];
      ++count;
    }
    return {
        seen_.result,        sign_ * values_[order_.front()],
        sign_ * sum / count, refining,
        state.quantile,      state.radius,
        centre.transpose(),  detail::over_all_variables(state.distribution, run_domain_, domain_)};
  }

  Domain domain_;
  Domain run_domain_;  // the same, unless this run holds some variables
  Options options_;
  M fresh_;
  M method_;
  double sign_;
  Region whole_;
  detail::RestartSchedule schedule_;
  detail::Incumbent seen_;
  Phase phase_ = Phase::guessing;
  Index population_ = 0;

  // This iteration. The first `told_` rows have their values, and the next `asked_` are out.
  Eigen::MatrixXd unit_;
  Eigen::MatrixXd points_;
  Eigen::MatrixXd batch_;
  Eigen::VectorXd values_;
  Eigen::MatrixXd constraints_;
  std::vector<Index> order_;
  bool drawn_ = true;
  Index told_ = 0;
  Index asked_ = 0;

  bool interrupted_ = false;
  double seconds_ = 0;
  std::chrono::steady_clock::time_point last_told_ = std::chrono::steady_clock::now();
};

}  // namespace etr
