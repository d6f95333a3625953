// The course of a search: which stage follows which, within a run and from one run to the next.
#pragma once

#include "etr/search/run/guess.hpp"
#include "etr/search/run/noise.hpp"
#include "etr/search/run/plan.hpp"
#include "etr/search/run/run.hpp"

namespace etr::detail {

/// What the optimiser knows, and the course does not.
struct Circumstances {
  const Options* options;
  double sign;  // turns a minimised value into the user's
  double left;  // the evaluations that the limits still allow
};

template <SearchMethod M>
class Course {
 public:
  /// What an observer should see of an iteration, if that is wanted.
  using View = std::optional<Progress>;

  Incumbent seen;
  Noise noise;
  Run<M> run;
  bool in_step = true;  // each iteration comes back whole, before the next is drawn

  Course(Domain domain, const Options& options, M method)
      : run(domain, method),
        domain_(std::move(domain)),
        fresh_(std::move(method)),
        seed_(options.seed),
        guess_(domain_, options),
        plan_(domain_, options, fresh_.points_per_parameter),
        noisy_(options.noisy),
        opens_(!options.population || means().evolves) {}

  /// `earlier` has what was evaluated before the search, and may be empty.
  void start(const Iteration& earlier, const Circumstances& now) {
    for (Index row = 0; row < earlier.values.size() && !noisy_; ++row)
      seen.note(earlier.score(row), now.sign, earlier.points, earlier.unit, row);
    if (!means().evolves) {
      if (!is_guessed()) guess_.point = earlier.best_point();
      if (!is_guessed()) run.begin(plan_.enlarged(plan_.whole, means()));
      return;
    }
    run.evolve(is_guessed() ? around(domain_.to_unit(guess_.point)) : plan_.region_in(domain_),
               plan_.next_evolution(0, now.left, means()));
    if (earlier.values.size() > 0) run.learn_bred(earlier);
    is_guessed() ? run.enter(Phase::guessing) : open(now.left);
  }

  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] bool noisy() const { return noisy_; }
  [[nodiscard]] RandomStream stream() const {
    return RandomStream(seed_).split(seen.result.iterations);
  }
  [[nodiscard]] Index usual_restarts() const {
    return noisy_ ? fresh_.restarts / 2 : fresh_.restarts;
  }
  [[nodiscard]] bool has_diverged() const {
    return !plan_.whole.limits.empty() && seen.result.feasible &&
           detail::has_diverged(domain_, seen.result.x);
  }

  /// Takes note of one evaluation.
  void offer(const Iteration& told, Index row, double sign, bool of_this_run) {
    seen.offer(told.score(row), sign, told.points, told.unit, row, of_this_run);
    if (std::isnan(told.values[row]) && score_of(0, told.constraints, row).violation == 0)
      seen.undefined = true;
    if (run.phase == Phase::evolving || run.waiting == Phase::evolving) ++run.pace.spent;
  }

  /// Begins the next run, if none is under way.
  void resume(double left) {
    if (run.phase != Phase::between_runs) return;
    if (run.has_evolution() && seen.run_point.size() > 0)
      plan_.minima.add(plan_.whole, {domain_.to_unit(run.point_at(seen.run_point)), seen.of_run});
    noise.start_run();
    RunStart next = plan_.next_run(domain_, seen, noisy_ ? noise.centre() : seen.result.x, means(),
                                   left, stream());
    if (noisy_)
      next.region.population = noise.next_population(run.population, plan_.whole.population, left);
    seen.start_run();
    seen.result.restarts += next.full ? 1 : 0;
    run.renew(fresh_, next.domain);
    run.penalised = next.penalised;
    run.population = next.region.population;
    if (next.phase == Phase::exploring) run.begin(next.region);
    if (next.phase == Phase::scouting) run.enter(Phase::scouting);
    if (next.phase == Phase::descending) run.descend(next.region, Phase::between_runs, unlimited());
    if (next.phase == Phase::evolving)
      run.evolve(next.region, plan_.next_evolution(seen.result.evaluations, left, means()));
  }

  void draw(Iteration& into, double left, int threads) {
    resume(left);
    if (run.phase == Phase::guessing) {
      into.points = guess_.point.transpose();
      into.unit = domain_.to_unit(guess_.point).transpose();
    } else if (run.phase == Phase::measuring) {
      noise.resampling.probe(in_step ? std::max<Index>(run.population, 64) : 2, into.points);
      into.unit.setZero(into.points.rows(), run.domain.free_size());
    } else {
      run.draw(stream(), seen.result.evaluations, plan_.batch(), into, threads);
    }
  }

  /// Makes whole batches of a descent's points.
  void fill_up(Iteration& iteration) {
    if (in_step && run.phase == Phase::descending) run.fill_up(stream(), plan_.batch(), iteration);
  }

  /// More points for workers that would be idle, which each `batch` makes differently.
  void draw_spare(Iteration& into, Index batch) {
    if (run.phase == Phase::measuring) return draw(into, 0, 1);
    const RandomStream random = stream().split(4).split(seen.result.evaluations).split(batch);
    if (run.breeds()) return run.breed(random, 0, into);
    Run<M> copy = run;
    // The stage that follows the guess is known already.
    if (run.phase == Phase::guessing) copy.begin(around(domain_.to_unit(guess_.point)));
    copy.draw(random, seen.result.evaluations, 0, into, 1);
  }

  /// Learns from a whole iteration.
  View learn(const Iteration& told, const Circumstances& now) {
    const Phase phase = run.phase;
    const bool grew =
        std::exchange(run.learnt_at, seen.result.evaluations) < seen.result.evaluations;
    if (phase == Phase::evolving) return learn_bred(told, now);
    if (phase == Phase::descending) return learn_probed(told, now, grew);
    if (phase == Phase::exploring || phase == Phase::refining) return learn_ranked(told, now);
    if (phase == Phase::guessing) after_guess(told, now.left);
    if (phase == Phase::scouting) after_scouting(grew);
    if (phase == Phase::measuring && noise.measure(told, seen.result.evaluations, now.left))
      run.enter(Phase::between_runs);
    return std::nullopt;
  }

  /// Learns from points of the evolution, which may also come back in a later stage.
  View learn_bred(const Iteration& told, const Circumstances& now) {
    const bool goes_on = run.learn_bred(told);
    if (run.phase != Phase::evolving) return std::nullopt;
    View view = count_iteration(told, now);
    goes_on ? open(now.left) : end_evolution(now.left);
    return view;
  }

  /// Goes on without the point that a descent or the guess waits for.
  void stop_waiting(double left) {
    run.phase == Phase::guessing ? run.enter(Phase::evolving) : end_descent(left);
  }

  /// What the search would return now, but for why it stopped.
  [[nodiscard]] Result result(double sign) const {
    Result result = seen.result;
    if (noisy_) noise.describe(result, sign);
    return result;
  }

  /// Version 1 has the optimiser's own members between these two parts.
  void serialize_head(Archive auto& archive) {
    archive(seed_, guess_.share, run.domain, plan_.whole, run.method, plan_.schedule, seen,
            run.phase, run.population);
  }

  void serialize_tail(Archive auto& archive) {
    const int version = format_version(archive);
    bool noisy = noisy_ && version > 1;
    if (version == 1) opens_ = run.penalised = false;
    if (version > 1)
      archive(noisy, opens_, plan_.enlarges, run.penalised, in_step, guess_.point, guess_.spreads,
              run.waiting, run.epoch, noise);
    require(noisy == noisy_, "it was saved for an objective that is ",
            noisy ? "noisy" : "not noisy");
    run.serialize_since_version_3(archive);
    if (version < 3) plan_.last_evolution = 0;
    if (version > 2) archive(plan_.coordinates, plan_.minima, plan_.last_evolution);
  }

 private:
  [[nodiscard]] bool is_guessed() const { return guess_.point.size() > 0; }
  [[nodiscard]] Allowance unlimited() const {
    return {HUGE_VAL, seen.result.evaluations, seen.of_run};
  }

  [[nodiscard]] Region around(const Eigen::VectorXd& centre) const {
    return guess_.around(domain_, plan_.region_in(domain_), centre);
  }

  /// A descent needs its own points back, so workers that finish in any order need others
  /// meanwhile.
  [[nodiscard]] Means means() const {
    const bool plain = !noisy_ && plan_.whole.dimension() > 0;
    return {plain && fresh_.descent.suits(plan_.whole) && (in_step || run.has_evolution()),
            plain && fresh_.evolution.suits(plan_.whole), fresh_.fits_minima,
            in_step && plan_.batch() == 0};
  }

  View count_iteration(const Iteration& told, const Circumstances& now) {
    ++seen.result.iterations;
    if (!now.options->observer) return std::nullopt;
    return run.progress(told, result(now.sign), now.sign, domain_);
  }

  View learn_ranked(const Iteration& told, const Circumstances& now) {
    const Generation generation =
        run.ranked(told, noisy_ ? Score{} : run.record(seen.before_run), seen.run_point, stream());
    const bool exploring = run.phase == Phase::exploring;
    const bool goes_on =
        exploring ? run.method.explore.update(generation) : run.method.refine.update(generation);
    const bool stalled = noisy_ && noise.note(run.domain, generation, now.sign) && !exploring;
    const bool due = noisy_ && Noise::is_due(told, generation, *now.options, now.sign, run_cost(),
                                             seen.result.evaluations, now.left);
    View view = count_iteration(told, now);
    if (stalled || due || (!goes_on && !exploring)) {
      run.closing ? close_evolution(now.left) : end_refinement(now.left);
    } else if (!goes_on) {
      run.begin(run.method.explore.handover(generation));
    } else {
      open(now.left);
    }
    return view;
  }

  /// `grew` is whether the iteration had a new point, here and below.
  View learn_probed(const Iteration& told, const Circumstances& now, bool grew) {
    const bool goes_on = run.learn_probed(told, run.record(seen.before_run));
    View view = grew ? count_iteration(told, now) : std::nullopt;
    if (goes_on && !run.allowance.is_spent(seen.result.evaluations, seen.of_run, run.is_smooth()))
      return view;
    if (goes_on) run.paused = seen.of_run;
    if (!goes_on && run.has_converged()) {
      plan_.schedule.smooth = true;
      if (seen.of_run < run.allowance.at_start() && !plan_.coordinates.is_under_way())
        run.settled = seen.of_run;
    }
    end_descent(now.left);
    return view;
  }

  /// The first run waits for a descent from its best point, which is all that a smooth bowl needs.
  void open(double left) {
    if (!opens_ || seen.run_point.size() == 0) return;
    opens_ = false;
    const double size =
        run.has_evolution() ? opening_allowance(plan_.dimension(), left, is_guessed()) : HUGE_VAL;
    if (means().descends && size > 0)
      run.descend(around(seen.run_point), run.phase, {size, seen.result.evaluations, seen.of_run});
  }

  void after_guess(const Iteration& told, double left) {
    if (plan_.whole.dimension() == 0) return run.enter(Phase::between_runs);
    if (run.has_evolution()) run.learn_bred(told);
    run.has_evolution() ? run.enter(Phase::evolving) : run.begin(around(told.unit.row(0)));
    open(left);
  }

  void after_scouting(bool grew) {
    // A sample of nothing but repeats would be drawn again.
    if (grew && !plan_.schedule.has_scouted(seen.result.evaluations, plan_.whole.dimension()))
      return;
    run.enter(Phase::between_runs);
    if (seen.run_point.size() > 0)
      run.begin(RestartSchedule::close_to(plan_.region_in(run.domain), seen.run_point,
                                          stream().split(2)));
  }

  [[nodiscard]] Index run_cost() const {
    return seen.result.evaluations - plan_.schedule.started_at();
  }

  /// A descent follows: the opening one again, if that was cut short and has not been beaten.
  void end_evolution(double left) {
    opens_ = false;
    if (!means().descends) return after_closing_descent(left);
    if (run.paused == seen.of_run && seen.run_point.size() > 0)
      return run.descend_further(unlimited());
    run.descend(Plan::closing(run.method.evolution.handover()), Phase::between_runs, unlimited());
  }

  void end_descent(double left) {
    const Phase next = std::exchange(run.waiting, Phase::between_runs);
    if (next == Phase::between_runs)
      return run.closing ? after_closing_descent(left) : end_run(left);
    run.enter(next);
    if (next != Phase::evolving) return;
    // The descent has shown what the objective is like, and has spent some of the budget.
    plan_.last_evolution = 0;
    run.pace = plan_.next_evolution(seen.result.evaluations, left, means());
  }

  void after_closing_descent(double left) {
    const bool first = seen.result.restarts == 0 && !is_guessed() && seen.run_point.size() > 0;
    first&& plan_.affords_coordinates(left) ? search_coordinates(left) : close_evolution(left);
  }

  /// Each line is a partial run. After the last, the first run goes on from the best point.
  void search_coordinates(double left) {
    const Score settled = run.settled;
    const std::optional<Domain> line = plan_.coordinates.next(domain_, seen.result.x);
    seen.start_run();
    run.renew(fresh_, line.value_or(domain_));
    run.settled = settled;
    run.closing = false;
    if (line) return run.begin(plan_.partial_region(*line, means()));
    seen.resume_first_run(domain_.to_unit(seen.result.x));
    run.enter(Phase::between_runs);
    close_evolution(left);
  }

  /// The best point is refined, unless a descent has found it to be a smooth minimum. A refinement
  /// that ranges widely may lose it, and is then followed by one that stays close.
  void close_evolution(double left) {
    const bool again = run.phase == Phase::refining;
    const bool done = again ? seen.of_run < run.allowance.at_start()
                            : run.settled == seen.of_run && plan_.whole.steps.empty();
    run.closing = false;
    if (done || seen.run_point.size() == 0) return end_run(left);
    Region region = Plan::closing(run.method.evolution.handover());
    region.centre = seen.run_point;
    run.closing = !again && plan_.widen(region, is_guessed() && seen.result.restarts == 0, left);
    run.allowance = unlimited();
    run.begin(region);
  }

  /// A partial run has stopped early, if a descent can finish it.
  void end_refinement(double left) {
    Region region = plan_.region_in(run.domain);
    if (!plan_.leaves_to_descent(region, means()) || !(seen.of_run < seen.before_run) ||
        !fresh_.descent.suits(region))
      return end_run(left);
    region.centre = seen.run_point;
    region.spread.setConstant(region.dimension(), RestartSchedule::rough_tolerance);
    run.descend(region, Phase::between_runs, unlimited());
  }

  void end_run(double left) {
    if (noisy_) {
      noise.end_run(run_cost(), seen.result.evaluations, left);
      return run.enter(Phase::measuring);
    }
    if (plan_.coordinates.is_under_way()) return search_coordinates(left);
    run.enter(Phase::between_runs);
    if (plan_.whole.tolerance > Options{}.tolerance || !(seen.best < seen.before_run)) return;
    if (const std::optional<Domain> closer = magnified(run.domain, seen.result.x)) {
      run.renew(fresh_, *closer);
      Region region = plan_.region_in(run.domain);
      region.centre = seen.run_point = run.domain.to_unit(seen.result.x);
      region.spread.setConstant(region.dimension(), 0.1);
      run.begin(region);
    }
  }

  Domain domain_;
  M fresh_;
  std::uint64_t seed_;
  Guess guess_;
  Plan plan_;
  bool noisy_;
  bool opens_;  // whether the descent that opens the search is yet to come
};

}  // namespace etr::detail
