// The eMvM distribution's parameters, as means, concentrations and interactions.
#pragma once

#include <Eigen/Core>

namespace etr {

/// The density is proportional to exp(kappa . c + [c; s]^T D [c; s] / 2), where c and s are the
/// cosines and sines of theta - mu (eq:fmvm). An empty D stands for zero.
struct CircularParameters {
  Eigen::VectorXd mu;
  Eigen::VectorXd kappa;
  Eigen::MatrixXd interaction{};  ///< D, symmetric, 2n x 2n
};

}  // namespace etr
