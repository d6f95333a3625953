// What every reader of patterns gives, and the pattern that is made of it.
#pragma once

#include "etr/diffraction/pattern.hpp"
#include "etr/io/text/text_file.hpp"

namespace etr::detail {

/// One range of angles, as a file lists it.
struct ListedScan : Pattern {
  double seconds = 0;  // at each point, if the file says

  void add(const Source& file, double angle, double count) {
    if (intensity.size() == most_pattern_points)
      file.fail_whole("it has more than the limit of ", most_pattern_points, " points");
    two_theta.push_back(angle);
    intensity.push_back(count);
  }

  /// Gives the points even steps.
  void space(double first, double step) {
    for (std::size_t k = 0; double& angle : two_theta)
      angle = first + step * static_cast<double>(k++);
  }

  /// Counts that were taken through an attenuator have larger errors than their corrected values.
  void correct(const std::vector<double>& factors) {
    if (factors.size() != intensity.size() ||
        std::ranges::count(factors, 1.0) == std::ssize(factors))
      return;
    sigma.clear();
    for (std::size_t k = 0; k < factors.size(); ++k) {
      sigma.push_back(factors[k] * std::sqrt(std::max(1.0, intensity[k])));
      intensity[k] *= factors[k];
    }
  }
};

using ListedScans = std::vector<ListedScan>;

inline ListedScan& new_scan(const Source& file, ListedScans& scans) {
  constexpr std::size_t most_scans = 10'000;
  if (scans.size() == most_scans)
    file.fail_whole("it has more than the limit of ", most_scans, " scans");
  return scans.emplace_back();
}

/// Instruments write 0 for one that is not known.
inline std::optional<double> as_wavelength(std::optional<double> stated) {
  return stated && is_wavelength(*stated) ? stated : std::nullopt;
}

/// In rising order, with each angle once, and without points that have no weight.
inline ListedScan tidied(const ListedScan& scan, Warnings& warnings) {
  ListedScan result{{{}, {}, {}, scan.wavelength}, scan.seconds};
  double least_error = HUGE_VAL;
  for (const double error : scan.sigma)
    least_error = error > 0 ? std::min(least_error, error) : least_error;
  const bool has_errors = least_error < HUGE_VAL;
  std::size_t dropped = 0;
  for (const int k : sorted_places(scan.two_theta)) {
    if ((has_errors && scan.sigma[k] <= 0 && scan.intensity[k] != 0) ||
        (!result.two_theta.empty() && scan.two_theta[k] == result.two_theta.back())) {
      ++dropped;
      continue;
    }
    result.two_theta.push_back(scan.two_theta[k]);
    result.intensity.push_back(scan.intensity[k]);
    if (has_errors) result.sigma.push_back(std::max(scan.sigma[k], least_error));
  }
  if (dropped > 0)
    warnings.push_back(
        text(dropped, " points have no weight, or repeat an angle, and are left out"));
  return result;
}

/// Takes it to another time for each point.
inline void rescale(ListedScan& scan, double seconds) {
  if (scan.sigma.empty()) {
    for (const double count : scan.intensity) scan.sigma.push_back(std::sqrt(std::max(1.0, count)));
  }
  const double factor = scan.seconds > 0 && seconds > 0 ? seconds / scan.seconds : 1;
  for (std::vector<double>* column : {&scan.intensity, &scan.sigma}) {
    for (double& own : *column) own *= factor;
  }
}

/// Frames of a detector overlap a little, and a repeated scan wholly.
inline bool follows(const std::vector<double>& next, const std::vector<double>& before) {
  return !next.empty() && next[0] > std::midpoint(before[0], before.back()) &&
         next[0] < before.back() + 5 && next.back() > before.back();
}

/// Scans that follow each other are joined. Of any others, only the first is read.
inline Pattern pattern_of(const Source& file, ListedScans scans, Warnings& warnings) {
  std::erase_if(scans, [](const ListedScan& scan) { return scan.two_theta.empty(); });
  if (scans.empty()) file.fail_whole("it holds no points");
  for (const ListedScan& scan : scans) {
    if (!std::ranges::all_of(scan.two_theta, [](double angle) { return std::abs(angle) <= 180; }))
      file.fail_whole("its angles are not from -180 to 180, so they are no 2 theta in degrees");
  }
  ListedScan whole = tidied(scans[0], warnings);
  std::size_t joined = 1;
  for (; joined < scans.size() && !whole.two_theta.empty(); ++joined) {
    ListedScan next = tidied(scans[joined], warnings);
    if (!follows(next.two_theta, whole.two_theta)) break;
    if (next.seconds != whole.seconds || !whole.sigma.empty() || !next.sigma.empty()) {
      for (ListedScan* own : {&whole, &next}) rescale(*own, whole.seconds);
    }
    for (std::size_t k = 0; k < next.two_theta.size(); ++k) {
      if (next.two_theta[k] <= whole.two_theta.back() + 1e-6) continue;
      whole.add(file, next.two_theta[k], next.intensity[k]);
      if (!next.sigma.empty()) whole.sigma.push_back(next.sigma[k]);
    }
  }
  if (joined < scans.size())
    warnings.push_back(text("it holds ", scans.size(), " scans, and only the first",
                            joined > 1 ? text(' ', joined, " are") : " is", " read"));
  try {
    validate(whole);
  } catch (const std::invalid_argument& error) {
    file.fail_whole(error.what());
  }
  return static_cast<const Pattern&>(whole);
}

}  // namespace etr::detail
