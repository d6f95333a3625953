// Refines the cell and the peak shape by Levenberg and Marquardt's method. The intensities and the
// background are projected out, after Golub, Pereyra and Kaufman.
#pragma once

#include "etr/crystal/conventional.hpp"
#include "etr/diffraction/profile/extraction.hpp"

namespace etr::detail {

/// The variables are the shape's terms and then the group's strains, each in units of how far it is
/// expected to move. That expectation holds what a few peaks leave open.
class ProfileRefinement {
 public:
  ProfileRefinement(const SpaceGroup& group, std::shared_ptr<const FitRange> range,
                    const Profile& start)
      : range_(std::move(range)), start_(start) {
    const Freedom<3> freedom(group);
    start_.lattice = in_frame_of(freedom, {start.lattice, {}}).lattice;
    strains_ = freedom.strains;
    const PeakShape& shape = start.shape;
    const double width = shape.usual_width;
    const double axial = 3 * width * std::tan(std::min(range_->scan.angles[0], 45.0) * degree);
    units_ = {shape.radiation.like_copper(0.1),    0.5, 0.5, 0.3, 0.3, 0.2, axial, 0.5 * width,
              shape.radiation.second > 0 ? 0.3 : 0};
    units_.resize(units_.size() + strains_.size(), 0.01);
  }

  /// In a blurred pattern, a tail would only stand in for an error of the cell.
  void hold_tails() {
    for (const auto term : {PeakShape::axial, PeakShape::tail, PeakShape::doublet})
      units_[term] = 0;
  }

  /// It stops once a step gains less than that share of chi^2.
  [[nodiscard]] PawleyFit run(double least_gain) const {
    constexpr int most_trials = 25;
    Eigen::VectorXd x = Eigen::VectorXd::Zero(std::ssize(units_));
    PawleyFit fit(range_, start_);
    Slope slope = slope_of(fit, x);
    double damping = 1e-3;
    for (int trial = 0; trial < most_trials && damping < 30; ++trial) {
      Eigen::MatrixXd curvature = slope.curvature;
      curvature.diagonal() *= 1 + damping;
      const Eigen::VectorXd step = Cholesky(curvature).solve(slope.downhill);
      if (!(step.dot(slope.downhill) > least_gain * weight)) break;
      const Eigen::VectorXd next = bounded(x + step / std::max(1.0, step.norm() / 2));
      PawleyFit tried(range_, profile_at(next), fit.extraction.positive);
      const double gain = cost(fit, x) - cost(tried, next);
      damping *= gain > 0 ? 0.2 : 10;
      if (!(gain > 0)) continue;
      x = next;
      fit = std::move(tried);
      if (gain < least_gain * weight) break;
      slope = slope_of(fit, x);
    }
    return fit;
  }

 private:
  /// The errors of a peak shape count as so many independent points.
  static constexpr double weight = 300;

  struct Slope {
    Eigen::VectorXd downhill;
    Eigen::MatrixXd curvature;
  };

  static double cost(const PawleyFit& fit, const Eigen::VectorXd& x) {
    return weight * std::log(fit.extraction.chi_squared) + x.squaredNorm();
  }

  [[nodiscard]] Eigen::VectorXd bounded(Eigen::VectorXd x) const {
    const auto hold = [&](PeakShape::Term term, double most) {
      const double from = start_.shape.terms.at(term);
      if (units_[term] > 0)
        x[term] = std::clamp(x[term], -from / units_[term], (most - from) / units_[term]);
    };
    hold(PeakShape::mix, 1.3);
    hold(PeakShape::axial, 10);
    hold(PeakShape::doublet, 0.65);
    return x;
  }

  [[nodiscard]] Profile profile_at(const Eigen::VectorXd& x) const {
    Profile profile = start_;
    Index k = 0;
    for (double& term : profile.shape.terms) {
      term += units_[k] * x[k];
      ++k;
    }
    for (const Linear<3>& strain : strains_) {
      profile.lattice = profile.lattice + (units_[k] * x[k]) * (strain * start_.lattice);
      ++k;
    }
    return profile;
  }

  /// Which column of a peak a variable changes, and how fast.
  [[nodiscard]] std::pair<Peak::Column, double> effect(Index variable, const Profile& profile,
                                                       const Point<3>& vector) const {
    const double angle = angle_at(norm(vector), profile.shape.radiation.wavelength);
    const double u = angle / profile.shape.last_angle;
    if (variable >= PeakShape::term_count) {
      const double stretch =
          dot(unit(vector), strains_[variable - PeakShape::term_count] * unit(vector));
      return {Peak::by_angle, -2 * std::tan(angle * degree / 2) * stretch / degree};
    }
    const std::array<std::pair<Peak::Column, double>, PeakShape::term_count> effects{
        {{Peak::by_angle, 1},
         {Peak::by_log_width, 1},
         {Peak::by_log_width, u},
         {Peak::by_log_width, u * u},
         {Peak::by_mix, 1},
         {Peak::by_mix, u},
         {Peak::by_tail, 1 / std::tan(angle * degree)},
         {Peak::by_tail, 1},
         {Peak::by_doublet, 1}}};
    return effects.at(variable);
  }

  [[nodiscard]] Slope slope_of(const PawleyFit& fit, const Eigen::VectorXd& x) const {
    const auto& [model, extraction] = fit;
    const Linear<3> reciprocal = reciprocal_of(model.profile.lattice);
    const Eigen::VectorXd residual = model.residual(extraction.intensities);
    const double scale = weight / extraction.chi_squared;
    Slope slope{-x, Eigen::MatrixXd::Identity(x.size(), x.size())};
    std::vector<Eigen::VectorXd> changes;
    std::vector<Eigen::VectorXd> products;
    for (Index j = 0; j < x.size(); ++j) {
      Eigen::VectorXd factors = units_[j] * extraction.intensities;
      Peak::Column column = Peak::value;
      for (Index k = 0; const Miller& reflection : range_->reflections) {
        const auto [own, rate] = effect(j, model.profile, reciprocal * reflection.index);
        column = own;
        factors[k++] *= rate;
      }
      changes.push_back(model.sum_of(column, factors));
      slope.downhill[j] += scale * changes[j].dot(residual);
      Eigen::VectorXd pushed = x;
      pushed[j] += slope.downhill[j] > 0 ? 1e-3 : -1e-3;
      if (bounded(pushed)[j] != pushed[j]) {
        slope.downhill[j] = 0;
        changes[j].setZero();
      }
      products.push_back(model.products(changes[j]));
      const Eigen::VectorXd taken = extraction.solve(products[j]);
      for (Index i = 0; i <= j; ++i)
        slope.curvature(j, i) += scale * (changes[j].dot(changes[i]) - taken.dot(products[i]));
    }
    return slope;
  }

  std::shared_ptr<const FitRange> range_;
  Profile start_;
  std::vector<Linear<3>> strains_;
  std::vector<double> units_;
};

}  // namespace etr::detail
