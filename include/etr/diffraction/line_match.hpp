// How like a pattern a crystal's lines are, once both are blurred and its cell is free.
#pragma once

#include "etr/core/bfgs.hpp"
#include "etr/diffraction/pawley.hpp"
#include "etr/diffraction/structure_factors.hpp"

namespace etr::detail {

/// The peaks of a pattern under a Gaussian. A weight evens out the strong first ones, and fades
/// towards the last angle.
class BlurredPattern {
 public:
  Radiation radiation;
  double deviation;
  double first_angle;
  double last_angle;

  /// The width is the full one, for copper's radiation. The spacing is the least that counts.
  BlurredPattern(const Measurement& measured, double width, double spacing)
      : radiation(measured.radiation),
        deviation(measured.radiation.like_copper(width) / 2.355),
        first_angle(measured.scan.angles[0]),
        last_angle(std::min(measured.scan.angles.back(), measured.angle_at(1 / spacing))),
        step_(deviation / 6) {
    const Scan scan = measured.scan.between(0, last_angle);
    require(scan.size() >= 30, "the pattern has too few points where the spacings are over ",
            spacing, " angstrom");
    const std::vector<double> background = scan.background(measured.radiation.like_copper(1.5));
    std::vector<double> net(static_cast<std::size_t>((last_angle - first_angle) / step_) +
                            2 * margin + 2);
    for (Index k = 1; k < scan.size(); ++k) {
      const double place = place_of(scan.angles[k]);
      const double area = weight(scan.angles[k]) * (scan.counts[k] - background[k]) *
                          (scan.angles[k] - scan.angles[k - 1]);
      net[static_cast<std::size_t>(place)] += area * (1 - std::fmod(place, 1));
      net[static_cast<std::size_t>(place) + 1] += area * std::fmod(place, 1);
    }
    values_.resize(net.size());
    for (Index offset = -margin; offset <= margin; ++offset) {
      const double factor = overlap(step_ * static_cast<double>(offset));
      for (Index k = std::max<Index>(0, -offset); k < std::ssize(net) - std::max<Index>(0, offset);
           ++k)
        values_[k] += factor * net[k + offset];
    }
    const double size = std::sqrt(
        std::max(1e-300, std::inner_product(net.begin(), net.end(), values_.begin(), 0.0)));
    for (double& value : values_) value /= size;
  }

  [[nodiscard]] double weight(double angle) const {
    return angle < first_angle ? 0 : angle * std::clamp(6 * (1 - angle / last_angle), 0.0, 1.0);
  }

  /// Of two blurred lines that are so far apart.
  [[nodiscard]] double overlap(double apart) const {
    return std::exp(-apart * apart / (4 * deviation * deviation));
  }

  /// The overlap of a blurred line with the pattern, and its slope.
  [[nodiscard]] std::array<double, 2> at(double angle) const {
    const double place = place_of(angle);
    if (place < 0 || place >= static_cast<double>(values_.size() - 1)) return {};
    const auto k = static_cast<std::size_t>(place);
    return {std::lerp(values_[k], values_[k + 1], place - static_cast<double>(k)),
            (values_[k + 1] - values_[k]) / step_};
  }

 private:
  static constexpr Index margin = 36;

  [[nodiscard]] double place_of(double angle) const {
    return (angle - first_angle) / step_ + margin;
  }

  double step_;
  std::vector<double> values_;
};

/// The variables are the strains, in hundredths. The intensities are those of the first lattice.
class LineMatch {
 public:
  /// The lattice is in the frame of the strains. The pattern must outlive it.
  LineMatch(const BlurredPattern& pattern, const Linear<3>& lattice, std::vector<Linear<3>> strains,
            const std::vector<Miller>& reflections, const std::vector<double>& squares)
      : pattern_(&pattern), strains_(std::move(strains)) {
    for (std::size_t k = 0; const auto& [index, multiplicity] : reflections) {
      const double angle =
          angle_at(norm(reciprocal_of(lattice) * index), pattern.radiation.wavelength);
      lines_.push_back({index, multiplicity * squares[k++] * pattern.radiation.factor_at(angle) *
                                   pattern.weight(angle)});
    }
    double strongest = 0;
    for (const Line& line : lines_) strongest = std::max(strongest, line.intensity);
    std::erase_if(lines_, [&](const Line& line) { return line.intensity <= 0.005 * strongest; });
  }

  /// 1 less the square of the normalised cross-correlation.
  double evaluate(const Linear<3>& lattice, Eigen::VectorXd& gradient) {
    const Linear<3> reciprocal = reciprocal_of(lattice);
    double product = 0;
    double square = 1e-300;
    for (Line& line : lines_) {
      line.vector = reciprocal * line.index;
      line.angle = angle_at(norm(line.vector), pattern_->radiation.wavelength);
      const auto [value, slope] = pattern_->at(line.angle);
      product += line.intensity * value;
      square += line.intensity * line.intensity;
      std::tie(line.of_product, line.of_square) = std::pair(line.intensity * slope, 0);
      for (Line* other = lines_.data(); other != &line; ++other) {
        const double apart = line.angle - other->angle;
        if (std::abs(apart) > 6 * pattern_->deviation) continue;
        const double term = 2 * line.intensity * other->intensity * pattern_->overlap(apart);
        const double rate = -term * apart / (2 * pattern_->deviation * pattern_->deviation);
        square += term;
        line.of_square += rate;
        other->of_square -= rate;
      }
    }
    const double scale = std::max(product, 0.0) / square;
    Linear<3> by_strain{};
    for (const Line& line : lines_) {
      const double by_angle = scale * (scale * line.of_square - 2 * line.of_product);
      add_outer(by_strain,
                (-2 * std::tan(line.angle * degree / 2) / degree * by_angle) * unit(line.vector),
                unit(line.vector));
    }
    gradient.resize(std::ssize(strains_));
    for (Index k = 0; k < gradient.size(); ++k) gradient[k] = dot(by_strain, strains_[k]) / 100;
    return 1 - scale * product;
  }

  void move(Linear<3>& lattice, std::span<const double> direction, double length) const {
    const Linear<3> before = lattice;
    for (std::size_t k = 0; k < strains_.size(); ++k)
      lattice = lattice + (length * direction[k] / 100) * (strains_[k] * before);
  }

  /// Takes the lattice to the nearest minimum, and returns the misfit there.
  double descend(Linear<3>& lattice) {
    const double reach =
        100 * pattern_->deviation / pattern_->last_angle;  // that moves a line by its width
    Bfgs bfgs;
    bfgs.forget(std::ssize(strains_), 0.03 / (reach * reach));
    return bfgs.descend(*this, lattice, {3 * reach},
                        [](double before, double now) { return before - now < 2e-3; });
  }

 private:
  struct Line {
    Point<3> index;
    double intensity;
    Point<3> vector{};
    double angle = 0;
    double of_product = 0;  // the slopes by its angle
    double of_square = 0;
  };

  const BlurredPattern* pattern_;
  std::vector<Linear<3>> strains_;
  std::vector<Line> lines_;
};

}  // namespace etr::detail
