// Steps downhill by the method of Broyden, Fletcher, Goldfarb and Shanno.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "etr/core/dense.hpp"

namespace etr::detail {

/// `evaluate` sets the gradient, and `move` adds a multiple of a direction to the variables.
template <class T, class State>
concept Differentiable =
    requires(T& cost, State& state, Eigen::VectorXd& gradient, std::span<const double> direction) {
      { cost.evaluate(state, gradient) } -> std::same_as<double>;
      cost.move(state, direction, 1.0);
    };

struct StepLimits {
  double longest;
  double noise = 0;  // of the cost, which a step may rise by
};

class Bfgs {
 public:
  Eigen::VectorXd gradient;  // at the latest state

  /// Assumes this curvature in every direction.
  void forget(Index size, double stiffness) {
    inverse_hessian_.setIdentity(size, size);
    inverse_hessian_ /= stiffness;
    fresh_ = true;
  }

  void assume(Eigen::MatrixXd inverse_hessian) {
    inverse_hessian_ = std::move(inverse_hessian);
    fresh_ = true;
  }

  /// Whether the model has learnt nothing yet.
  [[nodiscard]] bool is_fresh() const { return fresh_; }

  /// Chooses the next direction, and returns how fast the cost falls along it.
  double aim() {
    direction_.noalias() = -inverse_hessian_.lazyProduct(gradient);
    return -gradient.dot(direction_);
  }

  /// Steps along the direction, and back until the cost falls. False if it never does.
  template <std::copyable State, Differentiable<State> Cost>
  bool advance(Cost& cost, State& state, State& trial, double& value, const StepLimits& limits) {
    const double fall = gradient.dot(direction_);
    double length = std::min(1.0, limits.longest / direction_.norm());
    for (int attempt = 0; attempt < 8 && fall < 0; ++attempt) {
      trial = state;
      cost.move(trial, entries(direction_), length);
      const double gain = cost.evaluate(trial, change_) - value;
      if (gain <= 1e-3 * length * fall + limits.noise) {
        std::swap(state, trial);
        value += gain;
        learn(length);
        return true;
      }
      length *= std::clamp(-length * fall / (2 * (gain - length * fall)), 0.2, 0.6);
    }
    return false;
  }

  /// Returns the cost, once `enough` accepts that of five steps ago and that of now.
  template <std::copyable State, Differentiable<State> Cost, std::predicate<double, double> Enough>
  double descend(Cost& cost, State& state, const StepLimits& limits, const Enough& enough) {
    constexpr int most_steps = 500;
    State trial = state;
    double value = cost.evaluate(state, gradient);
    std::array<double, 5> earlier{};
    for (int step = 0; step < most_steps && std::isfinite(value); ++step) {
      const double before = std::exchange(earlier.at(step % earlier.size()), value);
      if (step >= std::ssize(earlier) && enough(before, value)) break;
      aim();
      if (!advance(cost, state, trial, value, limits)) break;
    }
    return value;
  }

 private:
  /// The least share of the assumed curvature that an update keeps.
  static constexpr double damping = 0.25;

  /// Where the cost curves down, Powell's damping keeps the model convex, and lengthens the next
  /// step.
  void learn(double length) {
    direction_ *= length;
    change_ -= gradient;
    const double assumed = -length * gradient.dot(direction_);
    const double met = change_.dot(direction_);
    const double least = damping * assumed;
    const double trust = met < least ? (assumed - least) / (assumed - met) : 1;
    damped_ = trust * change_ - ((1 - trust) * length) * gradient;
    gradient += change_;
    const double curvature = damped_.dot(direction_);
    change_.noalias() = inverse_hessian_.lazyProduct(damped_) / curvature;
    change_ -= (1 + damped_.dot(change_)) / (2 * curvature) * direction_;
    for (Index j = 0; j < gradient.size(); ++j)
      inverse_hessian_.col(j) -= direction_[j] * change_ + change_[j] * direction_;
    fresh_ = false;
  }

  bool fresh_ = true;
  Eigen::MatrixXd inverse_hessian_;
  Eigen::VectorXd direction_;
  Eigen::VectorXd change_;
  Eigen::VectorXd damped_;
};

}  // namespace etr::detail
