// The can of volume 1 with the least surface, if it may be at most 0.8 high.
#include <iostream>

#include <etr/optimize.hpp>

int main() {
  using std::numbers::pi;
  const auto surface = [](const Eigen::VectorXd& x) { return 2 * pi * x[0] * (x[0] + x[1]); };
  const auto too_high = [](const Eigen::VectorXd& x) { return x[1] - 0.8; };
  const auto wrong_volume = [](const Eigen::VectorXd& x) { return pi * x[0] * x[0] * x[1] - 1; };

  const etr::Result best =
      etr::minimize(surface, etr::all_of(too_high, etr::equal_to_zero(wrong_volume, 1e-6)),
                    {etr::bounded(0, 2), etr::bounded(0, 2)}, {.max_evaluations = 50'000});
  std::cout << "radius " << best.x[0] << ", height " << best.x[1] << '\n';
  return best.feasible ? 0 : 1;
}
