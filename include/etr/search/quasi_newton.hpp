// A descent along a quadratic model of the Lagrangian, which BFGS learns from finite differences.
// With constraints this is sequential quadratic programming. It ends once the model stops paying.
#pragma once

#include <cstdint>

#include "etr/search/descent/finite_differences.hpp"
#include "etr/search/descent/line_search.hpp"
#include "etr/search/descent/model_step.hpp"

namespace etr {

class QuasiNewton {
 public:
  /// The model has n^2 entries, and needs a variable that is no integer.
  static bool suits(const Region& region) {
    constexpr Index most_variables = 2000;
    return region.dimension() <= most_variables &&
           (region.steps.empty() || std::ranges::min(region.steps) == 0);
  }

  void start(const Region& region) {
    *this = {};
    region_ = region;
    for (Index j = 0; j < region.dimension(); ++j) {
      region_.centre[j] = region.folded(j, region.centre[j]);
      if (region.step(j) > 0) region_.spread[j] = 0;
    }
  }

  void probe(Eigen::MatrixXd& points) {
    if (stage_ == Doing::gradients) return differences_.probe(region_, points);
    points.resize(1, region_.dimension());
    for (Index j = 0; j < points.cols(); ++j) {
      const double x =
          region_.centre[j] + (stage_ == Doing::start ? 0 : line_.trial() * direction_[j]);
      points(0, j) = region_.periodic[j] != 0 ? region_.folded(j, x)
                                              : std::clamp(x, region_.low(j), region_.high(j));
    }
  }

  ETR_LAZY
  bool update(const Probes& probes) {
    if (stage_ == Doing::gradients)
      return !differences_.update(region_, here_, probes) || after_gradients() || repair();
    detail::Probed point{probes.points.row(0), probes.values[0],
                         Eigen::VectorXd(probes.constraints.cols())};
    for (Index c = 0; c < point.constraints.size(); ++c)
      point.constraints[c] = probes.constraints(0, c);
    if (stage_ == Doing::line) return after_trial(std::move(point), probes.record) || repair();
    move_to(std::move(point));
    if (!std::isfinite(here_.value + here_.constraints.sum())) return false;
    if (stage_ == Doing::repair) return repair();
    penalties_.setZero(here_.constraints.size());
    return measure_gradients();
  }

  void serialize(Archive auto& archive) {
    archive(region_, stage_, here_, found_, differences_, line_, inverse_hessian_, direction_,
            last_step_, last_gradient_, multipliers_, penalties_, gains_, pairs_, repairs_,
            corrected_, renewed_);
  }

 private:
  enum class Doing : std::uint8_t { start, gradients, line, repair };

  void move_to(detail::Probed point) {
    here_ = std::move(point);
    region_.centre = here_.x;
  }

  ETR_LAZY
  bool measure_gradients() {
    stage_ = Doing::gradients;
    differences_.start(region_, here_.constraints.size());
    if (pairs_ > 0)
      differences_.follow(region_, inverse_hessian_,
                          1e-14 * std::abs(here_.value) + 1e-9 * gains_.back());
    return true;
  }

  /// The exact penalty function, by which steps are judged.
  [[nodiscard]] double merit(const detail::Probed& point) const {
    double sum = point.value;
    for (Index c = 0; c < penalties_.size(); ++c)
      sum += point.constraints[c] <= 0 ? 0 : penalties_[c] * point.constraints[c];
    return sum;
  }

  /// A round model, whose step is as long as the spread.
  void forget() {
    const Index n = region_.dimension();
    double slope = 0;
    for (Index j = 0; j < n; ++j)
      slope += std::pow(region_.spread[j] * differences_.gradient[j], 2);
    const double scale = slope > 0 ? std::sqrt(static_cast<double>(n) / slope) : 1;
    inverse_hessian_.setZero(n, n);
    for (Index j = 0; j < n; ++j)
      inverse_hessian_(j, j) = scale * region_.spread[j] * region_.spread[j];
    pairs_ = 0;
  }

  /// BFGS on the inverse. Where the curvature is too small, the step is blended with the model's.
  ETR_LAZY
  void learn(const Eigen::VectorXd& change) {
    Eigen::VectorXd& step = last_step_;
    Eigen::VectorXd foreseen;
    foreseen.noalias() = inverse_hessian_ * change;
    double expected = change.dot(foreseen);
    double curvature = change.dot(step);
    if (!(expected > 0) || !(curvature > 1e-8 * change.norm() * step.norm())) return;
    // A model that is too stiff is slow to mend, so all of it is eased at once.
    double easing = std::clamp(curvature / expected, 1.0, 100.0);
    if (pairs_++ == 0) easing = 10 * curvature / expected;
    foreseen *= easing;
    expected *= easing;
    const double own = (1 + expected / curvature) / curvature;
    for (Index j = 0; j < step.size(); ++j) {
      const double of_step = own * step[j] - foreseen[j] / curvature;
      const double of_foreseen = step[j] / curvature;
      for (Index i = 0; i < step.size(); ++i)
        inverse_hessian_(i, j) =
            easing * inverse_hessian_(i, j) + of_step * step[i] - of_foreseen * foreseen[i];
    }
  }

  ETR_LAZY
  bool after_gradients() {
    if (!std::isfinite(differences_.gradient.sum() + differences_.normals.sum())) return false;
    if (inverse_hessian_.size() == 0) forget();
    if (last_step_.size() > 0) {
      Eigen::VectorXd change = differences_.combined(multipliers_);
      change -= last_gradient_;
      learn(change);
      last_step_.resize(0);
    }
    return aim() || recover();
  }

  /// Chooses the line to search. False if none leads down.
  ETR_LAZY
  bool aim() {
    const detail::ModelStep model(inverse_hessian_, differences_.gradient, differences_.normals,
                                  here_.constraints, region_);
    direction_ = model.step;
    multipliers_ = model.multipliers;
    double slope = differences_.gradient.dot(direction_);
    for (Index c = 0; c < penalties_.size(); ++c) {
      penalties_[c] =
          std::max(1.5 * multipliers_[c],
                   std::min((penalties_[c] + multipliers_[c]) / 2, 1e3 * multipliers_.maxCoeff()));
      const double level = here_.constraints[c];
      slope += penalties_[c] * (std::max(0.0, level + differences_.normals.col(c).dot(direction_)) -
                                std::max(0.0, level));
    }
    const bool held = multipliers_.sum() > 0;
    if (!model.consistent) multipliers_.setZero();
    double reach = 0;  // as a share of a range
    for (Index j = 0; j < direction_.size(); ++j) {
      const double range =
          std::min(region_.high(j) - region_.low(j), 10 * (1 + std::abs(here_.x[j])));
      reach = std::max(reach, std::abs(direction_[j]) / range);
    }
    if (!(slope < -1e-16 * std::abs(here_.value)) || reach <= region_.tolerance) return false;
    line_ = {slope, 0.5 / std::max(reach, 0.5), held ? 1 : std::max(1.0, 2 / reach)};
    corrected_ = !held;
    stage_ = Doing::line;
    return true;
  }

  /// A full step may fail only because the constraints curve. It is then bent to follow them.
  ETR_LAZY
  void correct(const detail::Probed& reached) {
    Eigen::VectorXd levels = reached.constraints;
    for (Index c = 0; c < levels.size(); ++c)
      levels[c] -= differences_.normals.col(c).dot(direction_);
    const detail::ModelStep model(inverse_hessian_, differences_.gradient, differences_.normals,
                                  levels, region_);
    Eigen::VectorXd bend = model.step;
    bend -= direction_;
    if (model.consistent && bend.norm() < direction_.norm()) direction_ = model.step;
  }

  ETR_LAZY
  bool after_trial(detail::Probed point, Score record) {
    const double rise = merit(point) - merit(here_);
    if (!std::exchange(corrected_, true) && !line_.improves(rise) && line_.trial() == 1 &&
        std::isfinite(rise)) {
      correct(point);
      return true;
    }
    if (line_.improves(rise)) found_ = std::move(point);
    if (line_.update(rise)) return true;
    if (line_.best() == 0) return recover();
    gains_.push_back(merit(here_) - merit(found_));
    last_step_ = direction_;
    for (Index j = 0; j < last_step_.size(); ++j)
      last_step_[j] =
          region_.periodic[j] != 0 ? line_.best() * direction_[j] : found_.x[j] - here_.x[j];
    last_gradient_ = differences_.combined(multipliers_);
    move_to(found_);
    // So short a step says that the gradients mislead.
    if (last_step_.norm() < 1e-7 && !std::exchange(differences_.central, true))
      last_step_.resize(0);
    return pays(record) && measure_gradients();
  }

  /// After a line that led nowhere: better gradients, then a new model, and then an end.
  ETR_LAZY
  bool recover() {
    if (!std::exchange(differences_.central, true)) return measure_gradients();
    if (pairs_ == 0 || std::exchange(renewed_, true)) return false;
    forget();
    return aim();
  }

  /// Whether the last steps' gains promise to beat the record.
  [[nodiscard]] bool pays(Score record) const {
    const Index steps = std::ssize(gains_);
    const Index window = std::min<Index>(steps, 3 + region_.dimension() / 4);
    double recent = 0;
    for (Index k = steps - window; k < steps; ++k) recent += gains_[k];
    const double behind = record.violation == 0 ? merit(here_) - record.value : 0;
    if (steps > 2 && recent < 0.15 * behind) return false;
    return steps < 100 + 40 * region_.dimension() && recent > 1e-14 * std::abs(here_.value);
  }

  /// The model's steps come to the constraints from outside. These last ones aim a little within.
  ETR_LAZY
  bool repair() {
    constexpr Index most_repairs = 6;
    const Index count = here_.constraints.size();
    if (count == 0 || inverse_hessian_.size() == 0 || here_.constraints.maxCoeff() <= 0 ||
        repairs_ == most_repairs)
      return false;
    double farthest = 0;
    for (Index c = 0; c < count; ++c)
      farthest =
          std::max(farthest, here_.constraints[c] / (differences_.normals.col(c).norm() + 1e-300));
    const double margin = std::pow(4, repairs_++) * (1e-16 + 0.01 * farthest);
    Eigen::VectorXd levels = here_.constraints;
    for (Index c = 0; c < count; ++c) levels[c] += margin * differences_.normals.col(c).norm();
    differences_.gradient.setZero();
    forget();
    direction_ = detail::ModelStep(inverse_hessian_, differences_.gradient, differences_.normals,
                                   levels, region_)
                     .step;
    line_ = {0, 1, 1};
    stage_ = Doing::repair;
    return std::isfinite(direction_.sum());
  }

  Region region_;  // its centre is where the descent is
  Doing stage_ = Doing::start;
  detail::Probed here_;
  detail::Probed found_;  // the best on this line
  detail::FiniteDifferences differences_;
  detail::LineSearch line_;
  Eigen::MatrixXd inverse_hessian_;
  Eigen::VectorXd direction_;
  Eigen::VectorXd last_step_;  // empty if there is nothing to learn from it
  Eigen::VectorXd last_gradient_;
  Eigen::VectorXd multipliers_;
  Eigen::VectorXd penalties_;
  std::vector<double> gains_;
  Index pairs_ = 0;
  Index repairs_ = 0;
  bool corrected_ = false;
  bool renewed_ = false;
};

}  // namespace etr
