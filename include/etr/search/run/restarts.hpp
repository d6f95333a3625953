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
    repeat,   // from the uniform distribution
    drop,     // a descent from a random point
    hop,      // a descent from the best point, with a few variables drawn anew
    evolved,  // an evolution
    fitted,   // a descent from a draw of the distribution that fits the best minima
    kinds
  };

  bool smooth = false;  // whether a descent has converged

  using Choices = std::array<bool, kinds>;

  /// Where a short run ends, unless it has beaten the record.
  static constexpr double rough_tolerance = 3e-3;

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] Index started_at() const { return started_at_; }

  /// Takes note of how the last run did, and chooses the next.
  Kind next_kind(Index evaluations, Score reached, Score record, const Choices& possible) {
    // A run of nothing but repeats must not come next again.
    const auto cost = static_cast<double>(
        std::max<Index>(evaluations - std::exchange(started_at_, evaluations), 1));
    if (runs_++ == 0) {
      // The first run is charged to all that search every variable, so the short ones come next.
      for (const Kind kind : {wide, scouted, near, repeat})
        owed_[kind] = cost / share(kind) * (kind == wide ? 0.7 : 0.35);
      owed_[evolved] = cost / share(evolved);
      fresh_record_ = reached;
    } else {
      learn(reached, record, cost);
    }
    // A kind that has had to wait is not owed all that it missed.
    double least = HUGE_VAL;
    for (std::uint8_t kind = 0; kind < kinds; ++kind)
      least = std::min(least, possible[kind] ? owed_[kind] : least);
    for (std::uint8_t kind = 0; kind < kinds; ++kind)
      owed_[kind] = std::max(owed_[kind], least < HUGE_VAL ? least : 0);
    kind_ = wide;
    for (std::uint8_t kind = 0; kind < kinds; ++kind) {
      if (possible[kind] && (!possible[kind_] || owed_[kind] < owed_[kind_])) kind_ = Kind{kind};
    }
    return kind_;
  }

  /// The population of the next wide run.
  Index widened(Index population, double most) {
    doublings_ = doublings_ % most_doublings + 1;
    return std::max(population, std::min(population << doublings_,
                                         static_cast<Index>(std::min(most, most_points))));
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

  /// Half of the time the variables that are drawn anew are neighbours, as are those of one part in
  /// a layout.
  static Region around(Region whole, const Eigen::VectorXd& best, const RandomStream& stream) {
    const auto n = static_cast<double>(whole.dimension());
    whole.centre = best;
    whole.spread.setConstant(whole.dimension(), 0.03 * std::pow(0.1, stream.uniform(0)));
    const bool together = stream.split(0).uniform(0) < 0.5;
    const double most = together ? std::min(5.0, n) : 1 + n / 2;
    for (Index k = 0;
         k < static_cast<Index>(std::pow(most, stream.uniform(1)) + (together ? 0.7 : 0)); ++k) {
      const Index j =
          (static_cast<Index>(stream.uniform(together ? 2 : 2 * k + 2) * n) + (together ? k : 0)) %
          whole.dimension();
      whole.centre[j] = stream.uniform(2 * k + 3);
      whole.spread[j] = 0.1;
    }
    return whole;
  }

  /// The domain with all but one, two or three of its free variables fixed. The first of those is
  /// each variable in turn, so that none waits long, and the others are random or follow it.
  Domain narrowed(const Domain& domain, const Eigen::VectorXd& best, const RandomStream& stream) {
    std::vector<Variable> variables;
    for (const double x : best) variables.push_back(fixed(x));
    const bool together = stream.split(0).uniform(0) < 0.25;
    const Index count =
        std::min(static_cast<Index>(together ? 2 + 2 * stream.uniform(0)
                                             : std::pow(4, std::pow(stream.uniform(0), 2))),
                 domain.free_size() - 1);
    const Index first = partial_runs_++;
    const auto n = static_cast<double>(domain.free_size());
    for (Index k = 0; k < count; ++k) {
      const Index i =
          domain.free_index(k == 0 || together ? (first + k) % domain.free_size()
                                               : static_cast<Index>(stream.uniform(k) * n));
      variables[i] = domain.variables()[i];
    }
    return variables;
  }

  void serialize(Archive auto& archive) {
    if (format_version(archive) > 2)
      return archive(doublings_, partial_runs_, owed_, started_at_, kind_, favour_, runs_,
                     fresh_record_, smooth);
    if (format_version(archive) == 2) {
      std::span owed(owed_.data(), evolved);
      std::span favour(favour_.data(), evolved);
      archive(doublings_, partial_runs_, owed, started_at_, kind_, favour, runs_, fresh_record_);
      owed_[evolved] = owed_[fitted] = std::ranges::min(owed);
      return;
    }
    // Version 1 had the first four kinds, and fixed shares. The accounts start afresh.
    std::array<Index, 4> spent{};
    archive(doublings_, partial_runs_, spent, started_at_, kind_);
  }

 private:
  static constexpr Index most_doublings = 5;
  static constexpr double most_points = 4096;

  [[nodiscard]] double share(Kind kind) const {
    constexpr std::array<double, kinds> if_rough{6, 0.5, 2.5, 3, 3, 1, 3, 6, 2};
    constexpr std::array<double, kinds> if_smooth{6, 0.5, 1, 3, 3, 8, 3, 6, 2};
    return (smooth ? if_smooth : if_rough)[kind] * std::exp(favour_[kind]);
  }

  /// Whether a score is better than the record by more than the last digits.
  static bool beats(Score reached, Score record) {
    return reached <
           Score{record.violation * (1 - 1e-6), record.value - 1e-6 * std::abs(record.value)};
  }

  void learn(Score reached, Score record, double cost) {
    const bool afresh = kind_ != near && kind_ != partial && kind_ != hop && kind_ != fitted;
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
