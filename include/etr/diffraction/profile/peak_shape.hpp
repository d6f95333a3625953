// A pseudo-Voigt peak, with the tail of axial divergence and with K alpha 2.
#pragma once

#include "etr/core/dense.hpp"
#include "etr/diffraction/pattern.hpp"
#include "etr/diffraction/reflections.hpp"

namespace etr::detail {

/// Angles and widths are in degrees of 2 theta.
struct PeakShape {
  enum Term : std::uint8_t {
    zero,
    log_width,  // over the usual one, and a parabola in the angle
    width_slope,
    width_bend,
    mix,  // the Lorentzian share, and a line in the angle
    mix_slope,
    axial,  // the tail's length is this over tan(2 theta), plus the next
    tail,
    doublet,  // K alpha 2 over K alpha 1
    term_count
  };

  Radiation radiation;
  double usual_width = 0.1;
  double last_angle = 50;  // the unit of the angle in the parabola and the line
  std::array<double, term_count> terms{};

  [[nodiscard]] double width_at(double angle) const {
    const double u = angle / last_angle;
    const double log = terms[log_width] + u * (terms[width_slope] + u * terms[width_bend]);
    return usual_width * std::exp(std::clamp(log, -1.5, 2.0));
  }

  [[nodiscard]] double tail_at(double angle) const {
    const double most = 15 * width_at(angle);
    return std::clamp(terms[axial] / std::tan(angle * degree) + terms[tail], -most, most);
  }

  [[nodiscard]] double mix_at(double angle) const {
    return std::clamp(terms[mix] + terms[mix_slope] * angle / last_angle, 0.0, 1.3);
  }
};

/// Of unit area for K alpha 1, at the points from the first on.
struct Peak {
  enum Column : std::uint8_t { value, by_angle, by_log_width, by_mix, by_tail, by_doublet, count };

  Index first = 0;
  Eigen::MatrixXd columns;

  [[nodiscard]] Index size() const { return columns.rows(); }
};

/// Finger, Cox and Jephcoat's tail, for small angles and equal heights of sample and slit: the
/// share 2 (1 - u) is shifted by u^2 of its length. These are Gauss and Legendre's points in u,
/// each with its shift and weight.
inline std::vector<std::array<double, 2>> tail_points(int count) {
  std::vector<std::array<double, 2>> points;
  for (int k = 0; k < count; ++k) {
    double x = std::cos(std::numbers::pi * (k + 0.75) / (count + 0.5));
    double slope = 1;
    for (int pass = 0; pass < 6; ++pass) {
      std::array<double, 2> legendre{0, 1};
      for (int n = 1; n <= count; ++n)
        legendre = {legendre[1], ((2 * n - 1) * x * legendre[1] - (n - 1) * legendre[0]) / n};
      slope = count * (x * legendre[1] - legendre[0]) / (x * x - 1);
      x -= legendre[1] / slope;
    }
    points.push_back({(x + 1) * (x + 1) / 4, (1 - x) / ((1 - x * x) * slope * slope)});
  }
  return points;
}

struct PeakLine {
  double centre;
  double weight;
  double shift;   // the share of the tail
  double second;  // its weight for each unit of K alpha 2
};

inline void add_line(const PeakLine& line, double width, double mix, std::span<const double> angles,
                     Eigen::MatrixXd& columns) {
  constexpr double ln2 = std::numbers::ln2;
  constexpr double gauss_height = 0.93943727869965;  // 2 sqrt(ln 2 / pi)
  const double inverse = 1 / width;
  for (Index k = 0; k < columns.rows(); ++k) {
    const double u = (angles[k] - line.centre) * inverse;
    const double fall = 1 / (1 + 4 * u * u);
    const double lorentz = 2 / std::numbers::pi * inverse * fall;
    const double gauss = u * u < 5 ? gauss_height * inverse * std::exp(-4 * ln2 * u * u) : 0;
    const double value = gauss + mix * (lorentz - gauss);
    const double slope = 8 * u * line.weight * (mix * lorentz * fall + (1 - mix) * ln2 * gauss);
    columns(k, Peak::value) += line.weight * value;
    columns(k, Peak::by_angle) += slope * inverse;
    columns(k, Peak::by_log_width) += u * slope - line.weight * value;
    columns(k, Peak::by_mix) += line.weight * (lorentz - gauss);
    columns(k, Peak::by_tail) -= line.shift * slope * inverse;
    columns(k, Peak::by_doublet) += line.second * value;
  }
}

/// The angles must rise. It is cut off `reach` widths from its ends.
inline Peak peak_at(double angle, const PeakShape& shape, std::span<const double> angles,
                    double reach) {
  static const std::array rules{tail_points(3), tail_points(6), tail_points(14)};
  const double wavelength = shape.radiation.wavelength;
  const double second = shape.radiation.second;
  const double width = shape.width_at(angle);
  const double tail = shape.tail_at(angle);
  const double centre = angle + shape.terms[PeakShape::zero];
  const double split =
      second > 0 ? angle_at(inverse_spacing_at(angle, wavelength), second) - angle : 0;
  const auto place = [&](double own) {
    return std::ranges::lower_bound(angles, own) - angles.begin();
  };
  Peak peak{place(centre - std::max(tail, 0.0) - reach * width), {}};
  peak.columns.setZero(place(centre + split - std::min(tail, 0.0) + reach * width) - peak.first,
                       Peak::count);
  const double length = std::abs(tail) / width;
  const double mix = shape.mix_at(angle);
  for (const auto& [shift, weight] : rules.at((length > 1.2 ? 1 : 0) + (length > 3.5 ? 1 : 0))) {
    const double own = centre - shift * tail;
    add_line({own, weight, shift, 0}, width, mix, angles.subspan(peak.first), peak.columns);
    if (second == 0) continue;
    add_line({own + split, weight * shape.terms[PeakShape::doublet], shift, weight}, width, mix,
             angles.subspan(peak.first), peak.columns);
  }
  return peak;
}

}  // namespace etr::detail
