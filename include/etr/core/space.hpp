// The public vectors and matrices of the plane and of space, and their internal forms.
#pragma once

#include <functional>

#include <Eigen/Core>

#include "etr/core/checks.hpp"
#include "etr/core/linear.hpp"
#include "etr/core/same_instructions.hpp"

namespace etr {

template <int Dim>
concept PlaneOrSpace = Dim == 2 || Dim == 3;

template <int Dim>
using Vector = Eigen::Matrix<double, Dim, 1>;

template <int Dim>
using Matrix = Eigen::Matrix<double, Dim, Dim>;

/// One point in each column.
template <int Dim>
using Points = Eigen::Matrix<double, Dim, Eigen::Dynamic>;

namespace detail {

template <int Dim>
using Cloud = std::vector<Point<Dim>>;

template <int Dim>
Point<Dim> to_point(const Vector<Dim>& vector) {
  Point<Dim> point{};
  std::copy_n(vector.data(), Dim, point.entries.data());
  return point;
}

template <int Dim>
Linear<Dim> to_linear(const Matrix<Dim>& matrix) {
  Linear<Dim> linear{};
  for (int k = 0; k < Dim * Dim; ++k) linear[k / Dim][k % Dim] = matrix.data()[k];
  return linear;
}

template <int Dim>
Cloud<Dim> to_cloud(const Points<Dim>& points) {
  Cloud<Dim> cloud(points.cols());
  for (Index k = 0; k < points.size(); ++k) cloud[k / Dim].entries[k % Dim] = points.data()[k];
  return cloud;
}

template <int Dim>
Vector<Dim> to_eigen(const Point<Dim>& point) {
  Vector<Dim> vector;
  std::copy_n(point.entries.data(), Dim, vector.data());
  return vector;
}

template <int Dim>
Matrix<Dim> to_eigen(const Linear<Dim>& linear) {
  Matrix<Dim> matrix;
  for (int k = 0; k < Dim * Dim; ++k) matrix.data()[k] = linear[k / Dim][k % Dim];
  return matrix;
}

template <int Dim>
Points<Dim> to_eigen(const Cloud<Dim>& cloud) {
  Points<Dim> points(Dim, std::ssize(cloud));
  for (Index k = 0; k < points.size(); ++k) points.data()[k] = cloud[k / Dim].entries[k % Dim];
  return points;
}

template <int Dim>
Cloud<Dim> picked(const Cloud<Dim>& points, const std::vector<int>& places) {
  Cloud<Dim> result(places.size());
  for (std::size_t k = 0; k < places.size(); ++k) result[k] = points[places[k]];
  return result;
}

template <int Dim>
Cloud<Dim> transformed(Cloud<Dim> points, const Linear<Dim>& map, const Point<Dim>& shift = {}) {
  for (Point<Dim>& point : points) point = map * point + shift;
  return points;
}

template <int Dim>
Cloud<Dim> measured_from(Cloud<Dim> points, Point<Dim> origin) {
  for (Point<Dim>& point : points) point -= origin;
  return points;
}

/// The place of the point that is farthest from the origin.
template <int Dim>
int outermost(const Cloud<Dim>& points) {
  int best = 0;
  for (int k = 1; k < std::ssize(points); ++k) {
    if (dot(points[k], points[k]) > dot(points[best], points[best])) best = k;
  }
  return best;
}

template <int Dim>
double extent(const Cloud<Dim>& points) {
  return norm(points[outermost(points)]);
}

/// 0, 1, ..., count - 1
inline std::vector<int> counting(std::size_t count) {
  std::vector<int> places(count);
  for (int k = 0; int& place : places) place = k++;
  return places;
}

/// The places in order of their keys, and ties in their own order.
inline std::vector<int> sorted_places(const std::vector<double>& keys) {
  std::vector<int> places = counting(keys.size());
  std::sort(places.begin(), places.end(),
            [&](int a, int b) { return keys[a] == keys[b] ? a < b : keys[a] < keys[b]; });
  return places;
}

/// Least first, and ties in their own order. std::stable_sort's buffer would misalign Eigen's
/// types.
template <std::movable Item, std::invocable<const Item&> Key>
void sort_by(std::vector<Item>& items, const Key& key) {
  std::vector<double> keys;
  keys.reserve(items.size());
  for (const Item& item : items) keys.push_back(static_cast<double>(std::invoke(key, item)));
  std::vector<Item> sorted;
  sorted.reserve(items.size());
  for (const int place : sorted_places(keys)) sorted.push_back(std::move(items[place]));
  items = std::move(sorted);
}

}  // namespace detail
}  // namespace etr
