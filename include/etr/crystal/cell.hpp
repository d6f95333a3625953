// A cell that is given by its lengths and angles, and the groups that it can have.
#pragma once

#include <numbers>
#include <optional>

#include "etr/symmetry/group.hpp"

namespace etr {

/// a, b and c in angstrom, then alpha, beta and gamma in degrees.
using Cell = std::array<double, 6>;

namespace detail {

/// From three lengths and three angles in degrees, with a along x and b in the xy plane. Empty if
/// they make no cell.
inline std::optional<Linear<3>> cell_of(const Point<6>& cell) {
  Linear<3> metric{};
  for (int k = 0; k < 9; ++k) {
    const int i = k / 3;
    const int j = k % 3;
    metric[i][j] =
        cell[i] * cell[j] * (i == j ? 1 : std::cos(cell[6 - i - j] * std::numbers::pi / 180));
  }
  const Linear<3> lattice = upper_root(metric);
  const bool sound = std::ranges::min(cell.entries) > 0 &&
                     std::min({lattice[0][0], lattice[1][1], lattice[2][2]}) > 0.5 &&
                     std::isfinite(norm(lattice));
  return sound ? std::optional(lattice) : std::nullopt;
}

/// Throws unless a crystal could have it.
inline Linear<3> lattice_of(const Cell& cell) {
  constexpr double shortest = 2;
  constexpr double longest = 200;
  for (std::size_t k = 0; k < 3; ++k) {
    require(cell[k] >= shortest && cell[k] <= longest, "the cell has the length ", cell[k],
            ", but needs three from ", shortest, " to ", longest,
            " angstrom, and then three angles");
    require(cell[k + 3] >= 10 && cell[k + 3] <= 170, "the cell has the angle ", cell[k + 3],
            ", but needs three from 10 to 170 degrees, after its lengths");
  }
  const std::optional<Linear<3>> lattice = cell_of({cell});
  if (!lattice) refuse("the cell's angles make no cell");
  return *lattice;
}

/// With a along x and b in the xy plane.
inline Linear<3> upright(const Linear<3>& lattice) {
  return upper_root(transposed(lattice) * lattice);
}

/// The nearest upright lattice that has the operations' symmetry exactly. Empty if that is over 1%
/// away.
inline std::optional<Linear<3>> with_symmetry(const Linear<3>& lattice,
                                              const std::vector<Operation<3>>& operations) {
  Linear<3> metric{};
  for (const Operation<3>& operation : operations) {
    const Linear<3> image = lattice * linear_part(operation);
    metric = metric + transposed(image) * image;
  }
  const Linear<3> exact = upper_root(1 / static_cast<double>(operations.size()) * metric);
  if (norm(exact - upright(lattice)) < 0.01 * norm(lattice)) return exact;
  return std::nullopt;
}

inline Linear<3> symmetrised(const Linear<3>& lattice,
                             const std::vector<Operation<3>>& operations) {
  const std::optional<Linear<3>> exact = with_symmetry(lattice, operations);
  if (!exact) refuse("the cell does not have the symmetry of its operations");
  return *exact;
}

inline Linear<3> lattice_in(const SpaceGroup& group, const Cell& cell) {
  const std::optional<Linear<3>> exact = with_symmetry(lattice_of(cell), group.operations());
  if (!exact) {
    refuse("the cell does not have the symmetry of ", group.symbol(),
           ": are its angles in the order alpha, beta, gamma, and is that the setting?");
  }
  return *exact;
}

}  // namespace detail

/// As etr::groups, but for a known cell. A symbol is one setting, which must suit the cell. A
/// number, a range or a word such as "common" gives each setting that does: P21/c, P21/n and P21/a
/// differ in one cell.
inline std::vector<SpaceGroup> groups_for(const Cell& cell, std::string_view list) {
  using namespace detail;
  const Linear<3> lattice = lattice_of(cell);
  std::vector<SpaceGroup> all;
  const auto add = [&](const SpaceGroup& group) {
    if (std::ranges::find(all, group) == all.end()) all.push_back(group);
  };
  for (const std::string_view item : words_of(list, ",")) {
    const bool symbol = find_setting(3, item) != nullptr && !is_digit(trimmed(item)[0]);
    for (const SpaceGroup& group : groups<3>(item)) {
      if (symbol) {
        lattice_in(group, cell);
        add(group);
        continue;
      }
      for (const Setting& setting : settings_of(3)) {
        // The first choice of origin is the second, shifted.
        if (setting.number != group.number() || choice_of(setting.symbol) == "1") continue;
        if (const SpaceGroup own(setting.symbol); with_symmetry(lattice, own.operations()))
          add(own);
      }
    }
  }
  require(!all.empty(), "the cell has the symmetry of none of the groups");
  return all;
}

}  // namespace etr
