// Spares a search the evaluation of any point that comes up again.
#pragma once

#include <functional>
#include <unordered_set>

#include "etr/search/run/history.hpp"

namespace etr::detail {

class Memory {
 public:
  /// One that is not `active` knows no point.
  Memory(const Domain& domain, bool active) : active_(active) {
    for (Index j = 0; j < domain.free_size(); ++j) {
      const Variable& variable = domain.free_variable(j);
      point_count_ *= variable.integer ? variable.upper - variable.lower + 1 : HUGE_VAL;
    }
  }

  [[nodiscard]] bool active() const { return active_; }
  [[nodiscard]] bool knows(std::uint64_t key) const { return history_.knows(key); }

  /// Whether every point has been evaluated, or is among so many more.
  [[nodiscard]] bool is_exhausted(Index more = 0) const {
    return active_ && static_cast<double>(history_.size() + more) >= point_count_;
  }

  /// Repeats cost no evaluation, but they do cost time.
  [[nodiscard]] bool repeats_too_much(Index evaluations) const {
    return repeats_ > 5000 + 20 * evaluations;
  }

  void count_repeat() { ++repeats_; }
  void make_room() { history_.make_room(); }

  void add(const Iteration& told, Index row) {
    if (active_) history_.add(told, row);
  }

  /// Fills in a row whose point has been evaluated before.
  bool recall(Iteration& iteration, Index row) {
    const bool known = active_ && history_.recall(iteration, row);
    if (known) count_repeat();
    return known;
  }

  /// At most so many of the rows from the first on, without any that is known or comes twice.
  ETR_LAZY
  void copy_new(const Eigen::MatrixXd& points, Index first, Index most,
                Eigen::MatrixXd& into) const {
    into = points.middleRows(first, std::min(most, points.rows() - first));
    if (!active_) return;
    std::unordered_set<std::uint64_t> keys(into.rows());
    Index count = 0;
    for (Index row = first; row < points.rows() && count < into.rows(); ++row) {
      const std::uint64_t key = History::key_of(points, row);
      if (knows(key) || !keys.insert(key).second) continue;
      if (first + count++ != row) into.row(count - 1) = points.row(row);
    }
    into.conservativeResize(count, Eigen::NoChange);
  }

  /// Draws ever more of the best point's variables anew, until the point is neither known nor out.
  /// A domain of integers must have one left. One of reals so narrow that it has none gives a
  /// repeat.
  ETR_LAZY
  [[nodiscard]] Iteration untried_point(const Domain& domain, const Eigen::VectorXd& best,
                                        const RandomStream& stream,
                                        const std::function<bool(std::uint64_t)>& is_out) const {
    constexpr Index most_draws = 100;
    const Index n = domain.free_size();
    Iteration one{Eigen::MatrixXd::Constant(1, n, 0.5), {}, {}, {}};
    const auto is_tried = [&] {
      const std::uint64_t key = History::key_of(one.points, 0);
      return knows(key) || is_out(key);
    };
    if (best.size() > 0) one.unit.row(0) = domain.to_unit(best);
    for (Index k = 0; k < most_draws; ++k) {
      one.unit(0, static_cast<Index>(stream.word(2 * k) % n)) = stream.uniform(2 * k + 1);
      domain.from_unit(one.unit, one.points);
      if (!is_tried()) return one;
    }
    while (point_count_ < HUGE_VAL && is_tried()) count_on(domain, one.points);
    one.unit.row(0) = domain.to_unit(one.points.row(0));
    return one;
  }

  /// Before version 3 there was no memory.
  void serialize(Archive auto& archive) {
    if (format_version(archive) > 2) return archive(history_, repeats_);
    history_ = {};
    repeats_ = 0;
  }

 private:
  /// The next point of a domain of integers, as an odometer counts.
  static void count_on(const Domain& domain, Eigen::MatrixXd& point) {
    for (Index j = 0; j < domain.free_size(); ++j) {
      double& x = point(0, domain.free_index(j));
      if (++x <= domain.free_variable(j).upper) return;
      x = domain.free_variable(j).lower;
    }
  }

  bool active_;
  double point_count_ = 1;  // infinite unless all free variables are integers
  History history_;
  Index repeats_ = 0;
};

}  // namespace etr::detail
