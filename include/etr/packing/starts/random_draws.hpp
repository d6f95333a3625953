// Random numbers, points and rotations, one after another from a stream.
#pragma once

#include "etr/core/random.hpp"
#include "etr/packing/objective/problem.hpp"

namespace etr::detail {

class RandomDraws {
 public:
  explicit RandomDraws(const RandomStream& stream, bool mixes_hands = false)
      : stream_(stream), mixes_hands_(mixes_hands) {}

  /// Whether bodies may be mirror images.
  [[nodiscard]] bool mixes_hands() const { return mixes_hands_; }

  double uniform() { return stream_.uniform(drawn_++); }
  bool chance(double share) { return uniform() < share; }
  int below(std::integral auto count) {
    return static_cast<int>(uniform() * static_cast<double>(count));
  }

  /// A uniform point of the unit cube.
  template <int Size>
  Point<Size> point() {
    Point<Size> result{};
    for (double& x : result.entries) x = uniform();
    return result;
  }

  /// Each entry has mean 0 and variance 1.
  template <int Size>
  Point<Size> noise() {
    Point<Size> result{};
    for (double& x : result.entries) x = std::sqrt(12.0) * (uniform() - 0.5);
    return result;
  }

  template <int Dim>
  Linear<Dim> rotation() {
    const Point<3> variables = point<3>();
    VariableReader<double> reader{variables.entries.data(), 1, 1};
    return read_rotation<double, Dim>(reader);
  }

  /// If hands are mixed, half the time with a reflection.
  template <int Dim>
  Linear<Dim> either_hand(Linear<Dim> rotation) {
    if (mixes_hands_ && chance(0.5)) rotation[0] = -rotation[0];
    return rotation;
  }

  /// A uniform point of the problem's domain, not yet scaled.
  template <int Dim>
  Placement<Dim> placement(const Problem<Dim>& problem) {
    Eigen::VectorXd x(problem.variables().size());
    for (Index k = 0; const Variable& variable : problem.variables())
      x[k++] = variable.lower + (variable.upper - variable.lower) * uniform();
    return problem.read(x);
  }

 private:
  RandomStream stream_;
  bool mixes_hands_;
  Index drawn_ = 0;
};

}  // namespace etr::detail
