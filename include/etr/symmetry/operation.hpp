// Symmetry operations, as exact integers.
#pragma once

#include <numeric>
#include <string>
#include <vector>

#include "etr/core/space.hpp"
#include "etr/core/words.hpp"

namespace etr {

/// Takes fractional coordinates x to rotation * x + translation / 24.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Operation {
  static constexpr int denominator = 24;

  std::array<std::array<int, Dim>, Dim> rotation{};  ///< By rows.
  std::array<int, Dim> translation{};

  /// The identity, or with -1 the inversion.
  static Operation diagonal(int entry = 1) {
    Operation operation;
    for (int i = 0; i < Dim; ++i) operation.rotation[i][i] = entry;
    return operation;
  }

  bool operator==(const Operation&) const = default;

  /// First `other`, then this. Whole cells are dropped from the translation.
  Operation operator*(const Operation& other) const {
    Operation product{{}, translation};
    for (int i = 0; i < Dim; ++i) {
      for (int k = 0; k < Dim; ++k) {
        for (int j = 0; j < Dim; ++j)
          product.rotation[i][j] += rotation[i][k] * other.rotation[k][j];
        product.translation[i] += rotation[i][k] * other.translation[k];
      }
      product.translation[i] = (product.translation[i] % denominator + denominator) % denominator;
    }
    return product;
  }

  [[nodiscard]] bool is_translation() const { return rotation == diagonal().rotation; }
  [[nodiscard]] bool is_inversion() const { return rotation == diagonal(-1).rotation; }

  /// Such as "-x,y+1/2,-z".
  [[nodiscard]] std::string triplet() const {
    std::string result;
    for (int i = 0; i < Dim; ++i) {
      std::string row;
      for (int j = 0; j < Dim; ++j) {
        if (rotation[i][j] != 0) row += detail::text(rotation[i][j] > 0 ? '+' : '-', "xyz"[j]);
      }
      const int common = std::gcd(translation[i], denominator);
      if (translation[i] != 0)
        row += detail::text('+', translation[i] / common, '/', denominator / common);
      result += detail::text(i > 0 ? "," : "", row.substr(row[0] == '+' ? 1 : 0));
    }
    return result;
  }
};

namespace detail {

template <int Dim>
Linear<Dim> linear_part(const Operation<Dim>& operation) {
  Linear<Dim> linear{};
  for (int k = 0; k < Dim * Dim; ++k)
    linear[k / Dim][k % Dim] = operation.rotation[k % Dim][k / Dim];
  return linear;
}

template <int Dim>
Point<Dim> shift_part(const Operation<Dim>& operation) {
  Point<Dim> shift{};
  for (int i = 0; i < Dim; ++i)
    shift[i] = operation.translation[i] / double{Operation<Dim>::denominator};
  return shift;
}

template <int Dim>
bool contains(const std::vector<Operation<Dim>>& operations, const Operation<Dim>& wanted) {
  return std::find(operations.begin(), operations.end(), wanted) != operations.end();
}

/// Reads a triplet of the group tables.
template <int Dim>
Operation<Dim> parse_operation(std::string_view triplet) {
  Operation<Dim> operation;
  int row = 0;
  for (std::size_t k = 0; k < triplet.size(); ++k) {
    if (triplet[k] == ',') ++row;
    if (triplet[k] >= 'x') {
      operation.rotation[row][triplet[k] - 'x'] = k > 0 && triplet[k - 1] == '-' ? -1 : 1;
    }
    if (triplet[k] == '/') {
      operation.translation[row] =
          Operation<Dim>::denominator * (triplet[k - 1] - '0') / (triplet[k + 1] - '0');
    }
  }
  return operation;
}

/// All products of the generators, the identity first.
template <int Dim>
std::vector<Operation<Dim>> generate(std::string_view generators) {
  const std::vector<std::string_view> triplets = words_of(generators);
  std::vector<Operation<Dim>> all{Operation<Dim>::diagonal()};
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (const std::string_view triplet : triplets) {
      const Operation<Dim> product = all[i] * parse_operation<Dim>(triplet);
      if (!contains(all, product)) all.push_back(product);
    }
  }
  return all;
}

}  // namespace detail
}  // namespace etr
