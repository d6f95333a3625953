// Keeps eight workers busy on a noisy objective, in whatever order they finish.
#include <iostream>
#include <random>

#include <etr/optimize.hpp>

int main() {
  std::mt19937 random(1);  // NOLINT(cert-msc*): the example repeats itself
  const auto measure = [&](const Eigen::VectorXd& x) {
    return std::pow(x[0] - 42, 2) + std::abs(x[1] - 3) + std::normal_distribution(0.0, 0.1)(random);
  };
  etr::Optimizer optimizer({etr::unbounded(0, 10), etr::integer(1, 9)},
                           {.max_evaluations = 5000, .noisy = true});
  std::vector<etr::Proposal> running;
  while (!optimizer.done()) {
    while (running.size() < 8) {
      const std::optional<etr::Proposal> proposal = optimizer.propose();
      if (!proposal) break;
      running.push_back(*proposal);
    }
    std::swap(running[random() % running.size()], running.back());  // the one that finishes
    optimizer.report(running.back().id, measure(running.back().x));
    running.pop_back();
  }
  const etr::Result best = optimizer.result();
  std::cout << "best at " << best.x[0] << ", " << best.x[1] << ": " << best.value << " +- "
            << best.standard_error << '\n';
}
