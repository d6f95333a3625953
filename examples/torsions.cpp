// Folds a chain of 10 beads, with fixed bonds and bond angles, by its 7 torsion angles.
#include <iostream>

#include <etr/optimize.hpp>

namespace {

using Vector = std::array<double, 3>;

/// Turns two axes of a frame in their own plane.
void turn(Vector& a, Vector& b, double degrees) {
  const double c = std::cos(degrees * std::numbers::pi / 180);
  const double s = std::sin(degrees * std::numbers::pi / 180);
  for (int i = 0; i < 3; ++i)
    std::tie(a[i], b[i]) = std::pair(c * a[i] + s * b[i], c * b[i] - s * a[i]);
}

/// A threefold barrier for each torsion, and a Lennard-Jones term for beads four or more apart.
double energy(const Eigen::VectorXd& torsions) {
  std::array<Vector, 3> frame{Vector{1, 0, 0}, Vector{0, 1, 0}, Vector{0, 0, 1}};
  std::vector<Vector> beads{{-1, 0, 0}, {0, 0, 0}};
  double sum = 0;
  for (etr::Index k = -1; k < torsions.size(); ++k) {
    if (k >= 0) {
      turn(frame[1], frame[2], torsions[k]);
      sum += 0.5 * (1 + std::cos(torsions[k] * std::numbers::pi / 60));
    }
    turn(frame[0], frame[1], 68);
    const auto [x, y, z] = beads.back();
    const Vector bead{x + frame[0][0], y + frame[0][1], z + frame[0][2]};
    for (std::size_t j = 0; j + 3 < beads.size(); ++j) {
      const double sixth = std::pow(
          2 / std::hypot(bead[0] - beads[j][0], bead[1] - beads[j][1], bead[2] - beads[j][2]), 6);
      sum += sixth * (sixth - 2);
    }
    beads.push_back(bead);
  }
  return sum;
}

}  // namespace

int main() {
  const etr::Domain angles(std::vector(7, etr::periodic(-180, 180)));
  const etr::Result best = etr::minimize(energy, angles, {.seed = 1, .max_evaluations = 100'000});
  std::cout << "energy " << best.value << " at torsions";
  for (const double angle : best.x) std::cout << ' ' << std::round(angle);
  std::cout << '\n';
}
