// The ask/tell core: it proposes points and is told their values, and never sees the objective.
#pragma once

#include <chrono>

#include "etr/search/run/course.hpp"
#include "etr/search/run/earlier.hpp"
#include "etr/search/run/memory.hpp"
#include "etr/search/run/pool.hpp"

namespace etr {

template <SearchMethod M = Method<>>
class Optimizer {
 public:
  explicit Optimizer(Domain domain, Options options = {}, M method = {},
                     Goal goal = Goal::minimize);

  /// The points to evaluate next, one in each row: what is left of this iteration, or `at_most` of
  /// it. Asking again before telling gives the same points.
  const Eigen::MatrixXd& ask(std::optional<Index> at_most = {});

  /// One value for each point asked, and for each a row of constraints that hold where <= 0.
  void tell(const Eigen::VectorXd& values, const Eigen::MatrixXd& constraints = {});

  /// For workers that finish in any order: a new point at each call. Empty once the search has
  /// stopped, or while all the evaluations or points that are left are out. It cannot follow ask().
  std::optional<Proposal> propose();

  /// The value of a proposed point, and its constraints. A slow or lost worker holds nothing up.
  void report(Index id, double value, const Eigen::VectorXd& constraints = {});

  /// The proposed points that have not been reported, as after loading a state.
  [[nodiscard]] std::vector<Proposal> pending() const;

  [[nodiscard]] bool done() const;

  [[nodiscard]] Result result() const;

  /// The limits, the threads and the observer are not part of the state.
  void serialize(Archive auto& archive) {
    const int version = detail::format_version(archive);
    std::vector<Variable> variables = course_.domain().variables();
    double sign = sign_;
    if (version < 3) variables.clear();
    archive(variables, sign);
    detail::require(variables == course_.domain().variables(), "it was saved for another domain");
    detail::require(sign == sign_, "it was saved for the opposite goal");
    course_.serialize_head(archive);
    archive(now_, drawn_, told_, asked_, seconds_);
    course_.serialize_tail(archive);
    if (version > 1) archive(pool_, lent_, spare_);
    archive(memory_);
    if (version > 2) {
      archive(constraint_count_, stray_, spares_, spares_lent_, overtaken_);
    } else {
      stray_ = {};
      spares_lent_ = spare_.points.rows();
      constraint_count_ = course_.seen.result.evaluations > 0 ? now_.constraints.cols() : -1;
    }
    last_told_ = std::chrono::steady_clock::now();
  }

 private:
  using Loan = detail::Pool::Loan;
  using Phase = detail::Phase;

  static constexpr Index unlimited = std::numeric_limits<Index>::max();

  [[nodiscard]] Index evaluations_left() const {
    return options_.max_evaluations.value_or(unlimited) - course_.seen.result.evaluations;
  }

  /// The evaluations that the limits are expected to allow yet. Only a noisy search plans by the
  /// clock, since it must leave time to measure its result.
  [[nodiscard]] double room() const {
    const double counted = options_.max_evaluations
                               ? static_cast<double>(evaluations_left() - pool_.size())
                               : HUGE_VAL;
    if (!options_.max_seconds || seconds_ == 0 || !course_.noisy()) return counted;
    return std::min(counted, (0.97 * *options_.max_seconds / seconds_ - 1) *
                                 static_cast<double>(course_.seen.result.evaluations));
  }

  [[nodiscard]] detail::Circumstances circumstances() const { return {&options_, sign_, room()}; }

  [[nodiscard]] bool knows(const detail::Iteration& iteration, Index row) const {
    return memory_.active() && memory_.knows(detail::History::key_of(iteration.points, row));
  }

  void draw() {
    memory_.make_room();
    course_.draw(now_, room(), options_.threads);
    if (now_.points.rows() > 1 || !knows(now_, 0)) course_.fill_up(now_);
    make_room(now_);
    drawn_ = true;
  }

  void make_room(detail::Iteration& iteration) const {
    const Index rows = iteration.points.rows();
    const Index columns = std::max<Index>(constraint_count_, 0);
    iteration.values.resize(rows);
    if (iteration.constraints.rows() != rows || iteration.constraints.cols() != columns)
      iteration.constraints.setZero(rows, columns);
  }

  void expect_constraints(Index count) {
    detail::require(constraint_count_ < 0 || count == constraint_count_,
                    "the number of constraints changed from ", constraint_count_, " to ", count);
    constraint_count_ = count;
    make_room(now_);
  }

  void offer(const detail::Iteration& told, Index row, bool of_this_run) {
    course_.offer(told, row, sign_, of_this_run);
    memory_.add(told, row);
  }

  /// Fills in a row whose point has been evaluated before.
  bool recall(detail::Iteration& iteration, Index row) {
    if (!memory_.recall(iteration, row)) return false;
    course_.seen.note(iteration.score(row), sign_, iteration.points, iteration.unit, row);
    return true;
  }

  [[nodiscard]] bool repeats_too_much() const {
    return memory_.repeats_too_much(course_.seen.result.evaluations + pool_.size());
  }

  [[nodiscard]] detail::Iteration untried_point() const {
    const Result& best = course_.seen.result;
    return memory_.untried_point(course_.domain(), best.x,
                                 course_.stream().split(6).split(best.evaluations + pool_.size()),
                                 [this](std::uint64_t key) { return pool_.has(key); });
  }

  /// Learns from repeats, up to the first row that needs an evaluation. False if it comes to none.
  bool skip_repeats() {
    while (!done() && !repeats_too_much()) {
      if (!drawn_) draw();
      while (told_ < now_.points.rows() && recall(now_, told_)) ++told_;
      if (told_ < now_.points.rows()) return true;
      learn();
    }
    return false;
  }

  void watch_clock() {
    const auto now = std::chrono::steady_clock::now();
    seconds_ += std::chrono::duration<double>(now - std::exchange(last_told_, now)).count();
  }

  void show(const std::optional<Progress>& state) {
    if (state && options_.observer(*state) == Next::stop) interrupted_ = true;
  }

  void forget_iteration() {
    drawn_ = false;
    told_ = lent_ = overtaken_ = 0;
    spares_lent_ = unlimited;
  }

  void learn() {
    const std::optional<Progress> state = course_.learn(now_, circumstances());
    forget_iteration();
    show(state);
  }

  /// The iteration's own points go out first, and then spare ones. An evolution has only those.
  Loan next_loan() {
    course_.resume(room());
    if (course_.run.phase != Phase::evolving) {
      if (!drawn_) draw();
      if (const Index row = lent_; row < now_.points.rows()) {
        ++lent_;
        return {0,   course_.run.epoch,  course_.seen.result.iterations,
                row, now_.unit.row(row), now_.points.row(row)};
      }
    }
    if (spares_lent_ >= spare_.points.rows()) {
      course_.draw_spare(spare_, ++spares_);
      spares_lent_ = 0;
    }
    const Index row = spares_lent_++;
    const bool bred = course_.run.breeds();
    return {0,
            bred ? course_.run.evolution_epoch : course_.run.epoch,
            bred ? Loan::bred : Loan::spare,
            row,
            spare_.unit.row(row),
            spare_.points.row(row)};
  }

  [[nodiscard]] bool is_current(const Loan& loan) const {
    return loan.draw == Loan::bred
               ? loan.epoch == course_.run.evolution_epoch && course_.run.breeds()
               : loan.epoch == course_.run.epoch;
  }

  void admit(const Loan& loan, const detail::Iteration& one) {
    if (!is_current(loan) || course_.run.phase == Phase::between_runs) return;
    if (loan.draw == Loan::bred) return admit_bred(one);
    if (!drawn_) draw();
    const bool own = loan.draw == course_.seen.result.iterations;
    const bool adopts = course_.run.adopts();
    if (!own && !adopts) return;
    const Index row = adopts ? told_ : loan.row;
    // The row that is taken over may not have gone out yet.
    if (adopts && lent_ <= row) lent_ = row + 1;
    now_.unit.row(row) = loan.unit;
    now_.points.row(row) = loan.x;
    now_.values[row] = one.values[0];
    for (Index c = 0; c < one.constraints.cols(); ++c)
      now_.constraints(row, c) = one.constraints(0, c);
    if (++told_ < now_.points.rows()) return;
    course_.run.adopt(now_.unit);
    learn();
  }

  /// A descent is given up once so many later points have come back that one of its own seems lost.
  void admit_bred(const detail::Iteration& one) {
    const Index epoch = course_.run.epoch;
    const bool waited = course_.run.phase != Phase::evolving;
    const std::optional<Progress> state = course_.learn_bred(one, circumstances());
    if (waited && ++overtaken_ > 20 * (pool_.size() + 1)) course_.stop_waiting(room());
    if (course_.run.epoch != epoch) forget_iteration();
    show(state);
  }

  [[nodiscard]] bool has_reached(double target) const {
    if (!course_.noisy()) return course_.seen.best <= Score{0, sign_ * target};
    if (course_.noise.resampling.busy() || !course_.noise.resampling.has_estimate()) return false;
    const Result estimate = course_.result(sign_);
    return estimate.feasible && sign_ * estimate.value <= sign_ * target;
  }

  [[nodiscard]] Stop stop() const {
    const detail::Incumbent& seen = course_.seen;
    if (interrupted_) return Stop::observer;
    if (options_.target && has_reached(*options_.target)) return Stop::target;
    if (course_.has_diverged()) return Stop::diverged;
    const bool budgeted = options_.max_evaluations || options_.max_seconds;
    const Index restarts =
        options_.restarts.value_or(budgeted ? unlimited : course_.usual_restarts());
    const bool ended = course_.run.phase == Phase::between_runs && stray_.points.size() == 0 &&
                       (seen.result.restarts >= restarts || course_.domain().free_size() == 0);
    if (ended || memory_.is_exhausted()) return seen.explain(Stop::converged);
    if (evaluations_left() <= 0) return seen.explain(Stop::max_evaluations);
    const bool late = options_.max_seconds && seconds_ >= *options_.max_seconds;
    return late ? seen.explain(Stop::max_seconds) : Stop::running;
  }

  Options options_;
  detail::Memory memory_;
  detail::Course<M> course_;
  double sign_;
  Index constraint_count_ = -1;  // until it is known

  // The first `told_` rows of this iteration have their values, and `asked_` new points are out.
  detail::Iteration now_;
  Eigen::MatrixXd batch_;
  bool drawn_ = false;
  Index told_ = 0;
  Index asked_ = 0;

  detail::Iteration stray_;  // a point that is out in place of an iteration, which had no new one

  detail::Pool pool_;
  Index lent_ = 0;  // of this iteration's rows
  detail::Iteration spare_;
  Index spares_ = 0;  // how often it has been drawn
  Index spares_lent_ = 0;
  Index overtaken_ = 0;  // the reports since a descent's points went out

  bool interrupted_ = false;
  double seconds_ = 0;
  std::chrono::steady_clock::time_point last_told_ = std::chrono::steady_clock::now();
};

// These stand outside the class so that they are not inline, and `extern template` can spare them.

template <SearchMethod M>
Optimizer<M>::Optimizer(Domain domain, Options options, M method, Goal goal)
    : options_((detail::validate(options), std::move(options))),
      memory_(domain, method.remembers && !options_.noisy),
      course_(std::move(domain), options_, std::move(method)),
      sign_(goal == Goal::minimize ? 1 : -1) {
  const detail::Iteration earlier =
      detail::iteration_of(std::exchange(options_.earlier, {}), course_.domain(), sign_);
  if (earlier.values.size() > 0) constraint_count_ = earlier.constraints.cols();
  for (Index row = 0; row < earlier.values.size(); ++row) memory_.add(earlier, row);
  course_.start(earlier, circumstances());
}

template <SearchMethod M>
const Eigen::MatrixXd& Optimizer<M>::ask(std::optional<Index> at_most) {
  if (done()) throw std::logic_error("ask() was called after the search had stopped");
  if (!course_.in_step) throw std::logic_error("ask() was called after propose()");
  detail::require(at_most.value_or(1) >= 1, "ask() needs room for at least 1 point");
  if (stray_.points.size() == 0 && !skip_repeats()) stray_ = untried_point();
  if (stray_.points.size() > 0) {
    batch_ = stray_.points;
  } else {
    memory_.copy_new(now_.points, told_, std::min(at_most.value_or(unlimited), evaluations_left()),
                     batch_);
  }
  asked_ = batch_.rows();
  return batch_;
}

template <SearchMethod M>
void Optimizer<M>::tell(const Eigen::VectorXd& values, const Eigen::MatrixXd& constraints) {
  if (asked_ == 0) throw std::logic_error("tell() was called without ask()");
  detail::require(values.size() == asked_, "tell() got ", values.size(), " values for ", asked_,
                  " points");
  detail::require(constraints.cols() == 0 || constraints.rows() == asked_, "tell() got ",
                  constraints.rows(), " rows of constraints for ", asked_, " points");
  expect_constraints(constraints.cols());
  const auto take = [&](Index k, detail::Iteration& into, Index row) {
    into.values[row] = sign_ * values[k];
    for (Index c = 0; c < constraints.cols(); ++c) into.constraints(row, c) = constraints(k, c);
    offer(into, row, &into == &now_);
  };
  watch_clock();
  const Index count = std::exchange(asked_, 0);
  if (stray_.points.size() > 0) {
    make_room(stray_);
    take(0, stray_, 0);
    stray_ = {};
    return;
  }
  for (Index k = 0; told_ < now_.points.rows(); ++told_) {
    if (recall(now_, told_)) continue;
    if (k == count) return;
    take(k++, now_, told_);
  }
  learn();
}

template <SearchMethod M>
std::optional<Proposal> Optimizer<M>::propose() {
  if (course_.in_step && (asked_ > 0 || course_.seen.result.evaluations > 0))
    throw std::logic_error("propose() was called after ask()");
  course_.in_step = false;
  while (!done() && pool_.size() < evaluations_left() && !memory_.is_exhausted(pool_.size())) {
    if (repeats_too_much()) {
      const detail::Iteration one = untried_point();
      return pool_.lend({0, -1, Loan::spare, 0, one.unit.row(0), one.points.row(0)});
    }
    const Loan loan = next_loan();
    detail::Iteration one{loan.unit.transpose(), loan.x.transpose(), {}, {}};
    const bool is_out = memory_.active() && pool_.has(detail::History::key_of(one.points, 0));
    if (!is_out && !knows(one, 0)) return pool_.lend(loan);
    // A point that is still out has no value yet, and so ranks last.
    make_room(one);
    one.values[0] = NAN;
    if (is_out) memory_.count_repeat();
    if (recall(one, 0) || (loan.draw >= 0 && !course_.run.adopts())) admit(loan, one);
  }
  return std::nullopt;
}

template <SearchMethod M>
void Optimizer<M>::report(Index id, double value, const Eigen::VectorXd& constraints) {
  pool_.check(id);
  expect_constraints(constraints.size());
  const Loan loan = pool_.take(id);
  const detail::Iteration one{loan.unit.transpose(), loan.x.transpose(),
                              Eigen::VectorXd::Constant(1, sign_ * value), constraints.transpose()};
  offer(one, 0, is_current(loan));
  watch_clock();
  admit(loan, one);
}

template <SearchMethod M>
std::vector<Proposal> Optimizer<M>::pending() const {
  return pool_.proposals();
}

template <SearchMethod M>
bool Optimizer<M>::done() const {
  return stop() != Stop::running;
}

template <SearchMethod M>
Result Optimizer<M>::result() const {
  Result result = course_.result(sign_);
  result.stop = stop();
  return result;
}

#ifdef ETR_COMPILED
extern template class Optimizer<>;
#endif

}  // namespace etr
