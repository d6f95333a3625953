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
  bool undefined = false;  // whether a point met the constraints, but had no value

  /// Takes note of one evaluation. `sign` turns a minimised value into the user's.
  ETR_LAZY
  void offer(Score score, double sign, const Eigen::MatrixXd& points, const Eigen::MatrixXd& unit,
             Index row, bool of_this_run = true) {
    note(score, sign, points, unit, row, of_this_run);
    ++result.evaluations;
  }

  /// The same for a point that was evaluated before.
  ETR_LAZY
  void note(Score score, double sign, const Eigen::MatrixXd& points, const Eigen::MatrixXd& unit,
            Index row, bool of_this_run = true) {
    varied = varied || ((result.evaluations > 0 || result.x.size() > 0) && score != best);
    if (of_this_run && score < of_run) {
      of_run = score;
      run_point = unit.row(row);
    }
    if (!(score < best)) return;
    best = score;
    result.x = points.row(row);
    result.value = sign * score.value;
    result.violation = score.violation;
    result.feasible = score.violation == 0;
  }

  void start_run() {
    before_run = best;
    of_run = {};
    run_point.resize(0);
  }

  /// `point` is the best one, in unit coordinates.
  void resume_first_run(Eigen::VectorXd point) {
    before_run = {};
    of_run = best;
    run_point = std::move(point);
  }

  /// An outcome that matters more than which limit ended the search.
  [[nodiscard]] Stop explain(Stop limit) const {
    if (result.x.size() == 0) return Stop::all_nan;
    if (!result.feasible) return undefined ? Stop::undefined : Stop::infeasible;
    return varied || result.evaluations <= 1 ? limit : Stop::plateau;
  }

  void serialize(Archive auto& archive) {
    archive(result, best, before_run, of_run, run_point, varied);
    if (format_version(archive) > 1) archive(undefined);
  }
};

}  // namespace etr::detail
