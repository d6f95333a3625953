// Puts a selection rule of one's own in place of the adaptive quantile.
#include <iostream>

#include <etr/optimize.hpp>

namespace {

/// Each rank counts a fixed fraction of the one before.
struct GeometricSelection {
  double ratio = 0.7;

  [[nodiscard]] double weight(etr::Index rank, etr::Index /*population*/) const {
    return std::pow(ratio, static_cast<double>(rank));
  }
  static double quantile() { return 1; }
  static void adapt(double /*cosine*/, etr::Index /*population*/) {}
};
static_assert(etr::Selection<GeometricSelection>);

}  // namespace

int main() {
  using Search = etr::TorusSearch<etr::GibbsSampler, etr::TrustRegionStep, GeometricSelection>;
  const etr::Method<Search> method{.explore = Search({.model = etr::Model::sine})};

  const auto f = [](const Eigen::VectorXd& x) { return std::cos(x[0] - x[1]) + std::sin(x[1]); };
  const etr::Domain domain(std::vector(2, etr::periodic(0, 2 * std::numbers::pi)));
  std::cout << "minimum " << etr::minimize(f, domain, {.population = 40}, method).value << '\n';
}
