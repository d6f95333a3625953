// A surrogate foresees which of several points is most worth an evaluation.
#pragma once

#include "etr/search/evolution/population.hpp"

namespace etr {

/// `fit` gets points, best first, and a length for each coordinate. `rate` then gives a number that
/// is lower for a better point. It is fitted anew for each batch, so it has no state to save.
template <class T>
concept Surrogate =
    std::copyable<T> && requires(T& surrogate, const std::vector<const Individual*>& known,
                                 const Region& region, const Eigen::VectorXd& x) {
      surrogate.fit(known, region, x);
      { surrogate.rate(x) } -> std::convertible_to<double>;
    };

/// Interpolates ranks by radial basis functions, the inverse multiquadrics. Ranks need no scale,
/// and cover constraints, plateaus and points that have no value.
class RadialModel {
 public:
  /// `curiosity` is what a point gains by its distance from all that are known.
  explicit RadialModel(double curiosity = 0.5) : curiosity_(curiosity) {}

  ETR_LAZY
  void fit(const std::vector<const Individual*>& known, const Region& region,
           const Eigen::VectorXd& lengths) {
    const Index count = std::ssize(known);
    region_ = region;
    region_.centre = known[0]->x;
    region_.spread = lengths;
    width_ = std::sqrt(3 * static_cast<double>(region.dimension()));
    Index features = 0;
    for (Index j = 0; j < region.dimension(); ++j) features += std::max<Index>(levels(j), 1);
    features_.resize(features);
    centres_.resize(count, features);
    squares_.resize(count);
    weights_.resize(count);
    for (Index k = 0, tied = 0; k < count; ++k) {
      describe(known[k]->x);
      centres_.row(k) = features_;
      squares_[k] = features_.squaredNorm();
      if (known[tied]->score < known[k]->score) tied = k;
      weights_[k] =
          std::pow((static_cast<double>(tied) + 0.5) / static_cast<double>(count), 0.8) - 1;
    }
    kernel_.resize(count, count);
    for (Index k = 0; k < count; ++k) {
      features_ = centres_.row(k);
      measure_from(k);
      // The constant lets the model have any level, and the nugget lets points lie close.
      kernel_.col(k).tail(count - k) = (1 + distances_.array()).rsqrt() + 1;
      kernel_(k, k) += 1e-5;
    }
    if (detail::Cholesky root(kernel_); root.info() == Eigen::Success) {
      root.matrixL().solveInPlace(weights_);
      root.matrixU().solveInPlace(weights_);
    }
  }

  /// The share of the known points that should be better, up to a constant. Infinite for one of
  /// them.
  ETR_LAZY
  double rate(const Eigen::VectorXd& x) {
    describe(x);
    measure_from(0);
    const double nearest = distances_.minCoeff();
    if (nearest < 1e-12) return HUGE_VAL;
    distances_ = (1 + distances_.array()).rsqrt();
    return weights_.dot(distances_) - curiosity_ * std::sqrt(nearest);
  }

 private:
  /// A category has a feature for each value, up to a limit past which values share them.
  [[nodiscard]] Index levels(Index j) const {
    return region_.is_categorical(j) ? std::min(std::lround(1 / region_.step(j)), 16L) : 0;
  }

  void describe(const Eigen::VectorXd& x) {
    for (Index j = 0, k = 0; j < x.size(); ++j) {
      const Index count = levels(j);
      if (count == 0)
        features_[k++] = region_.offset(j, region_.centre[j], x[j]) / (width_ * region_.spread[j]);
      for (Index level = 0; level < count; ++level)
        features_[k++] =
            static_cast<Index>(x[j] / region_.step(j)) % count == level ? 1.5 / width_ : 0;
    }
  }

  /// The squared distances from the features to the centres, from the first on.
  ETR_LAZY
  void measure_from(Index first) {
    const Index count = centres_.rows() - first;
    distances_.noalias() = centres_.bottomRightCorner(count, centres_.cols()) * features_;
    const double own = features_.squaredNorm();
    distances_ = (own + squares_.tail(count).array() - 2 * distances_.array()).max(0.0);
  }

  double curiosity_;
  Region region_;     // with the best point and the lengths
  double width_ = 1;  // of a basis function, in those lengths
  Eigen::MatrixXd centres_;
  Eigen::VectorXd squares_;
  Eigen::VectorXd weights_;
  Eigen::MatrixXd kernel_;  // only its lower triangle
  Eigen::VectorXd features_;
  Eigen::VectorXd distances_;
};

}  // namespace etr
