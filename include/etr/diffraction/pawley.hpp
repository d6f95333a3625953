// Fits the cell, the zero, the peak shape and the background, with free intensities.
#pragma once

#include "etr/crystal/cell.hpp"
#include "etr/crystal/structure.hpp"
#include "etr/diffraction/profile/least_squares.hpp"

namespace etr::detail {

/// A checked pattern, beyond any beam stop.
struct Measurement {
  Scan scan;
  Radiation radiation;

  Measurement(const Pattern& pattern, const std::optional<std::array<double, 2>>& range) {
    constexpr Index fewest = 100;
    validate(pattern);
    if (!pattern.wavelength) refuse("the pattern has no wavelength, and none is guessed");
    radiation = Radiation::of(*pattern.wavelength);
    const auto [low, high] = range.value_or(std::array{0.0, 180.0});
    require(low < high, "the range of 2 theta, from ", low, " to ", high, ", is empty");
    require(std::ranges::max(pattern.intensity) > std::max(0.0, median_of(pattern.intensity)),
            "the pattern has no peaks");
    scan = Scan{pattern.two_theta, pattern.intensity, errors_of(pattern)}.between(
        std::max(low, radiation.like_copper(0.5)), std::min(high, 150.0));
    require(scan.size() >= fewest, "the pattern has ", scan.size(),
            " points that can be fitted, but needs ", fewest);
    if (!range) scan = scan.between(end_of_shadow(scan, radiation), 180);
  }

  [[nodiscard]] double angle_at(double inverse_spacing) const {
    return detail::angle_at(inverse_spacing, radiation.wavelength);
  }
};

class PawleyFitter {
 public:
  /// It fits up to that 1 / d, from a little below the lattice's first possible reflection.
  PawleyFitter(const Measurement& measured, const Linear<3>& lattice, double reach)
      : radiation_(measured.radiation) {
    const double first = measured.angle_at(reach_of_reflection(1, lattice, {{identity<3>(), {}}}));
    scan_ = measured.scan.between(first - radiation_.like_copper(1.2), measured.angle_at(reach));
    require(scan_.size() >= fewest_points, "the pattern has ", scan_.size(), " points from ",
            std::round(first), " to ", std::round(measured.angle_at(reach)),
            " degrees, where the cell has its reflections: are the wavelength and the cell right?");
    width_ = peak_width_in(scan_.between(0, scan_.angles[2 * scan_.size() / 3]), radiation_);
    const auto bin = std::max(static_cast<Index>(width_ / scan_.step() / 6), scan_.size() / 20'000);
    if (bin > 1 && scan_.size() / bin >= fewest_points) scan_ = scan_.binned(bin);
  }

  /// The cell may be about 1% off. So a few blurred peaks are fitted first, and then ever more and
  /// sharper ones.
  [[nodiscard]] PawleyFit fit(const SpaceGroup& group, const std::vector<Isometry>& operations,
                              const Linear<3>& lattice) const {
    Profile profile{lattice, {radiation_, width_, scan_.angles.back()}};
    std::array<double, PeakShape::term_count>& terms = profile.shape.terms;
    terms[PeakShape::mix] = 0.4;
    terms[PeakShape::axial] = width_ * std::tan(std::min(scan_.angles[0], 45.0) * degree);
    terms[PeakShape::doublet] = radiation_.second > 0 ? 0.25 : 0;
    std::size_t count = 20;
    double blur = radiation_.like_copper(0.1) + 0.012 * end_of(count, profile, operations);
    for (; blur > width_; blur /= 2.5, count = std::min<std::size_t>(count * 3 / 2, 70)) {
      const double end = end_of(count, profile, operations);
      const Scan scan = scan_.between(0, end + 2 * blur).blurred(blur).between(0, end);
      if (scan.size() < fewest_points / 2) continue;
      Profile broad = profile;
      broad.shape.usual_width = std::hypot(width_, blur);
      broad.shape.terms[PeakShape::mix] *= width_ / broad.shape.usual_width;
      ProfileRefinement refinement(group, range_of(scan, broad, operations), broad);
      refinement.hold_tails();
      const Profile own = refinement.run(0.01).model.profile;
      profile.lattice = own.lattice;
      terms[PeakShape::zero] = own.shape.terms[PeakShape::zero];
    }
    profile = refined(group, operations, scan_.between(0, end_of(70, profile, operations)), profile,
                      0.005)
                  .model.profile;
    if (terms[PeakShape::doublet] < 0.05) {
      terms[PeakShape::doublet] = 0;
      profile.shape.radiation.second = 0;
    }
    return refined(group, operations, scan_, profile, 0.004);
  }

  /// The same, and if that leaves much unexplained, again from larger and smaller cells.
  [[nodiscard]] PawleyFit best_fit(const SpaceGroup& group, const std::vector<Isometry>& operations,
                                   const Linear<3>& lattice) const {
    constexpr double surely_right = 0.012;
    PawleyFit best = fit(group, operations, lattice);
    for (const double scale : {0.994, 1.006, 0.988, 1.012}) {
      if (best.unexplained() < surely_right) break;
      PawleyFit own = fit(group, operations, scale * lattice);
      if (own.extraction.chi_squared < 0.98 * best.extraction.chi_squared) best = std::move(own);
    }
    return best;
  }

  /// From a profile that is nearly right.
  [[nodiscard]] PawleyFit refit(const SpaceGroup& group, Profile profile) const {
    profile.lattice = with_symmetry(profile.lattice, group.operations()).value_or(profile.lattice);
    return refined(group, isometries_of(group), scan_, profile, 0.01);
  }

  /// The first so many reflections of a fit, with the errors to that power.
  [[nodiscard]] PawleyFit beginning(const PawleyFit& whole, const SpaceGroup& group,
                                    std::size_t count, double power) const {
    const Profile& profile = whole.model.profile;
    const std::vector<Isometry> operations = isometries_of(group);
    Scan scan = scan_.between(0, end_of(count, profile, operations));
    for (double& error : scan.errors) error = std::pow(error, power);
    return {range_of(scan, profile, operations), profile};
  }

 private:
  static constexpr Index fewest_points = 60;

  /// The angle up to which the scan has so many reflections.
  [[nodiscard]] double end_of(std::size_t count, const Profile& profile,
                              const std::vector<Isometry>& operations) const {
    const double start = inverse_spacing_at(scan_.angles[0], radiation_.wavelength);
    count += reflections_within(start, profile.lattice, operations).size();
    const double end =
        angle_at(reach_of_reflection(count, profile.lattice, operations), radiation_.wavelength);
    return std::clamp(end, scan_.angles[fewest_points - 1], scan_.angles.back()) + 1e-9;
  }

  [[nodiscard]] std::shared_ptr<const FitRange> range_of(
      const Scan& scan, const Profile& profile, const std::vector<Isometry>& operations) const {
    const double share =
        (scan.angles.back() - scan.angles[0]) / (scan_.angles.back() - scan_.angles[0]);
    const Index terms = std::min(std::lround(3 + 15 * share), scan.size() / 8);
    return std::make_shared<const FitRange>(scan, profile, operations, terms);
  }

  [[nodiscard]] PawleyFit refined(const SpaceGroup& group, const std::vector<Isometry>& operations,
                                  const Scan& scan, const Profile& profile,
                                  double least_gain) const {
    return ProfileRefinement(group, range_of(scan, profile, operations), profile).run(least_gain);
  }

  Radiation radiation_;
  Scan scan_;
  double width_ = 0;
};

}  // namespace etr::detail
