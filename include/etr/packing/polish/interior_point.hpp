// The polish: a primal-dual interior-point method that minimises the logarithm of the cell's
// volume over the strains, moves and spins that keep the symmetry. Each contact's plane is
// eliminated on the spot, which leaves a Newton system of six unknowns for the cell and six for
// each body.
#pragma once

#include "etr/packing/polish/contact_network.hpp"
#include "etr/packing/polish/newton_system.hpp"
#include "etr/packing/polish/settings.hpp"

namespace etr::detail {

enum class PolishEnd : std::uint8_t { optimum, outclassed, stuck, cancelled };

template <int Dim>
  requires PlaneOrSpace<Dim>
class InteriorPoint {
 public:
  InteriorPoint(const Problem<Dim>& problem, const Placement<Dim>& start,
                const PolishSettings& settings)
      : problem_(&problem),
        settings_(settings),
        at_(start),
        trial_(start),
        network_(problem, clearance_for(problem.bodies())),
        system_(problem) {}

  /// Unless it ends at an optimum, placement() may overlap slightly.
  PolishEnd run() {
    begin();
    for (int step = 0; step < tuning::most_steps; ++step) {
      if (is_cancelled()) return PolishEnd::cancelled;
      assemble();
      if (!system_.solve()) break;
      const auto [primal, dual] = expand_step();
      const double fraction = line_search(primal);
      if (fraction == 0) break;
      const double gain = system_.step().gain;
      accept(fraction, dual);
      const double open = open_volume();
      if (allows_overlap_) {
        barrier_ = settings_.looseness / rows_;
        continue;
      }
      if (open < tuning::finest && gain < tuning::finest && violation_ < tuning::clearance / 2)
        return PolishEnd::optimum;
      if (open < tuning::judged_below && std::min(fraction, dual) > tuning::trusted_fraction &&
          problem_->density(at_) *
                  (1 + tuning::open_allowance * open + tuning::gain_allowance * gain) <
              settings_.least_density) {
        return PolishEnd::outclassed;
      }
      lower_barrier(open, gain, std::min(fraction, dual));
    }
    return PolishEnd::stuck;
  }

  [[nodiscard]] const Placement<Dim>& placement() const { return at_; }

 private:
  static double clearance_for(const BodySet<Dim>& bodies) {
    return bodies.can_lock() ? -tuning::play : tuning::clearance;
  }

  bool is_cancelled() {
    work_ += rows_;
    if (settings_.cancelled == nullptr || work_ < tuning::rows_between_polls) return false;
    work_ = 0;
    return (*settings_.cancelled)();
  }

  template <std::invocable<Row<Dim>&> Visit>
  void for_each_row(const Visit& visit) {
    for (PartContact<Dim>& contact : network_.contacts) {
      for (Row<Dim>& row : contact.rows) visit(row);
    }
  }

  void begin() {
    const double room = tuning::starting_room * settings_.looseness;
    if (problem_->bodies().convex) at_.lattice = (1 + room) * at_.lattice;
    network_.move_to(at_);
    network_.survey(at_, false);
    network_.refresh(1, room * problem_->bodies().thickness);
    open_volume();
    barrier_ = settings_.looseness / rows_;
    for_each_row([&](Row<Dim>& row) { row.multiplier *= barrier_; });
  }

  /// The duality gap, which estimates the relative volume that is still to be gained.
  double open_volume() {
    double sum = 0;
    rows_ = 1;
    for_each_row([&](const Row<Dim>& row) {
      sum += row.slack * row.multiplier;
      ++rows_;
    });
    return sum;
  }

  void assemble() {
    system_.reset();
    network_.measure_curves();
    network_.for_each_link([&](const Link<Dim>& link, std::span<PartContact<Dim>> contacts) {
      const int spins = system_.spins_of(link);
      if (spins == 0) return add<0>(link, contacts);
      return spins == 1 ? add<1>(link, contacts) : add<2>(link, contacts);
    });
  }

  template <int Spins>
  void add(const Link<Dim>& link, std::span<PartContact<Dim>> contacts) {
    system_.add(link, network_.template assemble<Spins>(link, contacts, barrier_, tilt_damping_));
  }

  /// Works out each row's step. Returns the fractions that keep slacks, and multipliers, positive.
  std::pair<double, double> expand_step() {
    const double boundary = 1 - std::clamp(tuning::margin_rate * std::sqrt(barrier_ * rows_),
                                           tuning::least_margin, tuning::most_margin);
    double primal = boundary;
    double dual = boundary;
    const auto expand = [&](Row<Dim>& row, double gap_step) {
      const double inverse = 1 / row.slack;
      row.slack_step = gap_step + row.gap - row.slack;
      row.multiplier_step = (barrier_ - row.multiplier * row.slack_step) * inverse - row.multiplier;
      primal = std::max(primal, -row.slack_step * inverse);
      dual = std::max(dual, -row.multiplier_step / row.multiplier);
    };
    network_.for_each_link([&](const Link<Dim>& link, std::span<PartContact<Dim>> contacts) {
      const LinkMotion<Dim> motion = system_.step().motion_of(link);
      // The neighbour's motion as the body sees it.
      const Spin<Dim> spin = image_of(motion.spins[1], link.turn);
      const Point<Dim> slide = motion.shift - velocity(spin, link.offset);
      const Spin<Dim> roll = spin - motion.spins[0];
      for (PartContact<Dim>& contact : contacts) {
        if (contact.of_balls()) {
          Row<Dim>& row = contact.rows[0];
          expand(row,
                 dot(row.lever, slide + velocity(roll, network_.turned[contact.parts[0]->first])));
          continue;
        }
        const auto rates = contact.follow_motion(motion, link);
        for (Row<Dim>& row : contact.rows) expand(row, dot(row.lever, rates[row.side]));
        for (int side = 0; CurvedSide<Dim> & own : contact.curved)
          own.foresee(slice<0, Dim - 1>(rates[side++]));
      }
    });
    return {boundary / primal, boundary / dual};
  }

  /// Halves the step until nothing unforeseen collides, and the constraints' curvature costs less
  /// than the step can gain. Returns 0 if no step will do.
  double line_search(double fraction) {
    const double promise = system_.step().gain + barrier_ * rows_;
    for (int attempt = 0; attempt < tuning::most_halvings; ++attempt, fraction /= 2) {
      system_.step().apply(at_, fraction, trial_);
      network_.move_to(trial_);
      const double unlisted = network_.measure(fraction);
      if (unlisted <= 0) continue;
      stale_ = unlisted < network_.skin() ||
               fraction * system_.step().length > tuning::stale_step * network_.skin();
      double error = 0;
      for_each_row([&](const Row<Dim>& row) {
        const double foreseen = row.gap + fraction * (row.slack_step + row.slack - row.gap);
        const double slack = row.slack + fraction * row.slack_step;
        // A contact that has no multiplier yet must not be crushed either.
        error +=
            std::max(row.multiplier, barrier_ / slack) * std::max(0.0, foreseen - row.trial_gap) +
            tuning::crushing_price * std::max(0.0, std::min(foreseen, 0.0) - row.trial_gap);
      });
      if (error > tuning::curvature_allowance * fraction * promise + tuning::negligible_cost)
        continue;
      const double travel = travel_ + tuning::closing_rate * fraction * system_.step().length;
      if (travel < network_.skin()) {
        travel_ = travel;
        return fraction;
      }
      travel_ = network_.skin();
      if (network_.survey(trial_, true) <= 0) continue;
      travel_ = 0;
      stale_ = true;
      return fraction;
    }
    return 0;
  }

  void accept(double primal, double dual) {
    std::swap(at_, trial_);
    violation_ = 0;
    for (PartContact<Dim>& contact : network_.contacts) {
      if (!contact.of_balls()) contact.plane = contact.plane.moved(primal * contact.plane_step);
      for (CurvedSide<Dim>& own : contact.curved) own.advance(primal);
      for (Row<Dim>& row : contact.rows) {
        const double foreseen = row.slack + primal * row.slack_step;
        row.gap = row.trial_gap;
        row.slack = std::max(row.gap, tuning::slack_retention * foreseen);
        row.multiplier = std::max(row.multiplier + dual * row.multiplier_step,
                                  tuning::multiplier_retention * barrier_ / row.slack);
        violation_ = std::max(violation_, -row.gap);
      }
    }
    allows_overlap_ = allows_overlap_ && network_.withdraw_allowances();
    if (stale_) network_.refresh(barrier_, barrier_);
  }

  /// The barrier falls fast after full steps, but never far below what the last step gained.
  void lower_barrier(double open, double gain, double fraction) {
    const double rate = std::max(std::clamp(tuning::barrier_rate * std::sqrt(open),
                                            tuning::fastest_fall, tuning::slowest_fall),
                                 (1 - fraction) * (1 - fraction));
    const double aim = std::clamp(std::max(rate * open, tuning::barrier_per_gain * gain),
                                  tuning::finest / 4, settings_.looseness);
    barrier_ = aim / rows_;
    tilt_damping_ = std::min(tuning::most_tilt_damping, tuning::tilt_damping_rate * std::sqrt(aim));
  }

  const Problem<Dim>* problem_;
  PolishSettings settings_;
  Placement<Dim> at_;
  Placement<Dim> trial_;
  ContactNetwork<Dim> network_;
  NewtonSystem<Dim> system_;
  double rows_ = 1;
  bool allows_overlap_ = true;  // whether the start's overlaps may not all be gone
  double barrier_ = 0;
  double tilt_damping_ = tuning::most_tilt_damping;
  double travel_ = 0;  // a bound on how far any gap has closed since the last survey
  double violation_ = 0;
  double work_ = 0;     // rows since the last poll
  bool stale_ = false;  // whether the network may lack rows
};

}  // namespace etr::detail
