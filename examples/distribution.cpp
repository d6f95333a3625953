// Uses the eMvM distribution alone: sample it, fit it, and evaluate its density.
#include <iostream>

#include <etr/optimize.hpp>

int main() {
  Eigen::MatrixXd d = Eigen::MatrixXd::Zero(4, 4);  // the cosines, then the sines
  d(2, 3) = d(3, 2) = 1.5;
  const auto truth = etr::TorusDistribution::from(
      {.mu = Eigen::VectorXd{{1.0, -2.0}}, .kappa = Eigen::VectorXd{{3.0, 2.0}}, .interaction = d});

  const etr::TorusPoints points = etr::sample(truth, 20'000);  // etr::to_angles gives radians
  const etr::TorusDistribution fitted = etr::fit(points, {.model = etr::Model::sine});
  std::cout << "coupling " << fitted.circular().interaction(2, 3)
            << ", log density of the first point " << fitted.log_density(points)[0] << '\n';
}
