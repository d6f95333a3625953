// Minimises a function of one bounded variable and one angle.
#include <iostream>

#include <etr/optimize.hpp>

int main() {
  const auto f = [](const Eigen::VectorXd& x) { return x[0] * (x[0] - 2) + std::cos(x[0] + x[1]); };
  const etr::Domain domain{etr::bounded(-5, 5), etr::periodic(0, 2 * std::numbers::pi)};
  const etr::Result best = etr::minimize(f, domain);
  std::cout << "f(" << best.x[0] << ", " << best.x[1] << ") = " << best.value << '\n';
}
