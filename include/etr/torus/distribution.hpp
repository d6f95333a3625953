// The extended multivariate von Mises (eMvM) distribution, in its two parametrisations.
#pragma once

#include "etr/core/dense.hpp"
#include "etr/core/elementary.hpp"
#include "etr/torus/circular_parameters.hpp"

namespace etr {

/// Points of the n-torus, one in each row: n cosines, then n sines.
using TorusPoints = Eigen::MatrixXd;

namespace detail {

/// The cosines, then the sines.
inline void embed(std::span<const double> angles, std::span<double> phasors) {
  for (std::size_t k = 0; k < angles.size(); ++k) {
    phasors[k] = std::cos(angles[k]);
    phasors[angles.size() + k] = std::sin(angles[k]);
  }
}

/// The angles of the first turns.rows() points, as fractions of a turn.
inline void to_turns(const TorusPoints& points, Eigen::MatrixXd& turns) {
  const Index n = turns.cols();
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0, left = turns.rows(); left > 0; i += lane_count, left -= lane_count) {
      store(turns_of(load<Lanes>(&points(i, j), left), load<Lanes>(&points(i, n + j), left)),
            &turns(i, j), left);
    }
  }
}

/// Adds `sense` (1 or -1) times the angles of `direction`, a point of the torus, to each row.
inline void rotate_rows(Eigen::MatrixXd& rows, const Eigen::VectorXd& direction, double sense) {
  const Index n = direction.size() / 2;
  for (Index j = 0; j < n; ++j) {
    const double c = direction[j];
    const double s = sense * direction[n + j];
    for (Index i = 0; i < rows.rows(); ++i) {
      const double x = rows(i, j);
      rows(i, j) = c * x - s * rows(i, n + j);
      rows(i, n + j) = s * x + c * rows(i, n + j);
    }
  }
}

/// Turns each 2 x 2 block of D into E_ij = R(mu_i) D_ij R(mu_j)^T / 2, or with sense -1 back again.
inline Eigen::MatrixXd convert_blocks(Eigen::MatrixXd symmetric, const Eigen::VectorXd& direction,
                                      double sense) {
  if (symmetric.size() == 0) return symmetric;
  rotate_rows(symmetric, direction, sense);
  Eigen::MatrixXd turned = symmetric.transpose();
  rotate_rows(turned, direction, sense);
  return turned *= sense > 0 ? 0.5 : 2;
}

/// eta as kappa and the point mu of the torus. Where kappa is 0 any mu would do, and 0 is chosen.
struct Polar {
  Eigen::VectorXd kappa;
  Eigen::VectorXd direction;

  explicit Polar(const Eigen::VectorXd& eta) : kappa(eta.size() / 2), direction(eta.size()) {
    const Index n = kappa.size();
    for (Index i = 0; i < n; ++i) {
      kappa[i] = std::sqrt(eta[i] * eta[i] + eta[n + i] * eta[n + i]);
      direction[i] = kappa[i] > 0 ? eta[i] / kappa[i] : 1;
      direction[n + i] = kappa[i] > 0 ? eta[n + i] / kappa[i] : 0;
    }
  }
};

inline void check_interaction(const Eigen::MatrixXd& matrix, Index angles, const char* name) {
  if (matrix.size() == 0) return;
  require(matrix.rows() == 2 * angles && matrix.cols() == 2 * angles, name, " is ", matrix.rows(),
          " x ", matrix.cols(), ", but ", angles, " angles need ", 2 * angles, " x ", 2 * angles);
  double largest = 0;
  double asymmetry = 0;
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (Index i = 0; i < matrix.rows(); ++i) {
      require(std::abs(matrix(i, j)) < 1e100, name, "(", i, ", ", j, ") is ", matrix(i, j));
      largest = std::max(largest, std::abs(matrix(i, j)));
      asymmetry = std::max(asymmetry, std::abs(matrix(i, j) - matrix(j, i)));
    }
  }
  require(asymmetry <= 1e-9 * largest, name, " must be symmetric");
}

}  // namespace detail

/// From angles in radians, one point in each row.
inline TorusPoints to_torus(const Eigen::MatrixXd& angles) {
  TorusPoints points(angles.rows(), 2 * angles.cols());
  detail::embed(detail::entries(angles), detail::entries(points));
  return points;
}

/// Radians in [0, 2 pi], one point in each row.
inline Eigen::MatrixXd to_angles(const TorusPoints& points) {
  Eigen::MatrixXd angles(points.rows(), points.cols() / 2);
  detail::to_turns(points, angles);
  return angles *= detail::two_pi;
}

/// The density is proportional to exp(eta . v + v^T E v), where v holds the cosines and then the
/// sines of theta (eq:eMVM). An empty E stands for zero.
struct TorusDistribution {
  Eigen::VectorXd eta;
  Eigen::MatrixXd interaction{};  ///< E, symmetric, 2n x 2n

  static TorusDistribution uniform(Index angles) { return {Eigen::VectorXd::Zero(2 * angles)}; }

  /// eq:canonicalPar
  static TorusDistribution from(const CircularParameters& circular) {
    const auto& [mu, kappa, coupling] = circular;
    const Index n = mu.size();
    detail::require(kappa.size() == n, "mu has ", n, " entries, but kappa has ", kappa.size());
    detail::check_interaction(coupling, n, "D");
    TorusDistribution result = uniform(n);
    detail::embed(detail::entries(mu), detail::entries(result.eta));
    result.interaction = detail::convert_blocks(coupling, result.eta, 1);
    for (Index i = 0; i < n; ++i) {
      detail::require(kappa[i] >= 0, "kappa[", i, "] is ", kappa[i], ", but must be at least 0");
      result.eta[i] *= kappa[i];
      result.eta[n + i] *= kappa[i];
    }
    return result;
  }

  [[nodiscard]] CircularParameters circular() const {
    const Index n = dimension();
    const auto [kappa, direction] = detail::Polar(eta);
    Eigen::VectorXd mu(n);
    for (Index i = 0; i < n; ++i) mu[i] = std::atan2(direction[n + i], direction[i]);
    return {mu, kappa, detail::convert_blocks(interaction, direction, -1)};
  }

  [[nodiscard]] Index dimension() const { return eta.size() / 2; }
  [[nodiscard]] bool coupled() const { return interaction.size() != 0; }

  /// Throws std::invalid_argument unless the parameters describe a distribution.
  void validate() const {
    detail::require(eta.size() > 0 && eta.size() % 2 == 0,
                    "eta needs two entries for each angle, but has ", eta.size());
    for (Index i = 0; i < eta.size(); ++i) {
      detail::require(std::abs(eta[i]) < 1e100, "eta[", i, "] is ", eta[i]);
    }
    detail::check_interaction(interaction, dimension(), "E");
  }

  /// The log density of each point, up to a constant.
  [[nodiscard]] Eigen::VectorXd log_density(const TorusPoints& points) const {
    detail::require(points.cols() == eta.size(), "the points need ", eta.size(),
                    " columns of cosines and sines, but have ", points.cols());
    Eigen::VectorXd result = points * eta;
    for (Index j = 0; j < interaction.cols(); ++j) {
      const Eigen::VectorXd coupling = interaction.col(j);
      const Eigen::VectorXd field = points * coupling;
      for (Index i = 0; i < result.size(); ++i) result[i] += points(i, j) * field[i];
    }
    return result;
  }

  void serialize(Archive auto& archive) { archive(eta, interaction); }
};

}  // namespace etr
