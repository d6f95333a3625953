// How preferred orientation along one axis changes the reflections.
#pragma once

#include "etr/crystal/pattern_fit.hpp"
#include "etr/diffraction/reflections.hpp"

namespace etr::detail {

using Axis = std::array<int, 3>;

class MarchDollase {
 public:
  struct Factor {
    double value;
    double by_log_ratio;
    double by_fraction;
  };

  MarchDollase(const Axis& axis, const std::vector<Miller>& reflections, const Linear<3>& lattice,
               const std::vector<Isometry>& operations) {
    const Linear<3> reciprocal = reciprocal_of(lattice);
    const Point<3> normal =
        unit(reciprocal * Point<3>{1.0 * axis[0], 1.0 * axis[1], 1.0 * axis[2]});
    Cloud<3> images;
    for (const Isometry& operation : operations) {
      const Point<3> image = lattice * (operation.turn * (inverse(lattice) * normal));
      const auto is_parallel = [&](const Point<3>& own) { return norm(cross(own, image)) < 1e-6; };
      if (std::ranges::none_of(images, is_parallel)) images.push_back(image);
    }
    images_ = images.size();
    for (const Miller& own : reflections) {
      for (const Point<3>& image : images)
        squared_cosines_.push_back(std::pow(dot(unit(reciprocal * own.index), image), 2));
    }
  }

  /// On the reflection at that place, averaged over its equivalents.
  [[nodiscard]] Factor at(std::size_t place, double ratio, double fraction) const {
    double sum = 0;
    double slope = 0;
    for (std::size_t k = 0; k < images_; ++k) {
      const double along = ratio * ratio * squared_cosines_[place * images_ + k];
      const double across = (1 - squared_cosines_[place * images_ + k]) / ratio;
      const double density = 1 / ((along + across) * std::sqrt(along + across));
      sum += density / static_cast<double>(images_);
      slope -=
          1.5 * density * (2 * along - across) / (along + across) / static_cast<double>(images_);
    }
    return {1 + fraction * (sum - 1), fraction * slope, sum - 1};
  }

 private:
  std::size_t images_ = 0;
  std::vector<double> squared_cosines_;
};

/// The planes with indices up to 1, of which crystals have their large faces.
inline std::vector<Axis> simple_axes(std::vector<Isometry> operations) {
  for (Isometry& operation : operations) operation.shift = {};
  std::vector<Axis> axes;
  for (int code = 0; code < 27; ++code) {
    const Axis axis{code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
    if (axis != Axis{} &&
        multiplicity_of({1.0 * axis[0], 1.0 * axis[1], 1.0 * axis[2]}, operations) > 0)
      axes.push_back(axis);
  }
  return axes;
}

}  // namespace etr::detail
