// Where the caller expects the minimum, and how sure that is.
#pragma once

#include "etr/search/domain.hpp"
#include "etr/search/options.hpp"
#include "etr/search/stage.hpp"

namespace etr::detail {

struct Guess {
  Eigen::VectorXd point;    // the start, or the variables' own guesses if all have one, or empty
  Eigen::VectorXd spreads;  // in the variables' units, or empty
  double share;             // of its range, for a variable with no other spread

  Guess(const Domain& domain, const Options& options) : share(options.start_spread) {
    const auto is_guessed = [](const Variable& own) {
      return own.lower == own.upper || own.spread > 0;
    };
    if (options.start) {
      point = domain.wrapped(*options.start);
    } else if (std::ranges::all_of(domain.variables(), is_guessed)) {
      point.resize(domain.size());
      for (Index i = 0; const Variable& own : domain.variables())
        point[i++] = own.spread > 0 ? own.guess : own.lower;
    }
    if (!options.start_spreads) return;
    spreads = *options.start_spreads;
    require(spreads.size() == domain.size(), "start_spreads has ", spreads.size(),
            " entries, but the domain has ", domain.size(), " variables");
    for (Index j = 0; j < domain.free_size(); ++j) {
      const Index i = domain.free_index(j);
      require(spreads[i] > 0 && spreads[i] <= largest_real, "start_spreads[", i, "] is ",
              spreads[i], ", but must be positive and at most 1e100");
    }
  }

  /// The region with these spreads, about a centre in unit coordinates.
  [[nodiscard]] Region around(const Domain& domain, Region region,
                              const Eigen::VectorXd& centre) const {
    region.centre = region.spread = centre;
    for (Index j = 0; j < centre.size(); ++j) {
      const Variable& variable = domain.free_variable(j);
      const double given = spreads.size() > 0 ? spreads[domain.free_index(j)] : variable.spread;
      const double at = point.size() > 0 ? point[domain.free_index(j)] : variable.guess;
      region.spread[j] = given > 0 ? given / UnitRange(variable).width_at(at) : share;
    }
    return region;
  }
};

}  // namespace etr::detail
