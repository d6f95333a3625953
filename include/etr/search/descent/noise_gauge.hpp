// How far an objective's values stray from a smooth function, by rounding or by slight noise. As in
// Moré and Wild's method, that is what a polynomial leaves of a few close values along a line.
#pragma once

#include <numeric>

#include "etr/search/descent/finite_differences.hpp"

namespace etr::detail {

class NoiseGauge {
 public:
  double deviation = 0;   // of the values
  double resolution = 0;  // the distance over which the slope makes up for it

  /// `spacing` is the first that is tried, in unit coordinates.
  void start(double spacing) {
    spacing_ = spacing;
    varies_ = false;
  }

  /// One point until the value has changed, and then the rest.
  void probe(const Region& region, Eigen::MatrixXd& points) const {
    points.resize(varies_ ? std::ssize(places) - 2 : 1, region.dimension());
    for (Index j = 0; j < points.cols(); ++j) {
      const double x = region.centre[j];
      // The golden ratio makes the line oblique, with no two coordinates alike.
      double step = centred_turns(std::numbers::phi * static_cast<double>(j + 1));
      step = region.step(j) > 0
                 ? 0
                 : (step + std::copysign(0.5, step)) * spacing_ * std::max(1.0, std::abs(x));
      if (!has_room(region, j, places.back() * step)) step = -step;
      for (Index k = 0; k < points.rows(); ++k)
        points(k, j) = region.folded(j, x + places.at(varies_ ? k + 2 : 1) * step);
    }
  }

  /// Returns whether it needs more points. With no slope to be seen, the resolution is infinite.
  bool update(const Probed& here, const Probes& probes) {
    if (!varies_) {
      second_ = probes.values[0];
      varies_ = second_ != here.value;
      if (!varies_) spacing_ *= 30;
      resolution = HUGE_VAL;
      return spacing_ < widest;
    }
    Values rises{0, second_ - here.value};
    for (Index k = 0; k < probes.values.size(); ++k)
      rises.at(k + 2) = probes.values[k] - here.value;
    const auto [least, most] = std::ranges::minmax(rises);
    deviation = residual(rises);
    resolution = deviation / (most - least) * places.back() * spacing_;
    return false;
  }

  /// False on a plateau, and where the noise drowns the slope.
  [[nodiscard]] bool has_slope() const { return resolution < 3e-3; }
  [[nodiscard]] double spacing() const { return spacing_; }

  void serialize(Archive auto& archive) {
    archive(deviation, resolution, spacing_, second_, varies_);
  }

 private:
  using Values = std::array<double, 6>;
  /// Uneven, since rounded values at even steps may lie on a line.
  static constexpr Values places{0, 1, 2.37, 3.19, 4.83, 5.71};
  static constexpr double widest = 0.01;

  /// The standard deviation about the best parabola, by Gram and Schmidt.
  static double residual(Values values) {
    const auto dot = [](const Values& a, const Values& b) {
      return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    };
    const auto remove = [&](const Values& axis, Values& from) {
      const double share = dot(axis, from) / dot(axis, axis);
      for (std::size_t k = 0; k < from.size(); ++k) from.at(k) -= share * axis.at(k);
    };
    std::array<Values, 3> axes{};
    for (std::size_t power = 0; Values & axis : axes) {
      for (std::size_t k = 0; k < axis.size(); ++k) axis.at(k) = std::pow(places.at(k), power);
      for (std::size_t lower = 0; lower < power; ++lower) remove(axes.at(lower), axis);
      remove(axis, values);
      ++power;
    }
    return std::sqrt(dot(values, values) / 3);
  }

  double spacing_ = 0;
  double second_ = 0;
  bool varies_ = false;
};

}  // namespace etr::detail
