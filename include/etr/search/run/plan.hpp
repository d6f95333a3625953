// The choice of the next run, by what has paid and by the evaluations that are left.
#pragma once

#include "etr/search/run/coordinate_search.hpp"
#include "etr/search/run/incumbent.hpp"
#include "etr/search/run/minima.hpp"
#include "etr/search/run/phase.hpp"
#include "etr/search/run/restarts.hpp"
#include "etr/search/run/sizes.hpp"

namespace etr::detail {

/// What the method can do with the domain.
struct Means {
  bool descends = false;
  bool evolves = false;
  bool fits_minima = false;
  bool alone = false;  // a descent needs no other points beside its own
};

/// How a run begins.
struct RunStart {
  Domain domain;
  Region region{};
  Phase phase = Phase::exploring;  // which stands for refining too, if the region has a centre
  bool penalised = false;
  bool full = false;  // it counts as a restart
};

/// Throughout, `left` is the number of evaluations that the limits still allow.
class Plan {
 public:
  using Schedule = RestartSchedule;

  Region whole;
  Schedule schedule;
  KnownMinima minima;
  CoordinateSearch coordinates;
  bool enlarges;             // whether the caller has left the population open
  Index last_evolution = 0;  // the evaluations that were planned for it

  Plan(const Domain& domain, const Options& options, double points_per_parameter)
      : enlarges(!options.population),
        points_per_parameter_(points_per_parameter),
        noisy_(options.noisy) {
    const Index usual =
        (noisy_ ? 2 : 1) * usual_population(domain.free_size(), points_per_parameter);
    whole = region_of(domain, options.population.value_or(usual), options.tolerance);
  }

  [[nodiscard]] double dimension() const { return static_cast<double>(whole.dimension()); }

  /// The points that the caller evaluates at once, or 0 if it has not said.
  [[nodiscard]] Index batch() const { return enlarges ? 0 : whole.population; }

  [[nodiscard]] Region region_in(const Domain& domain) const {
    Region region = region_of(domain, whole.population, whole.tolerance);
    region.batch = batch();
    return region;
  }

  /// Descents see to what is smooth, so a run by ranks can afford the points that ruggedness needs.
  [[nodiscard]] Region enlarged(Region region, const Means& means) const {
    if (!enlarges || !means.descends) return region;
    region.population *= 4;
    region.mirrored = true;
    return region;
  }

  Pace next_evolution(Index evaluations, double left, const Means& means) {
    const double length =
        evolution_length(dimension(), left, static_cast<double>(last_evolution), schedule.smooth);
    const auto integers = std::ranges::count_if(whole.steps, [](double step) { return step > 0; });
    const double reals = means.descends ? dimension() - static_cast<double>(integers) : 0;
    const Pace pace = pace_of(length, dimension(), evaluations, left, reals);
    last_evolution = pace.planned;
    return pace;
  }

  /// Where the stages that close an evolution start.
  static Region closing(Region handed_over) {
    for (double& spread : handed_over.spread) spread = std::max(2 * spread, 0.01);
    handed_over.rough_tolerance = Schedule::rough_tolerance;
    return handed_over;
  }

  /// With evaluations to spare, gives a refinement more points and a wider range, which let it see
  /// past ripples. Returns whether it did.
  bool widen(Region& region, bool guessed, double left) const {
    const auto usual = static_cast<double>(whole.population);
    const double most = std::min(5 * usual, 0.8 * affordable_population(dimension(), left));
    const bool first_of_many =
        left == HUGE_VAL && static_cast<double>(last_evolution) < 150 + 30 * dimension();
    if (!enlarges || most < 1.5 * usual || first_of_many) return false;
    region.population = 2 * static_cast<Index>(most / 2);
    region.mirrored = true;
    region.rough_tolerance = 0;
    for (double& spread : region.spread) spread = std::max(spread, guessed ? 0 : 0.18);
    return true;
  }

  /// Whether a run in that region is a partial one, whose last digits a descent finds sooner.
  [[nodiscard]] bool leaves_to_descent(const Region& region, const Means& means) const {
    return region.dimension() < whole.dimension() &&
           (schedule.smooth || coordinates.is_under_way()) && means.descends && means.alone;
  }

  [[nodiscard]] Region partial_region(const Domain& narrowed, const Means& means) const {
    Region region = region_in(narrowed);
    if (enlarges)
      region.population = std::min(whole.population,
                                   usual_population(region.dimension() + 2, points_per_parameter_));
    region.rough_tolerance = Schedule::rough_tolerance;
    if (coordinates.is_under_way() || leaves_to_descent(region, means))
      region.tolerance = std::max(region.tolerance, Schedule::rough_tolerance);
    return region;
  }

  [[nodiscard]] bool affords_coordinates(double left) const {
    return enlarges && whole.limits.empty() && dimension() > 2 && left < HUGE_VAL &&
           left > 2000 + 200 * dimension();
  }

  /// `centre` is where the search of an unbounded variable has come to.
  RunStart next_run(const Domain& domain, const Incumbent& seen, const Eigen::VectorXd& centre,
                    const Means& means, double left, const RandomStream& stream) {
    const Result& best = seen.result;
    const Schedule::Kind kind = schedule.next_kind(best.evaluations, seen.of_run, seen.before_run,
                                                   possible_kinds(seen, means, left));
    const RandomStream random = stream.split(2);
    RunStart next{recentred(domain, centre)};
    if (kind == Schedule::partial) next.domain = schedule.narrowed(next.domain, best.x, random);
    next.region = start_of(kind, next.domain, best.x, means, random);
    if (kind == Schedule::wide && !noisy_)
      next.region.population =
          schedule.widened(wide_population(means),
                           means.evolves ? affordable_population(dimension(), left) : HUGE_VAL);
    next.phase = phase_of(kind);
    next.penalised = kind != Schedule::partial && stream.split(5).uniform(0) < 0.5;
    next.full = kind == Schedule::wide || kind == Schedule::near || kind == Schedule::repeat ||
                kind == Schedule::evolved;
    return next;
  }

 private:
  static Phase phase_of(Schedule::Kind kind) {
    if (kind == Schedule::scouted) return Phase::scouting;
    if (kind == Schedule::evolved) return Phase::evolving;
    const bool descends =
        kind == Schedule::drop || kind == Schedule::hop || kind == Schedule::fitted;
    return descends ? Phase::descending : Phase::exploring;
  }

  [[nodiscard]] Region start_of(Schedule::Kind kind, const Domain& domain,
                                const Eigen::VectorXd& best, const Means& means,
                                const RandomStream& random) const {
    Region region = region_in(domain);
    if (kind == Schedule::repeat) return enlarged(region, means);
    if (kind == Schedule::drop) return Schedule::anywhere(region, random);
    if (kind == Schedule::fitted) return minima.draw(region, random);
    if (kind == Schedule::hop || kind == Schedule::near)
      return Schedule::around(region, domain.to_unit(best), random);
    return kind == Schedule::partial ? partial_region(domain, means) : region;
  }

  /// Before its doublings.
  [[nodiscard]] Index wide_population(const Means& means) const {
    return std::max(3 * enlarged(whole, means).population / 4, whole.population);
  }

  /// A run that could not come near its end is not begun, if an evolution can take its place.
  [[nodiscard]] Schedule::Choices possible_kinds(const Incumbent& seen, const Means& means,
                                                 double left) const {
    const bool led = !noisy_ && seen.varied && seen.result.x.size() > 0;
    const auto affords = [&](Index population) {
      return !means.evolves ||
             static_cast<double>(population) <= affordable_population(dimension(), left);
    };
    Schedule::Choices possible{};
    possible[Schedule::wide] = affords(2 * wide_population(means));
    possible[Schedule::scouted] = possible[Schedule::near] = led && affords(whole.population);
    possible[Schedule::partial] = led && whole.dimension() > 2;
    possible[Schedule::repeat] = led && affords(enlarged(whole, means).population);
    possible[Schedule::drop] = possible[Schedule::hop] = led && means.descends;
    possible[Schedule::fitted] =
        led && means.descends && means.fits_minima && whole.limits.empty() && minima.are_enough();
    possible[Schedule::evolved] =
        means.evolves &&
        (2 * left > static_cast<double>(last_evolution) || std::ranges::count(possible, true) == 0);
    return possible;
  }

  double points_per_parameter_;
  bool noisy_;
};

}  // namespace etr::detail
