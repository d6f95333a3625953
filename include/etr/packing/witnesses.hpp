// Planes that show the polytopes of a packing to be apart, with room for a check in exact numbers.
#pragma once

#include "etr/packing/verify.hpp"

namespace etr::detail {

/// The shortest whole numbers along `normal` that are good enough.
template <int Dim, std::predicate<const Point<Dim>&> Test>
std::optional<Point<Dim>> in_whole_numbers(const Point<Dim>& normal, const Test& is_enough) {
  for (int digits = 1; digits <= 17; ++digits) {
    Point<Dim> whole = std::pow(10, digits) * normal;
    for (double& x : whole.entries) x = std::round(x);
    if (is_enough(whole)) return whole;
  }
  return std::nullopt;
}

/// Normals, along one of which each part of `other` lies `gap` beyond each of `own`. With `same`,
/// the two are one body, and each pair of its parts counts once. Empty if a pair has none.
template <int Dim>
std::optional<Cloud<Dim>> witnesses(const std::vector<PlacedPart<Dim>>& own,
                                    const std::vector<PlacedPart<Dim>>& other, double gap,
                                    bool same) {
  std::vector<std::array<std::size_t, 2>> open;
  for (std::size_t a = 0; a < own.size(); ++a) {
    for (std::size_t b = same ? a + 1 : 0; b < other.size(); ++b) open.push_back({a, b});
  }
  const auto parts = [&](const Point<Dim>& normal, const std::array<std::size_t, 2>& pair) {
    return separates(normal, own[pair[0]], other[pair[1]], -gap) ||
           separates(-normal, own[pair[0]], other[pair[1]], -gap);
  };
  Cloud<Dim> normals;
  while (!open.empty()) {
    const std::array<std::size_t, 2> pair = open[open.size() / 2];
    std::optional<Point<Dim>> normal = separating_normal(own[pair[0]], other[pair[1]], -1.5 * gap);
    if (normal)
      normal =
          in_whole_numbers(*normal, [&](const Point<Dim>& whole) { return parts(whole, pair); });
    if (!normal) return std::nullopt;
    normals.push_back(*normal);
    std::erase_if(
        open, [&](const std::array<std::size_t, 2>& left) { return parts(normals.back(), left); });
  }
  return normals;
}

/// The planes between two copies, the second of which is moved by whole cells.
template <int Dim>
struct Witnessed {
  std::array<std::size_t, 2> copies;
  Point<Dim> cells;
  Cloud<Dim> normals;
};

/// For each pair of copies whose circumscribed balls meet, once. Empty unless all are `gap` apart.
template <int Dim>
std::optional<std::vector<Witnessed<Dim>>> witnessed(const Shapes<Dim>& shapes,
                                                     const Linear<Dim>& lattice,
                                                     const std::vector<Pose<Dim>>& copies,
                                                     double gap) {
  std::vector<Witnessed<Dim>> all;
  for (std::size_t i = 0; i < copies.size(); ++i) {
    const auto own = placed_parts<Dim>(shapes[copies[i].body], {copies[i].rotation, {}});
    for (std::size_t j = i; j < copies.size(); ++j) {
      const double reach =
          1.001 * (reach_of(shapes[copies[i].body]) + reach_of(shapes[copies[j].body]));
      std::vector<Pose<Dim>> pair{{{}, copies[i].centre, -1}, copies[j]};
      for (const Pose<Dim>& near : neighbours(lattice, pair, 0, reach)) {
        Point<Dim> cells = inverse(lattice) * (near.centre + copies[i].centre - copies[j].centre);
        for (double& x : cells.entries) x = std::round(x);
        if (near.body < 0 || (i == j && cells.entries <= Point<Dim>{}.entries)) continue;
        const auto normals = witnesses(own, placed_parts(shapes[near.body], near), gap, false);
        if (!normals) return std::nullopt;
        all.push_back({{i, j}, cells, *normals});
      }
    }
  }
  return all;
}

}  // namespace etr::detail
