// A pattern as a sum of peaks and a background. With A the weighted peaks, less what the background
// can take of them, intensities I leave chi^2 = y'y - 2 b'I + I'WI, where W = A'A and b = A'y.
#pragma once

#include <memory>

#include "etr/diffraction/profile/peak_shape.hpp"
#include "etr/diffraction/profile/scan.hpp"

namespace etr::detail {

/// All that fixes the peaks but their intensities.
struct Profile {
  Linear<3> lattice;
  PeakShape shape;

  [[nodiscard]] double angle_of(const Miller& reflection) const {
    return angle_at(norm(reciprocal_of(lattice) * reflection.index), shape.radiation.wavelength);
  }
};

/// A scan in units of its errors, with the reflections that reach it.
struct FitRange {
  Scan scan;
  std::vector<Miller> reflections;
  Eigen::MatrixXd background;  // Chebyshev's polynomials, made orthonormal
  Eigen::VectorXd signal;      // what they leave of the scan

  FitRange(Scan points, const Profile& profile, const std::vector<Isometry>& operations,
           Index terms)
      : scan(std::move(points)), background(scan.size(), terms), signal(scan.size()) {
    const double low = scan.angles[0];
    const double high = scan.angles.back();
    const PeakShape& shape = profile.shape;
    const auto beyond = [&](double angle, double way) {
      return angle - shape.terms[PeakShape::zero] +
             way * (3 * shape.width_at(angle) + 0.002 * angle);
    };
    reflections =
        reflections_within(inverse_spacing_at(beyond(high, 1), shape.radiation.wavelength),
                           profile.lattice, operations);
    std::erase_if(reflections,
                  [&](const Miller& own) { return profile.angle_of(own) < beyond(low, -1); });
    for (Index k = 0; k < scan.size(); ++k) {
      // The root gives more detail to low angles, where the air scatters.
      const double x =
          2 * (std::sqrt(scan.angles[k]) - std::sqrt(low)) / (std::sqrt(high) - std::sqrt(low)) - 1;
      std::array<double, 2> pair{x, 1};
      for (Index j = 0; j < terms; ++j) {
        background(k, j) = pair[1] / scan.errors[k];
        pair = {pair[1], 2 * x * pair[1] - pair[0]};
      }
      signal[k] = scan.counts[k] / scan.errors[k];
    }
    for (Index j = 0; j < terms; ++j) {
      Eigen::VectorXd column = background.col(j);
      for (Index i = 0; i < j; ++i) column -= background.col(i).dot(column) * background.col(i);
      background.col(j) = column.normalized();
    }
    remove_background(signal);
  }

  void remove_background(Eigen::VectorXd& weighted) const {
    for (Index j = 0; j < background.cols(); ++j)
      weighted -= background.col(j).dot(weighted) * background.col(j);
  }

  /// In per cent.
  [[nodiscard]] double rwp(double chi_squared) const {
    double sum = 0;
    for (Index k = 0; k < scan.size(); ++k) sum += std::pow(scan.counts[k] / scan.errors[k], 2);
    return 100 * std::sqrt(chi_squared / sum);
  }
};

inline double overlap(const Peak& a, const Peak& b) {
  const Index first = std::max(a.first, b.first);
  const Index size = std::min(a.first + a.size(), b.first + b.size()) - first;
  if (size <= 0) return 0;
  return a.columns.col(Peak::value)
      .segment(first - a.first, size)
      .dot(b.columns.col(Peak::value).segment(first - b.first, size));
}

/// An intensity is that of one reflection of a class: the square of its structure factor.
class ProfileModel {
 public:
  std::shared_ptr<const FitRange> range;
  Profile profile;
  std::vector<Peak> peaks;
  Eigen::MatrixXd taken;     // of each peak, by each term of the background
  Eigen::MatrixXd normal;    // W
  Eigen::VectorXd observed;  // b

  ProfileModel(std::shared_ptr<const FitRange> fitted, const Profile& given)
      : range(std::move(fitted)), profile(given) {
    constexpr double reach = 16;
    const Scan& scan = range->scan;
    for (const Miller& reflection : range->reflections) {
      const double angle = profile.angle_of(reflection);
      const double factor = reflection.multiplicity * profile.shape.radiation.factor_at(angle);
      Peak& peak = peaks.emplace_back(peak_at(angle, profile.shape, scan.angles, reach));
      for (Index k = 0; k < peak.size(); ++k)
        peak.columns.row(k) *= factor / scan.errors[peak.first + k];
    }
    const Index count = std::ssize(peaks);
    taken.resize(range->background.cols(), count);
    for (Index j = 0; j < taken.rows(); ++j) taken.row(j) = products(range->background.col(j));
    normal.resize(count, count);
    for (Index j = 0; j < count; ++j) {
      for (Index i = 0; i <= j; ++i)
        normal(i, j) = normal(j, i) = overlap(peaks[i], peaks[j]) - taken.col(i).dot(taken.col(j));
    }
    observed = products(range->signal);
  }

  /// Of each peak with a weighted pattern.
  [[nodiscard]] Eigen::VectorXd products(const Eigen::Ref<const Eigen::VectorXd>& weighted) const {
    Eigen::VectorXd all(std::ssize(peaks));
    for (Index k = 0; const Peak& peak : peaks)
      all[k++] = peak.columns.col(Peak::value).dot(weighted.segment(peak.first, peak.size()));
    return all;
  }

  /// One column of each peak, times its factor, less what the background takes.
  [[nodiscard]] Eigen::VectorXd sum_of(Peak::Column column, const Eigen::VectorXd& factors) const {
    Eigen::VectorXd sum = Eigen::VectorXd::Zero(range->scan.size());
    for (Index k = 0; const Peak& peak : peaks)
      sum.segment(peak.first, peak.size()) += factors[k++] * peak.columns.col(column);
    range->remove_background(sum);
    return sum;
  }

  [[nodiscard]] Eigen::VectorXd residual(const Eigen::VectorXd& intensities) const {
    return range->signal - sum_of(Peak::value, intensities);
  }
};

}  // namespace etr::detail
