// The isometry that brings one list of points closest to another.
#pragma once

#include <Eigen/LU>
#include <Eigen/SVD>

#include "etr/molecule/checks.hpp"

namespace etr::detail {

/// The orthogonal matrices R that make the sum of b . R a largest, given the sum of b a^T. The
/// first is the better, and the other has the opposite hand.
inline std::array<Linear<3>, 2> best_turns(const Linear<3>& covariance) {
  const Eigen::JacobiSVD<Matrix<3>> svd(to_eigen(covariance),
                                        Eigen::ComputeFullU | Eigen::ComputeFullV);
  Linear<3> left = to_linear<3>(svd.matrixU());
  const Linear<3> back = transposed(to_linear<3>(svd.matrixV()));
  const Linear<3> better = left * back;
  left[2] = -left[2];
  return {better, left * back};
}

inline Linear<3> covariance_of(const Cloud<3>& moving, const Cloud<3>& fixed) {
  const Point<3> middle = mean(moving);
  Linear<3> sum{};
  for (std::size_t k = 0; k < moving.size(); ++k) add_outer(sum, fixed[k], moving[k] - middle);
  return sum;
}

/// The best that does not reflect.
inline Linear<3> best_rotation(const Cloud<3>& moving, const Cloud<3>& fixed) {
  const std::array<Linear<3>, 2> turns = best_turns(covariance_of(moving, fixed));
  return turns[determinant(turns[0]) > 0 ? 0 : 1];
}

inline double mean_square(const Cloud<3>& a, const Cloud<3>& b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += dot(a[k] - b[k], a[k] - b[k]);
  return sum / static_cast<double>(a.size());
}

inline Isometry superposition(const Cloud<3>& moving, const Cloud<3>& fixed) {
  const Linear<3> turn = best_turns(covariance_of(moving, fixed))[0];
  return {turn, mean(fixed) - turn * mean(moving)};
}

}  // namespace etr::detail
