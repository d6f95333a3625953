// Searches each variable's whole range in turn, with the others held at the best point. That solves
// what is nearly separable, and a few tries show when a problem is not.
#pragma once

#include <optional>

#include "etr/search/domain.hpp"

namespace etr::detail {

class CoordinateSearch {
 public:
  [[nodiscard]] bool is_under_way() const { return tries_ > 0; }

  /// The domain of the next line, or none once too many have led to no other basin.
  std::optional<Domain> next(const Domain& whole, const Eigen::VectorXd& best) {
    const Index n = whole.free_size();
    if (lines_ == 0) {
      tries_ = 4;
    } else if (std::abs(whole.to_unit(best)[variable_] - from_) > 0.02) {
      tries_ = std::min<Index>(tries_ + 5, 2 * n);
    } else if (--tries_ == 0) {
      return std::nullopt;
    }
    variable_ = lines_++ % n;
    from_ = whole.to_unit(best)[variable_];
    std::vector<Variable> variables;
    for (const double x : best) variables.push_back(fixed(x));
    variables[whole.free_index(variable_)] = whole.free_variable(variable_);
    return variables;
  }

  void serialize(Archive auto& archive) { archive(lines_, tries_, variable_, from_); }

 private:
  Index lines_ = 0;
  Index tries_ = 0;  // that are left
  Index variable_ = 0;
  double from_ = 0;  // in unit coordinates
};

}  // namespace etr::detail
