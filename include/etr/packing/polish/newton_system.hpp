// The polish's unknowns, and the Newton system in them. They are the strains that keep the
// symmetry, then each body's moves, then each body's spins.
#pragma once

#include "etr/core/dense.hpp"
#include "etr/packing/objective/problem.hpp"
#include "etr/packing/polish/link.hpp"

namespace etr::detail {

/// A change of a placement.
template <int Dim>
struct Step {
  struct OfBody {
    Point<Dim> move;
    Spin<Dim> spin;
  };

  Linear<Dim> strain{};
  std::vector<OfBody> bodies;
  double length = 0;  // of the strain and the motion of the body that moves most
  double gain = 0;    // in the logarithm of the volume, to first order

  [[nodiscard]] LinkMotion<Dim> motion_of(const Link<Dim>& link) const {
    const OfBody& own = bodies[link.bodies[0]];
    const OfBody& other = bodies[link.bodies[1]];
    return {strain * link.offset + link.turn * other.move - own.move, {own.spin, other.spin}};
  }

  void apply(const Placement<Dim>& from, double fraction, Placement<Dim>& to) const {
    to.lattice = from.lattice + fraction * (strain * from.lattice);
    const Linear<Dim> to_fractional = inverse(to.lattice);
    for (std::size_t k = 0; k < bodies.size(); ++k) {
      to.sites[k] = {
          from.sites[k].position + to_fractional * (fraction * bodies[k].move),
          orthonormalised(rotation_by(fraction * bodies[k].spin) * from.sites[k].rotation)};
    }
  }
};

template <int Dim>
  requires PlaneOrSpace<Dim>
class NewtonSystem {
 public:
  explicit NewtonSystem(const Problem<Dim>& problem)
      : strains_(problem.freedom().strains), moves_(problem.freedom().moves) {
    const BodySet<Dim>& bodies = problem.bodies();
    // Several bodies all move alike, and the damping holds the origin.
    static const Linear<Dim> axes = identity<Dim>();
    if (bodies.count() > 1) moves_ = axes.columns;
    int size = first_move(bodies.count());
    for (int body = 0; body < bodies.count(); ++body)
      first_spin_[body] = bodies.turns(body) ? std::exchange(size, size + spins) : -1;
    hessian_.resize(size, size);
    force_.resize(size);
    step_.bodies.resize(bodies.count());
  }

  [[nodiscard]] const Step<Dim>& step() const { return step_; }

  /// How many spins the link's system has.
  [[nodiscard]] int spins_of(const Link<Dim>& link) const {
    const auto [a, b] = link.bodies;
    if (first_spin_[a] < 0 && first_spin_[b] < 0) return 0;
    return a == b ? 1 : 2;
  }

  /// Leaves only the volume: log det(I + e) = tr e - tr e^2 / 2, and only the first strain has a
  /// trace.
  void reset() {
    hessian_.setZero();
    force_.setZero();
    force_[0] = -std::sqrt(Dim);
    for (Index k = 0; k < std::ssize(strains_); ++k) hessian_(k, k) = -1;
  }

  /// Adds a link's system to the lower triangle of the whole one.
  template <int Spins>
  void add(const Link<Dim>& link, const LinkSystem<Dim, Spins>& system) {
    // Not initialised, for speed: the first `count` are written before they are read.
    std::array<Shift, most_shifts> shifts;
    const int count = find_shifts(link, shifts);
    std::array<int, Spins * spins + 1> spin_rows{};
    for (int k = 0; k < Spins * spins; ++k) {
      const int first = first_spin_[link.bodies[k / spins]];
      spin_rows[k] = first < 0 ? -1 : first + k % spins;
    }
    for (int k = 0; k < count; ++k) {
      const auto& [column, rate] = shifts[k];
      auto response = rate[0] * system.hessian[0];
      ETR_UNROLL
      for (int i = 1; i < Dim; ++i) response += rate[i] * system.hessian[i];
      const Point<Dim> shove = slice<0, Dim>(response);
      for (int l = k; l < count; ++l)
        hessian_(shifts[l].unknown, column) += dot(shifts[l].rate, shove);
      for (int i = 0; i < Spins * spins; ++i) {
        if (spin_rows[i] >= 0) hessian_(spin_rows[i], column) += response[Dim + i];
      }
      force_[column] += dot(rate, slice<0, Dim>(system.force));
    }
    for (int j = 0; j < Spins * spins; ++j) {
      if (spin_rows[j] < 0) continue;
      for (int i = j; i < Spins * spins; ++i) {
        if (spin_rows[i] >= 0)
          hessian_(spin_rows[i], spin_rows[j]) += system.hessian[Dim + j][Dim + i];
      }
      force_[spin_rows[j]] += system.force[Dim + j];
    }
  }

  /// Damps the Newton step until the system is positive definite and the step is short.
  bool solve() {
    undamped_ = hessian_.diagonal();
    const double rounding = tuning::stiffness_rounding * undamped_.maxCoeff();
    damping_ = std::max({damping_ / tuning::damping_relief, rounding, tuning::least_damping});
    while (damping_ < tuning::hopeless_damping) {
      hessian_.diagonal() = undamped_.array() + damping_;
      if (factor_.compute(hessian_).info() == Eigen::Success) {
        solution_ = force_;
        factor_.solveInPlace(solution_);
        unpack();
        if (step_.length <= tuning::longest_step && std::isfinite(step_.gain)) return true;
      }
      damping_ = tuning::damping_growth * std::max(damping_, tuning::damping_after_failure);
    }
    return false;
  }

 private:
  static constexpr int spins = spin_size<Dim>;
  static constexpr int most_shifts = Dim * (Dim + 5) / 2;

  /// How an unknown changes a link's offset.
  struct Shift {
    int unknown;
    Point<Dim> rate;
  };

  [[nodiscard]] int first_move(int body) const {
    return static_cast<int>(strains_.size() + body * moves_.size());
  }

  /// In order of their unknowns. Returns how many there are.
  int find_shifts(const Link<Dim>& link, std::array<Shift, most_shifts>& shifts) const {
    const auto [a, b] = link.bodies;
    int count = 0;
    for (; count < std::ssize(strains_); ++count)
      shifts[count] = {count, strains_[count] * link.offset};
    for (int unknown = first_move(a); const Point<Dim>& move : moves_)
      shifts[count++] = {unknown++, a == b ? link.turn * move - move : -move};
    if (a == b) return count;
    for (int unknown = first_move(b); const Point<Dim>& move : moves_)
      shifts[count++] = {unknown++, link.turn * move};
    return count;
  }

  void unpack() {
    int k = 0;
    step_.strain = {};
    for (const Linear<Dim>& strain : strains_)
      step_.strain = step_.strain + solution_[k++] * strain;
    double farthest = 0;
    for (int body = 0; auto& [move, spin] : step_.bodies) {
      move = {};
      for (const Point<Dim>& direction : moves_) move += solution_[k++] * direction;
      for (int i = 0; i < spins && first_spin_[body] >= 0; ++i)
        spin[i] = solution_[first_spin_[body] + i];
      farthest = std::max(farthest, dot(move, move) + dot(spin, spin));
      ++body;
    }
    step_.length = std::sqrt(dot(step_.strain, step_.strain) + farthest);
    step_.gain = std::abs(force_.dot(solution_));
  }

  std::span<const Linear<Dim>> strains_;
  std::span<const Point<Dim>> moves_;
  std::array<int, most_bodies> first_spin_{};  // negative for a single disc or ball
  Eigen::MatrixXd hessian_;
  Eigen::VectorXd undamped_;  // its diagonal
  Eigen::VectorXd force_;
  Eigen::VectorXd solution_;
  Cholesky factor_;
  Step<Dim> step_;
  double damping_ = 1;
};

}  // namespace etr::detail
