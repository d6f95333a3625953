// The algebra of small matrices of plain numbers.
#pragma once

#include <vector>

#include "etr/core/small.hpp"

namespace etr::detail {

struct Isometry {
  Linear<3> turn;  // it may reflect
  Point<3> shift;
};

template <int Dim>
Linear<Dim> identity() {
  Linear<Dim> result{};
  for (int i = 0; i < Dim; ++i) result[i][i] = 1;
  return result;
}

template <int Dim>
Linear<Dim> outer(const Point<Dim>& a, const Point<Dim>& b) {
  Linear<Dim> result{};
  add_outer(result, a, b);
  return result;
}

template <int Dim>
Linear<Dim> operator+(Linear<Dim> a, const Linear<Dim>& b) {
  for (int j = 0; j < Dim; ++j) a[j] += b[j];
  return a;
}

template <int Dim>
Linear<Dim> operator*(double factor, Linear<Dim> a) {
  for (int j = 0; j < Dim; ++j) a[j] = factor * a[j];
  return a;
}

template <int Dim>
Linear<Dim> operator-(const Linear<Dim>& a, const Linear<Dim>& b) {
  return a + -1.0 * b;
}

template <int Dim, int Columns>
Mat<double, Dim, Columns> operator*(const Linear<Dim>& a, Mat<double, Dim, Columns> b) {
  for (int j = 0; j < Columns; ++j) b[j] = a * b[j];
  return b;
}

template <int Dim>
Linear<Dim> transposed(const Linear<Dim>& a) {
  Linear<Dim> result{};
  for (int k = 0; k < Dim * Dim; ++k) result[k / Dim][k % Dim] = a[k % Dim][k / Dim];
  return result;
}

template <int Dim>
Linear<Dim> inverse(const Linear<Dim>& a) {
  return (1 / determinant(a)) * transposed(cofactors(a));
}

/// The Frobenius product.
template <int Dim>
double dot(const Linear<Dim>& a, const Linear<Dim>& b) {
  double sum = 0;
  for (int j = 0; j < Dim; ++j) sum += dot(a[j], b[j]);
  return sum;
}

template <int Dim>
double norm(const Linear<Dim>& a) {
  return std::sqrt(dot(a, a));
}

/// The upper triangular U with U^T U = metric.
template <int Dim>
Linear<Dim> upper_root(const Linear<Dim>& metric) {
  Linear<Dim> root{};
  for (int j = 0; j < Dim; ++j) {
    for (int i = 0; i <= j; ++i) {
      const double rest = metric[j][i] - dot(root[i], root[j]);
      root[j][i] = i == j ? std::sqrt(rest) : rest / root[i][i];
    }
  }
  return root;
}

/// The columns made orthonormal in their order.
template <int Dim>
Linear<Dim> orthonormalised(Linear<Dim> a) {
  for (int j = 0; j < Dim; ++j) {
    // Twice, for columns that are nearly parallel.
    for (int i = 0; i < 2 * j; ++i) a[j] -= dot(a[i % j], a[j]) * a[i % j];
    a[j] = unit(a[j]);
  }
  return a;
}

/// The orthogonal factor of the polar decomposition, by Newton's iteration.
template <int Dim>
Linear<Dim> orthogonal_factor(Linear<Dim> matrix) {
  for (int step = 0; step < 40; ++step) {
    matrix = std::pow(std::abs(determinant(matrix)), -1.0 / Dim) * matrix;
    const Linear<Dim> change = transposed(inverse(matrix)) - matrix;
    matrix = matrix + 0.5 * change;
    if (norm(change) < 1e-12) break;
  }
  return matrix;
}

/// The rotation by an angle in the plane, or by a rotation vector in space.
inline Linear<2> rotation_by(const Point<1>& angle) {
  const double c = std::cos(angle[0]);
  const double s = std::sin(angle[0]);
  return {Point<2>{c, s}, Point<2>{-s, c}};
}

inline Linear<3> rotation_by(const Point<3>& spin) {
  const double angle = norm(spin);
  Linear<3> result = identity<3>();
  if (angle == 0) return result;
  const Point<3> half = (std::sin(angle / 2) / angle) * spin;
  const double c = std::cos(angle / 2);
  for (Point<3>& axis : result.columns) axis += 2.0 * cross(half, c * axis + cross(half, axis));
  return result;
}

template <int Dim>
Point<Dim> mean(const std::vector<Point<Dim>>& points) {
  Point<Dim> sum{};
  for (const Point<Dim>& point : points) sum += point;
  return (1 / static_cast<double>(points.size())) * sum;
}

/// The place of the point that is farthest along a direction.
template <int Dim>
int farthest(const std::vector<Point<Dim>>& points, const Point<Dim>& direction) {
  int best = 0;
  double highest = dot(points[0], direction);
  for (int k = 1; k < std::ssize(points); ++k) {
    const double height = dot(points[k], direction);
    best = height > highest ? k : best;
    highest = larger(height, highest);
  }
  return best;
}

template <int Dim>
double support(const std::vector<Point<Dim>>& points, const Point<Dim>& direction) {
  return dot(points[farthest(points, direction)], direction);
}

}  // namespace etr::detail
