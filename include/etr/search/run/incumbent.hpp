// The best point so far, and what else the evaluations have shown.
#pragma once

#include "etr/search/options.hpp"
#include "etr/search/ranking.hpp"

namespace etr::detail {

struct Incumbent {
  Result result;
  Score best;                 // with the sign that is minimised
  Score before_run;           // the best of all earlier runs
  Score of_run;               // the best of this run
  Eigen::VectorXd run_point;  // in unit coordinates
  bool varied = false;

  /// Takes note of one evaluation. `sign` turns a minimised value into the user's.
  void offer(Score score, double sign, const Eigen::MatrixXd& points, const Eigen::MatrixXd& unit,
             Index row) {
    varied = varied || (result.evaluations > 0 && score != best);
    ++result.evaluations;
    if (!(score < of_run)) return;
    of_run = score;
    run_point = unit.row(row);
    if (!(score < best)) return;
    best = score;
    result.x = points.row(row);
    result.value = sign * score.value;
    result.violation = score.violation;
    result.feasible = score.violation == 0;
  }

  /// By more than the last digits.
  [[nodiscard]] bool beat_record() const {
    return best < Score{before_run.violation, before_run.value - 1e-6 * std::abs(before_run.value)};
  }

  void start_run() {
    before_run = best;
    of_run = {};
    run_point.resize(0);
  }

  /// An outcome that matters more than which limit ended the search.
  [[nodiscard]] Stop explain(Stop limit) const {
    if (result.x.size() == 0) return Stop::all_nan;
    if (!result.feasible) return Stop::infeasible;
    return varied || result.evaluations == 1 ? limit : Stop::plateau;
  }

  void serialize(Archive auto& archive) {
    archive(result, best, before_run, of_run, run_point, varied);
  }
};

}  // namespace etr::detail
