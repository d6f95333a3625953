// A descent along a quadratic model of the Lagrangian, which BFGS learns from finite differences.
// With constraints this is sequential quadratic programming. It ends once the model stops paying.
#pragma once

#include <cstdint>

#include "etr/search/descent/finite_differences.hpp"
#include "etr/search/descent/line_search.hpp"
#include "etr/search/descent/model_step.hpp"
#include "etr/search/descent/precision.hpp"
#include "etr/search/descent/scaling.hpp"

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
    const bool exact = precision_.exact;
    *this = {};
    precision_.exact = exact;
    region_ = region;
    for (Index j = 0; j < region.dimension(); ++j) {
      region_.centre[j] = region.folded(j, region.centre[j]);
      if (region.step(j) > 0) region_.spread[j] = 0;
    }
  }

  /// An objective that has shown all its digits is not gauged again.
  void inherit(const QuasiNewton& earlier) { precision_.exact = earlier.precision_.exact; }

  /// Whether it ended because its model had next to nothing left to promise.
  [[nodiscard]] bool converged() const {
    return !gains_.empty() &&
           promise_ <= std::max(1e-9 * std::abs(here_.value) + 1e-20 * gains_[0], 30 * noise());
  }

  /// Whether most of its last steps gained what their slopes foretold.
  [[nodiscard]] bool is_smooth() const { return smoothness_ > 0.5; }

  void probe(Eigen::MatrixXd& points) {
    if (stage_ == Doing::gauging) return gauge_.probe(region_, points);
    if (stage_ == Doing::gradients) return differences_.probe(region_, points);
    points.resize(stage_ == Doing::line ? line_.width(region_.batch) : 1, region_.dimension());
    for (Index k = 0; k < points.rows(); ++k) {
      for (Index j = 0; j < points.cols(); ++j) {
        const double x =
            region_.centre[j] + (stage_ == Doing::start ? 0 : line_.trial(k) * direction_[j]);
        points(k, j) = region_.periodic[j] != 0 ? region_.folded(j, x)
                                                : std::clamp(x, region_.low(j), region_.high(j));
      }
    }
  }

  ETR_LAZY
  bool update(const Probes& probes) {
    if (stage_ == Doing::gradients)
      return !differences_.update(region_, here_, probes) || after_gradients() || repair();
    if (stage_ == Doing::gauging)
      return gauge_.update(here_, probes) || after_gauging() || repair();
    if (stage_ == Doing::line) return after_trials(probes) || repair();
    move_to(detail::probed(probes, 0));
    if (!std::isfinite(here_.value + here_.constraints.sum())) return false;
    if (stage_ == Doing::repair) return repair();
    penalties_.setZero(here_.constraints.size());
    scaling_ = detail::Scaling(!precision_.exact && here_.constraints.size() == 0);
    return precision_.exact ? measure_gradients() : gauge(1e-7);
  }

  void serialize(Archive auto& archive) {
    archive(region_, stage_, here_, found_, differences_, line_, inverse_hessian_, direction_,
            last_step_, last_gradient_, multipliers_, penalties_, gains_, pairs_, repairs_,
            corrected_, renewed_);
    if (detail::format_version(archive) > 2)
      archive(gauge_, gauged_at_, precision_, scaling_, smoothness_, promise_);
  }

 private:
  enum class Doing : std::uint8_t { start, gradients, line, repair, gauging };

  void move_to(detail::Probed point) {
    here_ = std::move(point);
    region_.centre = here_.x;
  }

  ETR_LAZY
  bool measure_gradients() {
    stage_ = Doing::gradients;
    if (!differences_.central)
      differences_.central = scaling_.starts(gains_, here_.value, precision_.is_coarse());
    const bool wide = differences_.central && (precision_.is_coarse() || scaling_.is_under_way());
    differences_.start(region_, here_.constraints.size(),
                       wide ? precision_.wide_step() : precision_.step);
    if (pairs_ == 0 || gains_.empty() || scaling_.is_under_way()) return true;
    const double bend =
        1e-14 * std::abs(here_.value) + 1e-9 * gains_.back() + (wide ? 1000 : 16) * noise();
    differences_.follow(region_, inverse_hessian_, bend, precision_.is_coarse());
    return true;
  }

  [[nodiscard]] double noise() const { return precision_.noise_at(here_.value); }

  bool gauge(double spacing) {
    stage_ = Doing::gauging;
    gauged_at_ = std::ssize(gains_);
    gauge_.start(spacing);
    return true;
  }

  ETR_LAZY
  bool after_gauging() {
    const bool first = inverse_hessian_.size() == 0;
    if (gauge_.has_slope() && precision_.learn(gauge_, here_.value, first))
      return measure_gradients();
    // With constraints there is a way to go even if the value is level.
    return first ? here_.constraints.size() > 0 && measure_gradients() : recover();
  }

  /// On a parabola, a step gains the mean of the slopes at its ends. Across a kink it does not.
  ETR_LAZY
  void judge_smoothness() {
    const double foreseen =
        -(last_gradient_.dot(last_step_) + differences_.combined(multipliers_).dot(last_step_)) / 2;
    const bool fits = multipliers_.sum() > 0 ||
                      std::abs(foreseen - gains_.back()) < 0.25 * gains_.back() + 10 * noise();
    smoothness_ += 0.25 * ((fits ? 1 : 0) - smoothness_);
  }

  void rescale() {
    differences_.central = false;
    const double least = 1e-300 + (10 * noise() + 1e-14 * std::abs(here_.value)) /
                                      std::pow(precision_.wide_step(), 2);
    if (!scaling_.finish(region_, differences_.curvatures, least, inverse_hessian_)) return;
    pairs_ = 1;
    last_step_.resize(0);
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
    if (last_step_.size() > 0) judge_smoothness();
    if (scaling_.is_under_way()) rescale();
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
    promise_ = std::abs(slope);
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
  bool after_trials(const Probes& probes) {
    std::vector<double> rises(probes.points.rows());
    for (Index k = 0; double& rise : rises)
      rise = merit(detail::probed(probes, k++)) - merit(here_);
    if (!std::exchange(corrected_, true) && !line_.improves(rises[0]) && line_.trial() == 1 &&
        std::isfinite(rises[0])) {
      correct(detail::probed(probes, 0));
      return true;
    }
    if (const Index best = line_.best_of(rises); best >= 0) found_ = detail::probed(probes, best);
    // No trial is worth making that must gain less than the noise.
    if (line_.update(rises) && (line_.best() > 0 || promise_ * line_.trial() > noise()))
      return true;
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
    return pays(probes.record) && measure_gradients();
  }

  /// After a line that led nowhere: a new look at the noise, then better gradients, then a new
  /// model, and then an end.
  ETR_LAZY
  bool recover() {
    if (precision_.is_coarse() && gauged_at_ < std::ssize(gains_))
      return gauge(std::max(1e-9, gauge_.spacing() / 30));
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

  detail::NoiseGauge gauge_;
  Index gauged_at_ = 0;  // the steps before it was last used
  detail::Precision precision_;
  detail::Scaling scaling_;
  double smoothness_ = 0.5;    // the share of the last steps that were as on a parabola
  double promise_ = HUGE_VAL;  // the slope along the last line
};

}  // namespace etr
