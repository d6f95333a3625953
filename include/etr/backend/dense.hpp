// Dense arithmetic on the columns of Eigen's matrices. Each Eigen expression is a new tree of
// templates; these few plain functions keep a program that calls minimize() quick to compile.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include <Eigen/Core>

#include "etr/backend/lanes.hpp"
#include "etr/backend/support.hpp"

namespace etr::detail {

using Span = std::span<double>;
using ConstSpan = std::span<const double>;

inline Span entries(Eigen::VectorXd& v) { return {v.data(), static_cast<std::size_t>(v.size())}; }
inline Span entries(Eigen::MatrixXd& m) { return {m.data(), static_cast<std::size_t>(m.size())}; }
inline ConstSpan entries(const Eigen::VectorXd& v) {
  return {v.data(), static_cast<std::size_t>(v.size())};
}
inline ConstSpan entries(const Eigen::MatrixXd& m) {
  return {m.data(), static_cast<std::size_t>(m.size())};
}

/// Column j, from row `first` down.
inline Span column(Eigen::MatrixXd& m, Index j, Index first = 0) {
  return {m.data() + j * m.rows() + first, static_cast<std::size_t>(m.rows() - first)};
}

inline ConstSpan column(const Eigen::MatrixXd& m, Index j, Index first = 0) {
  return {m.data() + j * m.rows() + first, static_cast<std::size_t>(m.rows() - first)};
}

inline Eigen::VectorXd filled(Index size, double value) {
  Eigen::VectorXd vector(size);
  std::fill_n(vector.data(), size, value);
  return vector;
}

inline Eigen::MatrixXd zeros(Index rows, Index columns) {
  Eigen::MatrixXd matrix(rows, columns);
  std::fill_n(matrix.data(), matrix.size(), 0.0);
  return matrix;
}

inline Eigen::VectorXd vector_of(ConstSpan values) {
  Eigen::VectorXd vector(std::ssize(values));
  std::copy(values.begin(), values.end(), vector.data());
  return vector;
}

inline void copy_row(const Eigen::MatrixXd& matrix, Index row, Eigen::VectorXd& target) {
  target.resize(matrix.cols());
  for (Index j = 0; j < matrix.cols(); ++j) target[j] = matrix(row, j);
}

inline Eigen::MatrixXd as_row(const Eigen::VectorXd& vector) {
  Eigen::MatrixXd matrix(1, vector.size());
  std::copy_n(vector.data(), vector.size(), matrix.data());
  return matrix;
}

inline void copy_rows(const Eigen::MatrixXd& source, Index first, Index count,
                      Eigen::MatrixXd& target, Index target_row) {
  for (Index j = 0; j < source.cols(); ++j) {
    std::copy_n(column(source, j, first).data(), count, column(target, j, target_row).data());
  }
}

ETR_INLINE double total(Lanes x) {
  double sum = x[0];
  ETR_UNROLL
  for (int lane = 1; lane < lane_count; ++lane) sum += x[lane];
  return sum;
}

/// Over the length of `a`.
[[gnu::noinline]] inline double dot(ConstSpan a, ConstSpan b) {
  constexpr std::size_t stride = lane_count;
  const auto product = [&](std::size_t i) { return load<Lanes>(&a[i]) * load<Lanes>(&b[i]); };
  double sum = 0;
  std::size_t i = 0;
  if (a.size() >= 2 * stride) {
    Lanes even{};
    Lanes odd{};
    for (; i + 2 * stride <= a.size(); i += 2 * stride) {
      even += product(i);
      odd += product(i + stride);
    }
    sum = total(even + odd);
  }
  for (; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

inline double norm(ConstSpan a) { return std::sqrt(dot(a, a)); }

[[gnu::noinline]] inline double mean(ConstSpan a) {
  Lanes lanes{};
  std::size_t i = 0;
  for (; i + lane_count <= a.size(); i += lane_count) lanes += load<Lanes>(&a[i]);
  double sum = total(lanes);
  for (; i < a.size(); ++i) sum += a[i];
  return sum / static_cast<double>(a.size());
}

/// Subtracts the mean, and returns it.
[[gnu::noinline]] inline double centre(Span a) {
  const double middle = mean(a);
  std::size_t i = 0;
  for (; i + lane_count <= a.size(); i += lane_count) store(load<Lanes>(&a[i]) - middle, &a[i]);
  for (; i < a.size(); ++i) a[i] -= middle;
  return middle;
}

[[gnu::noinline]] inline void scale(Span a, double factor) {
  std::size_t i = 0;
  for (; i + lane_count <= a.size(); i += lane_count) store(factor * load<Lanes>(&a[i]), &a[i]);
  for (; i < a.size(); ++i) a[i] *= factor;
}

/// a += factor * b, over the length of `b`.
[[gnu::noinline]] inline void add(Span a, double factor, ConstSpan b) {
  std::size_t i = 0;
  for (; i + lane_count <= b.size(); i += lane_count) {
    store(load<Lanes>(&a[i]) + factor * load<Lanes>(&b[i]), &a[i]);
  }
  for (; i < b.size(); ++i) a[i] += factor * b[i];
}

[[gnu::noinline]] inline void multiply(ConstSpan a, ConstSpan b, Span product) {
  std::size_t i = 0;
  for (; i + lane_count <= product.size(); i += lane_count)
    store(load<Lanes>(&a[i]) * load<Lanes>(&b[i]), &product[i]);
  for (; i < product.size(); ++i) product[i] = a[i] * b[i];
}

/// The sum of the first weights.size() rows, each times its weight.
inline Eigen::VectorXd weighted_sum(const Eigen::MatrixXd& rows, const Eigen::VectorXd& weights) {
  Eigen::VectorXd sum(rows.cols());
  for (Index j = 0; j < rows.cols(); ++j) sum[j] = dot(entries(weights), column(rows, j));
  return sum;
}

/// M^T M, in tiles of 3 x 3 columns, so that each load serves three products. Only the lower
/// triangle is sure to be set.
inline Eigen::MatrixXd gram(const Eigen::MatrixXd& m) {
  Eigen::MatrixXd product = zeros(m.cols(), m.cols());
  const Index whole = m.rows() - m.rows() % lane_count;
  const auto within = [&m](Index j) { return std::min(j, m.cols() - 1); };
  for (Index a = 0; a < m.cols(); a += 3) {
    for (Index b = 0; b <= a; b += 3) {
      std::array<const double*, 6> tile{};
      for (int k = 0; k < 6; ++k) tile[k] = &m(0, within(k < 3 ? a + k : b + k - 3));
      std::array<Lanes, 9> sums{};
      for (Index i = 0; i < whole; i += lane_count) {
        ETR_UNROLL
        for (int k = 0; k < 9; ++k)
          sums[k] += load<Lanes>(tile[k / 3] + i) * load<Lanes>(tile[3 + k % 3] + i);
      }
      for (int k = 0; k < 9; ++k) {
        double& entry = product(within(a + k / 3), within(b + k % 3)) = total(sums[k]);
        for (Index i = whole; i < m.rows(); ++i) entry += tile[k / 3][i] * tile[3 + k % 3][i];
      }
    }
  }
  return product;
}

/// Replaces the lower triangle with its Cholesky factor. Fails unless positive definite.
inline bool cholesky(Eigen::MatrixXd& matrix) {
  for (Index j = 0; j < matrix.rows(); ++j) {
    for (Index k = 0; k < j; ++k) add(column(matrix, j, j), -matrix(j, k), column(matrix, k, j));
    if (!(matrix(j, j) > 0)) return false;
    scale(column(matrix, j, j), 1 / std::sqrt(matrix(j, j)));
  }
  return true;
}

inline void solve_lower(const Eigen::MatrixXd& lower, Span x) {
  for (Index j = 0; j < lower.rows(); ++j) {
    x[j] /= lower(j, j);
    add(x.subspan(j + 1), -x[j], column(lower, j, j + 1));
  }
}

/// Solves L L^T y = x in place.
inline void solve_factored(const Eigen::MatrixXd& lower, Span x) {
  solve_lower(lower, x);
  for (Index j = lower.rows() - 1; j >= 0; --j) {
    x[j] = (x[j] - dot(column(lower, j, j + 1), x.subspan(j + 1))) / lower(j, j);
  }
}

}  // namespace etr::detail
