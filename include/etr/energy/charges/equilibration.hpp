// Charges by electronegativity equilibration (EEQ), which needs only elements and positions.
#pragma once

#include <numbers>

#include "etr/core/dense.hpp"
#include "etr/energy/parameters/eeq_table.hpp"
#include "etr/molecule/molecule.hpp"

namespace etr::detail {

/// For a net charge Q, the atoms' charges are neutral + Q * spread.
struct Equilibrium {
  Eigen::VectorXd neutral;
  Eigen::VectorXd spread;
};

inline Equilibrium equilibrium_of(const Molecule& molecule) {
  constexpr double bohr = 0.529177211;
  constexpr double most_neighbours = 8;
  const Cloud<3> at = positions_of(molecule);
  const Index count = std::ssize(at);
  const auto parameters = [&](Index i) { return eeq_table.at(molecule.atoms[i].number - 1); };
  Eigen::MatrixXd hardness(count, count);
  Eigen::VectorXd drive(count);
  for (Index i = 0; i < count; ++i) {
    const EeqElement own = parameters(i);
    double neighbours = 0;
    for (Index j = 0; j < count; ++j) {
      if (j == i) continue;
      const double r = norm(at[i] - at[j]);
      neighbours += std::erfc(7.5 * (0.75 * r / (own.radius + parameters(j).radius) - 1)) / 2;
      hardness(i, j) = std::erf(r / bohr / std::hypot(own.width, parameters(j).width)) * bohr / r;
    }
    neighbours =
        std::log1p(std::exp(most_neighbours)) - std::log1p(std::exp(most_neighbours - neighbours));
    hardness(i, i) = own.hardness + std::numbers::sqrt2 * std::numbers::inv_sqrtpi / own.width;
    drive[i] = own.by_coordination * std::sqrt(std::max(neighbours, 0.0)) - own.electronegativity;
  }
  const Cholesky factor(hardness);
  require(factor.info() == Eigen::Success, "no charges can be worked out for ", molecule.formula(),
          ": give them in its file");
  Eigen::VectorXd ones = Eigen::VectorXd::Ones(count);
  Equilibrium result{factor.solve(drive), factor.solve(ones)};
  result.spread /= result.spread.sum();
  result.neutral -= result.neutral.sum() * result.spread;
  return result;
}

}  // namespace etr::detail
