// Chooses the kind of each further run, and where it starts.
#pragma once

#include "etr/search/run/regions.hpp"

namespace etr::detail {

/// The kinds of run share the evaluations. A kind's share grows when it sets a record, and fades
/// back while it sets none.
class RestartSchedule {
 public:
  enum Kind : std::uint8_t {
    wide,     // from the uniform distribution, with a larger population each time
    scouted,  // close round the best of a uniform sample, to find what a broad funnel hides
    near,     // from the best point, with a few variables drawn anew
    partial,  // a few variables from the uniform distribution, and the rest held at the best point
    repeat,   // as the first run
    drop,     // a descent from a random point
    hop,      // a descent from the best point, with a few variables drawn anew
    kinds
  };

  using Choices = std::array<bool, kinds>;

  /// Where a short run ends, unless it has beaten the record.
  static constexpr double rough_tolerance = 3e-3;

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] Index started_at() const { return started_at_; }

  /// Takes note of how the last run did, and chooses the next.
  Kind next_kind(Index evaluations, Score reached, Score record, const Choices& possible) {
    const auto cost = static_cast<double>(evaluations - std::exchange(started_at_, evaluations));
    if (runs_++ == 0) {
      // The first run is charged to all that search every variable, so the short ones come next.
      for (const Kind kind : {wide, scouted, near, repeat})
        owed_[kind] = cost / share(kind) * (kind == wide ? 1 : 0.5);
      fresh_record_ = reached;
    } else {
      learn(reached, record, cost);
    }
    kind_ = wide;
    for (std::uint8_t kind = 0; kind < kinds; ++kind) {
      if (possible[kind] && owed_[kind] < owed_[kind_]) kind_ = Kind{kind};
    }
    return kind_;
  }

  /// The population of the next wide run.
  Index widened(Index population) {
    doublings_ = doublings_ % most_doublings + 1;
    return std::max(population, std::min(population << doublings_, most_points));
  }

  /// Whether the uniform sample of a scouted run is large enough.
  [[nodiscard]] bool has_scouted(Index evaluations, Index dimension) const {
    return evaluations - started_at_ >= 10 * dimension;
  }

  static Region close_to(Region whole, const Eigen::VectorXd& point, const RandomStream& stream) {
    whole.centre = point;
    whole.spread.setConstant(whole.dimension(), 0.1 * std::pow(0.1, stream.uniform(0)));
    whole.rough_tolerance = rough_tolerance;
    return whole;
  }

  static Region anywhere(const Region& whole, const RandomStream& stream) {
    Eigen::VectorXd point(whole.dimension());
    for (Index j = 0; j < point.size(); ++j) point[j] = stream.uniform(j + 1);
    return close_to(whole, point, stream);
  }

  static Region around(Region whole, const Eigen::VectorXd& best, const RandomStream& stream) {
    const auto n = static_cast<double>(whole.dimension());
    whole.centre = best;
    whole.spread.setConstant(whole.dimension(), 0.03 * std::pow(0.1, stream.uniform(0)));
    for (Index k = 0; k < static_cast<Index>(std::pow(1 + n / 2, stream.uniform(1))); ++k) {
      const auto j = static_cast<Index>(stream.uniform(2 * k + 2) * n);
      whole.centre[j] = stream.uniform(2 * k + 3);
      whole.spread[j] = 0.1;
    }
    return whole;
  }

  /// The domain with all but one, two or three of its free variables fixed. The first of those is
  /// each variable in turn, so that none waits long, and the others are random.
  Domain narrowed(const Domain& domain, const Eigen::VectorXd& best, const RandomStream& stream) {
    std::vector<Variable> variables;
    for (const double x : best) variables.push_back(fixed(x));
    const Index count = std::min(static_cast<Index>(std::pow(4, std::pow(stream.uniform(0), 2))),
                                 domain.free_size() - 1);
    const auto n = static_cast<double>(domain.free_size());
    for (Index k = 0; k < count; ++k) {
      const Index i = domain.free_index(k == 0 ? partial_runs_++ % domain.free_size()
                                               : static_cast<Index>(stream.uniform(k) * n));
      variables[i] = domain.variables()[i];
    }
    return variables;
  }

  void serialize(Archive auto& archive) {
    if (format_version(archive) > 1)
      return archive(doublings_, partial_runs_, owed_, started_at_, kind_, favour_, runs_,
                     fresh_record_);
    // Version 1 had the first four kinds, and fixed shares. The accounts start afresh.
    std::array<Index, 4> spent{};
    archive(doublings_, partial_runs_, spent, started_at_, kind_);
  }

 private:
  static constexpr Index most_doublings = 5;
  static constexpr Index most_points = 4096;
  static constexpr std::array<double, kinds> usual_shares{8, 0.5, 1, 3, 2, 2, 1.5};

  [[nodiscard]] double share(Kind kind) const {
    return usual_shares[kind] * std::exp(favour_[kind]);
  }

  /// Whether a score is better than the record by more than the last digits.
  static bool beats(Score reached, Score record) {
    return reached <
           Score{record.violation * (1 - 1e-6), record.value - 1e-6 * std::abs(record.value)};
  }

  void learn(Score reached, Score record, double cost) {
    const bool afresh = kind_ != near && kind_ != partial && kind_ != hop;
    // A run from scratch competes with others from scratch, whose results have not been improved
    // on.
    const bool paid = beats(reached, afresh ? fresh_record_ : record);
    if (afresh) fresh_record_ = std::min(fresh_record_, reached);
    const double before = share(kind_);
    double& favour = favour_[kind_];
    // A failure says the more, the more it cost beside all that has been spent.
    const double weight = std::min(1.0, 10 * cost / static_cast<double>(started_at_));
    favour =
        paid ? std::min(std::max(favour, 0.0) + 0.7, 1.5) : favour + weight * 0.4 * (-1 - favour);
    owed_[kind_] += cost / (paid ? share(kind_) : before);
  }

  Index doublings_ = 0;
  Index partial_runs_ = 0;
  std::array<double, kinds> owed_{};    // each kind's evaluations, over its share at the time
  std::array<double, kinds> favour_{};  // the logarithm of a factor on its share
  Index started_at_ = 0;
  Index runs_ = 0;
  Kind kind_ = wide;
  Score fresh_record_;
};

}  // namespace etr::detail
