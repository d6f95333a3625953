// Drives the search from outside, with a checkpoint. Kill it and start it again: it goes on.
#include <iostream>

#include <etr/io/state.hpp>
#include <etr/optimize.hpp>

namespace {

/// Stands for an experiment, or a job on a cluster.
Eigen::VectorXd measure(const Eigen::MatrixXd& points) {
  Eigen::VectorXd values(points.rows());
  for (etr::Index i = 0; i < values.size(); ++i) {
    values[i] = std::hypot(points(i, 0) - 65, std::remainder(points(i, 1) - 355, 360));
  }
  return values;
}

}  // namespace

int main() {
  const std::filesystem::path checkpoint = "search.state";
  etr::Optimizer optimizer({etr::bounded(20, 90), etr::periodic(0, 360)}, {.target = 1e-4});
  if (std::filesystem::exists(checkpoint)) etr::load(optimizer, checkpoint);
  while (!optimizer.done()) {
    const Eigen::MatrixXd& points = optimizer.ask();  // one in each row
    optimizer.tell(measure(points));
    etr::save(optimizer, checkpoint);
  }
  const etr::Result best = optimizer.result();
  std::cout << "best at " << best.x[0] << ", " << best.x[1] << '\n';
  std::filesystem::remove(checkpoint);
}
