// Dense algebra is Eigen's. Its general matrix product is avoided, because that starts OpenMP
// threads of its own, and then rounds by their number.
#pragma once

#include <span>

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include "etr/core/checks.hpp"
#include "etr/core/same_instructions.hpp"

namespace etr::detail {

/// It reads only the lower triangle.
using Cholesky = Eigen::LLT<Eigen::MatrixXd>;

/// The storage of a matrix or of one of its columns, for a kernel that works in lanes.
template <class Dense>
  requires requires(Dense dense) { dense.data(); }
auto entries(Dense&& dense) {
  return std::span(dense.data(), static_cast<std::size_t>(dense.size()));
}

}  // namespace etr::detail
