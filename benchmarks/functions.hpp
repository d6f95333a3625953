// Test functions for the black-box benchmarks. Each instance is shifted at random by its seed.
#pragma once

#include <functional>
#include <random>
#include <string>

#include <Eigen/Geometry>
#include <Eigen/QR>

#include <etr/optimize.hpp>

namespace bench {

using Eigen::VectorXd;

struct Function {
  std::function<double(const VectorXd&)> value;
  std::vector<etr::Variable> variables;
  double target;
};

inline VectorXd random_vector(int n, double low, double high, std::mt19937& random) {
  std::uniform_real_distribution uniform(low, high);
  return VectorXd::NullaryExpr(n, [&] { return uniform(random); });
}

/// On [-5, 5]^n, with the optimum somewhere in [-3, 3]^n.
inline Function smooth(const std::string& name, int n, unsigned seed) {
  std::mt19937 random(seed);
  const VectorXd shift = random_vector(n, -3, 3, random);
  Function function{{}, std::vector(n, etr::bounded(-5, 5)), 1e-8};
  if (name == "sphere") {
    function.value = [=](const VectorXd& x) { return (x - shift).squaredNorm(); };
  } else if (name == "ellipsoid") {
    std::normal_distribution normal;
    Eigen::MatrixXd axes = Eigen::MatrixXd::NullaryExpr(n, n, [&] { return normal(random); })
                               .householderQr()
                               .householderQ();
    for (int i = 0; i < n; ++i) axes.row(i) *= std::pow(1e3, i / (n - 1.0));
    function.value = [=](const VectorXd& x) { return (axes * (x - shift)).squaredNorm(); };
  } else {
    function.value = [=](const VectorXd& x) {
      const Eigen::ArrayXd y = (x - shift).array() + 1;
      return (100 * (y.tail(n - 1) - y.head(n - 1).square()).square() +
              (1 - y.head(n - 1)).square())
          .sum();
    };
  }
  return function;
}

inline double lavor_maculan(const VectorXd& torsions) {
  double energy = 0;
  for (int i = 0; i < torsions.size(); ++i) {
    energy += 1 + std::cos(3 * torsions[i]) +
              (i % 2 == 0 ? -1 : 1) / std::sqrt(10.60099896 - 4.141720682 * std::cos(torsions[i]));
  }
  return energy;
}

inline double ab_protein(const VectorXd& bends) {
  constexpr std::string_view chain = "ABBABBABABBAB";
  std::array<Eigen::Vector2d, chain.size()> beads{Eigen::Vector2d(0, 0), Eigen::Vector2d(1, 0)};
  double heading = 0;
  double energy = 0;
  for (std::size_t i = 2; i < chain.size(); ++i) {
    const double bend = bends[static_cast<int>(i) - 2];
    heading += bend;
    beads[i] = beads[i - 1] + Eigen::Vector2d(std::cos(heading), std::sin(heading));
    energy += (1 - std::cos(bend)) / 4;
    for (std::size_t j = 0; j + 1 < i; ++j) {
      const double like = chain[i] == 'A' ? 1.0 : 0.5;
      const double inverse = 1 / (beads[i] - beads[j]).squaredNorm();
      const double sixth = inverse * inverse * inverse;
      energy += 4 * sixth * (sixth - (chain[i] == chain[j] ? like : -0.5));
    }
  }
  return energy;
}

inline Eigen::Matrix3Xd on_sphere(const VectorXd& angles) {
  Eigen::Matrix3Xd points(3, angles.size() / 2);
  for (etr::Index i = 0; i < points.cols(); ++i) {
    const double ring = std::sin(angles[2 * i]);
    points.col(i) << ring * std::cos(angles[2 * i + 1]), ring * std::sin(angles[2 * i + 1]),
        std::cos(angles[2 * i]);
  }
  return points;
}

inline double thomson(const VectorXd& angles) {
  const Eigen::Matrix3Xd charges = on_sphere(angles);
  double energy = 0;
  for (etr::Index i = 0; i < charges.cols(); ++i) {
    for (etr::Index j = 0; j < i; ++j) energy += 1 / (charges.col(i) - charges.col(j)).norm();
  }
  return energy;
}

/// Recovers phases z from z z* plus Hermitian noise of unit variance. The target is the best of 200
/// runs of the generalised power method.
inline Function phase_synchronisation(int n, std::mt19937& random) {
  const auto phasors = [](const VectorXd& angles) -> Eigen::VectorXcd {
    return angles.unaryExpr([](double angle) { return std::polar(1.0, angle); });
  };
  const Eigen::VectorXcd truth = phasors(random_vector(n, 0, etr::detail::two_pi, random));
  std::normal_distribution normal(0.0, 0.5);
  const Eigen::MatrixXcd noise = Eigen::MatrixXcd::NullaryExpr(
      n, n, [&] { return std::complex<double>{normal(random), normal(random)}; });
  const Eigen::MatrixXcd data = truth * truth.adjoint() + noise + noise.adjoint();
  const auto cost = [=](const Eigen::VectorXcd& z) { return -z.dot(data * z).real(); };
  double best = 0;
  for (int start = 0; start < 200; ++start) {
    Eigen::VectorXcd z = phasors(random_vector(n, 0, etr::detail::two_pi, random));
    for (int step = 0; step < 200; ++step) z = phasors((data * z + n * z).array().arg().real());
    best = std::min(best, cost(z));
  }
  return {[=](const VectorXd& x) { return cost(phasors(x)); },
          std::vector(n, etr::periodic(0, etr::detail::two_pi)), best + 1e-4};
}

/// A funnel with seven ripples along each angle. With `coupled` they run along sums of neighbours.
inline double rippled_funnel(const VectorXd& angles, bool coupled) {
  double sum = 0;
  for (etr::Index i = 0; i < angles.size(); ++i) {
    const double next = coupled && i + 1 < angles.size() ? angles[i + 1] : 0;
    sum += 1 - std::cos(angles[i]) + 0.3 * (1 - std::cos(7 * (angles[i] + next)));
  }
  return sum;
}

/// The least distance between points on a sphere, negated. It is not smooth.
inline double tammes(const VectorXd& angles) {
  const Eigen::Matrix3Xd points = on_sphere(angles);
  double least = 2;
  for (etr::Index i = 0; i < points.cols(); ++i) {
    for (etr::Index j = 0; j < i; ++j)
      least = std::min(least, (points.col(i) - points.col(j)).norm());
  }
  return -least;
}

/// Terms of three angles each, which all vanish at one hidden point.
inline Function three_body(int n, std::mt19937& random) {
  const VectorXd shift = random_vector(n, 0, etr::detail::two_pi, random);
  std::vector<std::array<int, 3>> triples(static_cast<std::size_t>(3 * n));
  for (int k = 0; std::array<int, 3> & triple : triples) {
    const int first = k++ % n;
    const auto gap = static_cast<int>(1 + random() % (n - 2));
    triple = {first, (first + gap) % n,
              static_cast<int>((first + gap + 1 + random() % (n - gap - 1)) % n)};
  }
  const auto value = [=](const VectorXd& x) {
    const VectorXd y = x - shift;
    double sum = 0;
    for (const auto& [i, j, k] : triples) sum += 1 - std::cos(y[i] + y[j] - y[k]);
    return sum;
  };
  return {value, std::vector(n, etr::periodic(0, etr::detail::two_pi)), 1e-4};
}

/// Fletcher and Powell's trigonometric equations, by least squares.
inline Function fletcher_powell(int n, std::mt19937& random) {
  const Eigen::MatrixXd weights = random_vector(2 * n * n, -100, 100, random).reshaped(n, 2 * n);
  const auto sides = [=](const VectorXd& x) -> VectorXd {
    return weights.leftCols(n) * x.array().sin().matrix() +
           weights.rightCols(n) * x.array().cos().matrix();
  };
  const VectorXd wanted = sides(random_vector(n, 0, etr::detail::two_pi, random));
  return {[=](const VectorXd& x) { return (sides(x) - wanted).squaredNorm(); },
          std::vector(n, etr::periodic(0, etr::detail::two_pi)), 1e-4};
}

/// Every variable is an angle, and success is within 1e-4 of the minimum.
inline Function periodic(const std::string& name, unsigned seed) {
  std::mt19937 random(seed);
  const auto shifted = [&](double (*energy)(const VectorXd&), int n, double minimum) {
    const VectorXd shift = random_vector(n, 0, etr::detail::two_pi, random);
    return Function{[=](const VectorXd& x) { return energy(x + shift); },
                    std::vector(n, etr::periodic(0, etr::detail::two_pi)), minimum + 1e-4};
  };
  if (name == "Lavor-Maculan") return shifted(lavor_maculan, 20, -0.0411183034 * 20);
  if (name == "AB protein") return shifted(ab_protein, 11, -3.29408);
  if (name == "Thomson") return shifted(thomson, 24, 49.165253058);
  if (name.starts_with("terraces ")) {
    const auto terraces = [](const VectorXd& x) {
      return std::floor(10 * (x.array() - 6).abs().sum());
    };
    return shifted(terraces, std::stoi(name.substr(9)), -1);
  }
  if (name == "Tammes") return shifted(tammes, 18, -2 / std::numbers::sqrt3);
  if (name == "rippled funnel")
    return shifted([](const VectorXd& x) { return rippled_funnel(x, false); }, 10, 0);
  if (name == "coupled ripples")
    return shifted([](const VectorXd& x) { return rippled_funnel(x, true); }, 10, 0);
  if (name == "three-body") return three_body(20, random);
  if (name == "Fletcher-Powell") return fletcher_powell(20, random);
  return phase_synchronisation(20, random);
}

}  // namespace bench
