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
inline ConstSpan entries(const Eigen::VectorXd& v) { return {v.data(), static_cast<std::size_t>(v.size())}; }
inline ConstSpan entries(const Eigen::MatrixXd& m) { return {m.data(), static_cast<std::size_t>(m.size())}; }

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

/// Over the length of `a`.
inline double dot(ConstSpan a, ConstSpan b) {
  Lanes lanes{};
  std::size_t i = 0;
  for (; i + lane_count <= a.size(); i += lane_count) lanes += load<Lanes>(&a[i]) * load<Lanes>(&b[i]);
  double sum = 0;
  for (; i < a.size(); ++i) sum += a[i] * b[i];
  for (int lane = 0; lane < lane_count; ++lane) sum += lanes[lane];
  return sum;
}

inline double norm(ConstSpan a) { return std::sqrt(dot(a, a)); }

inline double mean(ConstSpan a) {
  double sum = 0;
  for (const double x : a) sum += x;
  return sum / static_cast<double>(a.size());
}

/// Subtracts the mean, and returns it.
inline double centre(Span a) {
  const double middle = mean(a);
  for (double& x : a) x -= middle;
  return middle;
}

inline void scale(Span a, double factor) {
  for (double& x : a) x *= factor;
}

/// a += factor * b, over the length of `b`.
[[gnu::noinline]] inline void add(Span a, double factor, ConstSpan b) {
  std::size_t i = 0;
  for (; i + lane_count <= b.size(); i += lane_count) {
    store(load<Lanes>(&a[i]) + factor * load<Lanes>(&b[i]), &a[i]);
  }
  for (; i < b.size(); ++i) a[i] += factor * b[i];
}

inline void multiply(ConstSpan a, ConstSpan b, Span product) {
  for (std::size_t i = 0; i < product.size(); ++i) product[i] = a[i] * b[i];
}

/// The sum of the first weights.size() rows, each times its weight.
inline Eigen::VectorXd weighted_sum(const Eigen::MatrixXd& rows, const Eigen::VectorXd& weights) {
  Eigen::VectorXd sum(rows.cols());
  for (Index j = 0; j < rows.cols(); ++j) sum[j] = dot(entries(weights), column(rows, j));
  return sum;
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
