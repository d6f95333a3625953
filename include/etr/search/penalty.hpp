// A penalty folds the constraints into the values, so that a run can follow them from both sides.
#pragma once

#include "etr/search/ranking.hpp"

namespace etr {

/// `merit` gives a number to minimise for each point, and may learn from them. A run starts with a
/// fresh copy.
template <class T>
concept Penalty =
    std::copyable<T> && requires(T& penalty, const Eigen::VectorXd& values,
                                 const Eigen::MatrixXd& constraints, Index variables) {
      { penalty.merit(values, constraints, variables) } -> std::convertible_to<Eigen::VectorXd>;
    };

/// The penalty of a method that leaves constraints to its ranking.
struct NoPenalty {
  static Eigen::VectorXd merit(const Eigen::VectorXd& values,
                               const Eigen::MatrixXd& /*constraints*/, Index /*variables*/) {
    return values;
  }
};

namespace detail {

/// The median of the finite entries, and the standard deviation that their quartiles suggest.
struct Scatter {
  double middle = 0;
  double width = 0;

  explicit Scatter(std::span<const double> entries) {
    std::vector<double> sorted;
    std::copy_if(entries.begin(), entries.end(), std::back_inserter(sorted),
                 [](double x) { return std::isfinite(x); });
    if (sorted.empty()) return;
    std::sort(sorted.begin(), sorted.end());
    const std::size_t last = sorted.size() - 1;
    middle = (sorted[last / 2] + sorted[last - last / 2]) / 2;
    width = (sorted[last - last / 4] - sorted[last / 4]) / 1.35;
  }
};

}  // namespace detail

/// Adds y g + w g^2 / 2 for each constraint g, down to where that is least. Once the multipliers y
/// are right, the constrained minimum is a smooth one. The weights w follow the scatter of the
/// points, so no scale has to be given.
class AugmentedLagrangian {
 public:
  ETR_LAZY
  Eigen::VectorXd merit(const Eigen::VectorXd& values, const Eigen::MatrixXd& constraints,
                        Index variables) {
    terms_.resize(constraints.cols());
    Eigen::VectorXd merits = values;
    std::vector<detail::Scatter> scatters;
    scatters.reserve(terms_.size());
    const double first_width = detail::Scatter(detail::entries(values)).width;
    double active = 0;
    for (Index j = 0; j < constraints.cols(); ++j) {
      detail::Scatter& scatter = scatters.emplace_back(detail::entries(constraints.col(j)));
      // The aim lies a little inside, so that some points meet all the constraints at once.
      const double margin = 0.7 * scatter.width;
      Term& term = terms_[j];
      scatter.middle += margin;
      if (term.weight == 0)
        term.weight = fitting_weight(first_width > 0 ? first_width : 1, scatter);
      active += term.multiplier > 0 || scatter.middle > 0 ? 1 : 0;
      for (Index i = 0; i < merits.size() && term.weight > 0; ++i) {
        const double g = std::max(constraints(i, j) + margin, -term.multiplier / term.weight);
        merits[i] += g * (term.multiplier + term.weight * g / 2);
      }
    }
    const double width =
        3 * detail::Scatter(detail::entries(merits)).width / std::sqrt(std::max(active, 1.0));
    const double pace = std::min(
        1.0, std::sqrt(static_cast<double>(values.size()) / static_cast<double>(variables)));
    for (std::size_t j = 0; j < terms_.size(); ++j) terms_[j].learn(scatters[j], width, pace);
    return merits;
  }

  void serialize(Archive auto& archive) { archive(terms_); }

 private:
  /// The weight with which a term would scatter the merits by `width`.
  static double fitting_weight(double width, const detail::Scatter& scatter) {
    const double weight = width / (scatter.width * scatter.width);
    if (std::isfinite(weight)) return weight;
    return scatter.middle > 0 ? width / (scatter.middle * scatter.middle) : 0;
  }

  struct Term {
    double multiplier = 0;
    double weight = 0;  // 0 until the constraint has shown its scale

    void learn(const detail::Scatter& scatter, double width, double pace) {
      multiplier = std::max(0.0, multiplier + 0.2 * pace * weight * scatter.middle);
      const double fitting = fitting_weight(width, scatter);
      if (weight == 0 || fitting == 0 || (multiplier == 0 && scatter.middle < -2 * scatter.width))
        return;
      weight *= std::exp(0.05 * pace * std::clamp(std::log(fitting / weight), -1.0, 1.0));
    }

    void serialize(Archive auto& archive) { archive(multiplier, weight); }
  };

  std::vector<Term> terms_;
};

}  // namespace etr
