// The polish: a primal-dual interior-point method that minimises the logarithm of the cell's
// volume over the strains, moves and spins that keep the symmetry. Each contact's plane is
// eliminated on the spot, which leaves a Newton system of at most 12 unknowns.
#pragma once

#include "etr/core/dense.hpp"
#include "etr/packing/polish/contact_network.hpp"

namespace etr::detail {

struct PolishSettings {
  /// The share of the volume that the barrier holds open at first. More smooths over small basins.
  double looseness = tuning::first_looseness;
  /// The polish gives up once it is clear that this density is out of reach.
  double least_density = 0;
};

enum class PolishEnd : std::uint8_t { optimum, outclassed, stuck };

template <int Dim>
  requires PlaneOrSpace<Dim>
class InteriorPoint {
 public:
  InteriorPoint(const Problem<Dim>& problem, const Placement<Dim>& start,
                const PolishSettings& settings)
      : problem_(&problem),
        settings_(settings),
        at_(start),
        network_(problem, skin_depth * problem.body().thickness),
        strains_(std::ssize(problem.freedom().strains)),
        shifts_(strains_ + std::ssize(problem.freedom().moves)),
        hessian_(shifts_ + spins, shifts_ + spins),
        force_(shifts_ + spins) {}

  /// Unless it ends at an optimum, placement() may overlap slightly.
  PolishEnd run() {
    begin();
    for (int step = 0; step < tuning::most_steps; ++step) {
      assemble();
      if (!solve()) break;
      const auto [primal, dual] = expand_step();
      const double fraction = line_search(primal);
      if (fraction == 0) break;
      const double gain = std::abs(force_.dot(step_));
      accept(fraction, dual);
      const double open = open_volume();
      if (open < tuning::finest && gain < tuning::finest && violation_ < clearance / 2)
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
  static constexpr int spins = spin_size<Dim>;
  static constexpr int most_shifts = Dim * (Dim + 3) / 2;
  using Jacobian = std::array<Point<Dim>, most_shifts>;

  template <std::invocable<Row<Dim>&> Visit>
  void for_each_row(const Visit& visit) {
    for (PartContact<Dim>& contact : network_.contacts) {
      for (Row<Dim>& row : contact.rows) visit(row);
    }
  }

  void begin() {
    const double room = tuning::starting_room * settings_.looseness;
    if (problem_->body().parts.size() == 1) at_.lattice = (1 + room) * at_.lattice;
    network_.move_to(at_);
    network_.survey(at_);
    network_.refresh(1, room * problem_->body().thickness);
    open_volume();
    barrier_ = settings_.looseness / rows_;
    for_each_row([&](Row<Dim>& row) { row.load *= barrier_; });
  }

  /// The duality gap, which estimates the relative volume that is still to be gained.
  double open_volume() {
    double sum = 0;
    rows_ = 1;
    for_each_row([&](const Row<Dim>& row) {
      sum += row.slack * row.load;
      ++rows_;
    });
    return sum;
  }

  /// How a link's offset changes with the strains and moves.
  [[nodiscard]] Jacobian jacobian(const Link<Dim>& link) const {
    const Freedom<Dim>& freedom = problem_->freedom();
    Jacobian result{};
    for (Index k = 0; k < strains_; ++k) result[k] = freedom.strains[k] * link.offset;
    for (Index k = strains_; k < shifts_; ++k) {
      result[k] = link.turn * freedom.moves[k - strains_] - freedom.moves[k - strains_];
    }
    return result;
  }

  void assemble() {
    network_.assemble(barrier_, tilt_damping_);
    hessian_.setZero();
    force_.setZero();
    for (const Link<Dim>& link : network_.links) {
      if (link.used) gather(link);
    }
    // log det(I + e) = tr e - tr e^2 / 2, and only the first strain has a trace.
    force_[0] -= std::sqrt(Dim);
    for (Index k = 0; k < strains_; ++k) hessian_(k, k) -= 1;
  }

  /// Adds a link's system to the lower triangle of the whole one.
  void gather(const Link<Dim>& link) {
    const Jacobian rates = jacobian(link);
    for (Index k = 0; k < shifts_; ++k) {
      Motion<Dim> response{};
      ETR_UNROLL
      for (int i = 0; i < Dim; ++i) response += rates[k][i] * link.hessian[i];
      const Point<Dim> shove = slice<0, Dim>(response);
      for (Index l = k; l < shifts_; ++l) hessian_(l, k) += dot(rates[l], shove);
      for (int i = 0; i < spins; ++i) hessian_(shifts_ + i, k) += response[Dim + i];
      force_[k] += dot(rates[k], slice<0, Dim>(link.force));
    }
    for (int j = 0; j < spins; ++j) {
      for (int i = j; i < spins; ++i)
        hessian_(shifts_ + i, shifts_ + j) += link.hessian[Dim + j][Dim + i];
      force_[shifts_ + j] += link.force[Dim + j];
    }
  }

  /// Damps the Newton step until the system is positive definite and the step is short.
  bool solve() {
    const double rounding = tuning::stiffness_rounding * hessian_.diagonal().maxCoeff();
    const Eigen::VectorXd undamped = hessian_.diagonal();
    damping_ = std::max({damping_ / tuning::damping_relief, rounding, tuning::least_damping});
    while (damping_ < tuning::hopeless_damping) {
      hessian_.diagonal() = undamped.array() + damping_;
      if (factor_.compute(hessian_).info() == Eigen::Success) {
        step_ = force_;
        factor_.solveInPlace(step_);
        if (step_.norm() <= tuning::longest_step) return true;
      }
      damping_ = tuning::damping_growth * std::max(damping_, tuning::damping_after_failure);
    }
    return false;
  }

  /// Works out each row's step. Returns the fractions that keep slacks, and loads, positive.
  std::pair<double, double> expand_step() {
    const Freedom<Dim>& freedom = problem_->freedom();
    strain_ = {};
    move_ = {};
    for (Index k = 0; k < strains_; ++k) strain_ = strain_ + step_[k] * freedom.strains[k];
    for (Index k = strains_; k < shifts_; ++k) move_ += step_[k] * freedom.moves[k - strains_];
    for (int k = 0; k < spins; ++k) spin_[k] = step_[shifts_ + k];
    for (Link<Dim>& link : network_.links) {
      link.motion = joined(strain_ * link.offset + link.turn * move_ - move_, spin_);
    }
    const double boundary = 1 - std::clamp(tuning::margin_rate * std::sqrt(barrier_ * rows_),
                                           tuning::least_margin, tuning::most_margin);
    double primal = boundary;
    double dual = boundary;
    for (PartContact<Dim>& contact : network_.contacts) {
      const auto& motion = network_.links[contact.link].motion;
      if (!contact.of_balls()) contact.plane_step -= transposed_times(contact.follow, motion);
      for (Row<Dim>& row : contact.rows) {
        const double inverse = 1 / row.slack;
        row.slack_step = dot(row.by_motion, motion) + dot(row.by_plane, contact.plane_step) +
                         row.gap - row.slack;
        row.load_step = (barrier_ - row.load * row.slack_step) * inverse - row.load;
        primal = std::max(primal, -row.slack_step * inverse);
        dual = std::max(dual, -row.load_step / row.load);
      }
    }
    return {boundary / primal, boundary / dual};
  }

  [[nodiscard]] Placement<Dim> moved(double fraction) const {
    const Linear<Dim> lattice = at_.lattice + fraction * (strain_ * at_.lattice);
    return {lattice, at_.position + inverse(lattice) * (fraction * move_),
            orthonormalised(rotation_by(fraction * spin_) * at_.rotation)};
  }

  /// Halves the step until nothing unforeseen collides, and the constraints' curvature costs less
  /// than the step can gain. Returns 0 if no step will do.
  double line_search(double fraction) {
    const double promise = std::abs(force_.dot(step_)) + barrier_ * rows_;
    for (int attempt = 0; attempt < tuning::most_halvings; ++attempt, fraction /= 2) {
      trial_ = moved(fraction);
      network_.move_to(trial_);
      const double unlisted = network_.measure(fraction);
      if (unlisted <= 0) continue;
      stale_ = unlisted < network_.skin() ||
               fraction * step_.norm() > tuning::stale_step * network_.skin();
      double error = 0;
      for_each_row([&](const Row<Dim>& row) {
        const double foreseen = row.gap + fraction * (row.slack_step + row.slack - row.gap);
        const double slack = row.slack + fraction * row.slack_step;
        // A contact that bears no load yet must not be crushed either.
        error += std::max(row.load, barrier_ / slack) * std::max(0.0, foreseen - row.trial_gap) +
                 tuning::crushing_price * std::max(0.0, std::min(foreseen, 0.0) - row.trial_gap);
      });
      if (error > tuning::curvature_allowance * fraction * promise + tuning::negligible_cost)
        continue;
      const double travel = travel_ + tuning::closing_rate * fraction * step_.norm();
      if (travel < network_.skin()) {
        travel_ = travel;
        return fraction;
      }
      travel_ = network_.skin();
      if (network_.survey(trial_) <= 0) continue;
      travel_ = 0;
      stale_ = true;
      return fraction;
    }
    return 0;
  }

  void accept(double primal, double dual) {
    at_ = trial_;
    violation_ = 0;
    for (PartContact<Dim>& contact : network_.contacts) {
      if (!contact.of_balls()) contact.plane = contact.plane.moved(primal * contact.plane_step);
      for (Row<Dim>& row : contact.rows) {
        const double foreseen = row.slack + primal * row.slack_step;
        row.gap = row.trial_gap;
        row.slack = std::max(row.gap, tuning::slack_retention * foreseen);
        row.load = std::max(row.load + dual * row.load_step,
                            tuning::load_retention * barrier_ / row.slack);
        violation_ = std::max(violation_, -row.gap);
      }
    }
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
  Placement<Dim> trial_{};
  ContactNetwork<Dim> network_;
  Index strains_;
  Index shifts_;  // strains and moves; the spins come after them
  Eigen::MatrixXd hessian_;
  Cholesky factor_;
  Eigen::VectorXd force_;
  Eigen::VectorXd step_;
  Linear<Dim> strain_{};  // the step again, in these three parts
  Point<Dim> move_{};
  Point<spins> spin_{};
  double rows_ = 1;
  double barrier_ = 0;
  double damping_ = 1;
  double tilt_damping_ = tuning::most_tilt_damping;
  double travel_ = 0;  // a bound on how far any gap has closed since the last survey
  double violation_ = 0;
  bool stale_ = false;  // whether the network may lack rows
};

}  // namespace etr::detail
