// The ask/tell core: it proposes points and is told their values, and never sees the objective.
#pragma once

#include <chrono>

#include "etr/search/run/course.hpp"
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
  /// stopped, or while all the evaluations that are left are out. It cannot follow ask().
  std::optional<Proposal> propose();

  /// The value of a proposed point, and its constraints. An iteration takes the first that arrive,
  /// so a slow or lost worker holds nothing up.
  void report(Index id, double value, const Eigen::VectorXd& constraints = {});

  /// The proposed points that have not been reported, as after loading a state.
  [[nodiscard]] std::vector<Proposal> pending() const;

  [[nodiscard]] bool done() const;

  [[nodiscard]] Result result() const;

  /// The limits, the threads and the observer are not part of the state.
  void serialize(Archive auto& archive) {
    std::vector<Variable> variables = course_.domain().variables();
    double sign = sign_;
    archive(variables, sign);
    detail::require(variables == course_.domain().variables(), "it was saved for another domain");
    detail::require(sign == sign_, "it was saved for the opposite goal");
    course_.serialize_head(archive);
    archive(now_, drawn_, told_, asked_, seconds_);
    course_.serialize_tail(archive);
    if (detail::format_version(archive) > 1) archive(pool_, lent_, spare_);
    last_told_ = std::chrono::steady_clock::now();
  }

 private:
  static constexpr Index unlimited = std::numeric_limits<Index>::max();

  [[nodiscard]] Index evaluations_left() const {
    return options_.max_evaluations.value_or(unlimited) - course_.seen.result.evaluations;
  }

  /// The evaluations that the limits are expected to allow yet.
  [[nodiscard]] double room() const {
    const double counted = options_.max_evaluations
                               ? static_cast<double>(evaluations_left() - pool_.size())
                               : HUGE_VAL;
    if (!options_.max_seconds || seconds_ == 0) return counted;
    return std::min(counted, (0.97 * *options_.max_seconds / seconds_ - 1) *
                                 static_cast<double>(course_.seen.result.evaluations));
  }

  void draw() {
    course_.draw(now_, room(), options_.threads);
    drawn_ = true;
  }

  void make_room(Index constraints) {
    detail::require(course_.seen.result.evaluations == 0 || constraints == now_.constraints.cols(),
                    "the number of constraints changed from ", now_.constraints.cols(), " to ",
                    constraints);
    now_.values.resize(now_.points.rows());
    now_.constraints.resize(now_.points.rows(), constraints);
  }

  void offer(const detail::Iteration& told, Index row, bool of_this_run) {
    course_.seen.offer(told.score(row), sign_, told.points, told.unit, row, of_this_run);
    if (std::isnan(told.values[row]) && detail::score_of(0, told.constraints, row).violation == 0)
      course_.seen.undefined = true;
  }

  void watch_clock() {
    const auto now = std::chrono::steady_clock::now();
    seconds_ += std::chrono::duration<double>(now - std::exchange(last_told_, now)).count();
  }

  void learn() {
    const std::optional<Progress> state = course_.learn(now_, options_, sign_, room());
    drawn_ = false;
    told_ = lent_ = 0;
    if (state && options_.observer(*state) == Next::stop) interrupted_ = true;
  }

  /// The iteration's own points go out first, and then spare ones from the same distribution.
  detail::Pool::Loan next_loan() {
    if (!drawn_) draw();
    const Index count = now_.points.rows();
    const Index row = lent_ % count;
    if (row == 0 && lent_ > 0) course_.draw_spare(spare_, lent_ / count);
    const detail::Iteration& source = lent_++ < count ? now_ : spare_;
    return {0,   course_.epoch(),      &source == &now_ ? course_.seen.result.iterations : -1,
            row, source.unit.row(row), source.points.row(row)};
  }

  void admit(const detail::Pool::Loan& loan, const detail::Iteration& one) {
    if (!drawn_) draw();
    make_room(one.constraints.cols());
    const bool own = loan.draw == course_.seen.result.iterations;
    const bool adopts = course_.adopts();
    if (!own && !adopts) return;
    const Index row = adopts ? told_ : loan.row;
    // The row that is taken over may not have gone out yet.
    if (lent_ <= row) lent_ = row + 1;
    now_.unit.row(row) = loan.unit;
    now_.points.row(row) = loan.x;
    now_.values[row] = one.values[0];
    for (Index c = 0; c < one.constraints.cols(); ++c)
      now_.constraints(row, c) = one.constraints(0, c);
    if (++told_ < now_.points.rows()) return;
    course_.adopt(now_.unit);
    learn();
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
    if (course_.phase() == detail::Phase::between_runs &&
        (seen.result.restarts >= restarts || course_.domain().free_size() == 0))
      return seen.explain(Stop::converged);
    if (evaluations_left() <= 0) return seen.explain(Stop::max_evaluations);
    const bool late = options_.max_seconds && seconds_ >= *options_.max_seconds;
    return late ? seen.explain(Stop::max_seconds) : Stop::running;
  }

  Options options_;
  detail::Course<M> course_;
  double sign_;

  // The first `told_` rows of this iteration have their values, and the next `asked_` are out.
  detail::Iteration now_;
  Eigen::MatrixXd batch_;
  bool drawn_ = false;
  Index told_ = 0;
  Index asked_ = 0;

  detail::Pool pool_;
  detail::Iteration spare_;
  Index lent_ = 0;

  bool interrupted_ = false;
  double seconds_ = 0;
  std::chrono::steady_clock::time_point last_told_ = std::chrono::steady_clock::now();
};

// These stand outside the class so that they are not inline, and `extern template` can spare them.

template <SearchMethod M>
Optimizer<M>::Optimizer(Domain domain, Options options, M method, Goal goal)
    : options_((detail::validate(options), std::move(options))),
      course_(std::move(domain), options_, std::move(method)),
      sign_(goal == Goal::minimize ? 1 : -1) {}

template <SearchMethod M>
const Eigen::MatrixXd& Optimizer<M>::ask(std::optional<Index> at_most) {
  if (done()) throw std::logic_error("ask() was called after the search had stopped");
  if (!course_.may_descend) throw std::logic_error("ask() was called after propose()");
  detail::require(at_most.value_or(1) >= 1, "ask() needs room for at least 1 point");
  if (!drawn_) draw();
  asked_ = std::min({now_.points.rows() - told_, at_most.value_or(unlimited), evaluations_left()});
  batch_ = now_.points.middleRows(told_, asked_);
  return batch_;
}

template <SearchMethod M>
void Optimizer<M>::tell(const Eigen::VectorXd& values, const Eigen::MatrixXd& constraints) {
  if (asked_ == 0) throw std::logic_error("tell() was called without ask()");
  detail::require(values.size() == asked_, "tell() got ", values.size(), " values for ", asked_,
                  " points");
  detail::require(constraints.cols() == 0 || constraints.rows() == asked_, "tell() got ",
                  constraints.rows(), " rows of constraints for ", asked_, " points");
  make_room(constraints.cols());
  now_.values.segment(told_, asked_) = sign_ * values;
  if (constraints.cols() > 0) now_.constraints.middleRows(told_, asked_) = constraints;
  for (; asked_ > 0; --asked_) offer(now_, told_++, true);
  watch_clock();
  if (told_ == now_.points.rows()) learn();
}

template <SearchMethod M>
std::optional<Proposal> Optimizer<M>::propose() {
  if (course_.may_descend && (asked_ > 0 || course_.seen.result.evaluations > 0))
    throw std::logic_error("propose() was called after ask()");
  course_.may_descend = false;
  if (done() || pool_.size() >= evaluations_left()) return std::nullopt;
  return pool_.lend(next_loan());
}

template <SearchMethod M>
void Optimizer<M>::report(Index id, double value, const Eigen::VectorXd& constraints) {
  make_room(constraints.size());
  const detail::Pool::Loan loan = pool_.take(id);
  detail::Iteration one{loan.unit.transpose(), loan.x.transpose(),
                        Eigen::VectorXd::Constant(1, sign_ * value), constraints.transpose()};
  const bool current = loan.epoch == course_.epoch();
  offer(one, 0, current);
  watch_clock();
  if (current && course_.phase() != detail::Phase::between_runs) admit(loan, one);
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
