// Periodic boxes, and molecules that are cut by their walls.
#pragma once

#include "etr/crystal/cell.hpp"
#include "etr/io/molecules/atom_records.hpp"
#include "etr/molecule/checks.hpp"

namespace etr::detail {

/// From the six fields after the first so many.
inline std::optional<Linear<3>> cell_in(const Fields& fields, std::size_t first) {
  if (fields.size() < first + 6) return std::nullopt;
  Point<6> cell{};
  for (int k = 0; k < 6; ++k) cell[k] = parse_number(fields[first + k]).value_or(0);
  return cell_of(cell);
}

class Box {
 public:
  /// One too thin for a bond is a placeholder, such as PDB's cell of 1 angstrom.
  explicit Box(const AtomRecords& records) {
    if (!records.box || !(std::abs(determinant(*records.box)) > 1)) return;
    const Linear<3> dual = transposed(inverse(*records.box));
    if (!(std::max({norm(dual[0]), norm(dual[1]), norm(dual[2])}) < 0.5) ||
        !(norm(*records.box) < 1e9))
      return;
    lattice_ = *records.box;
    to_fractional_ = transposed(dual);
    repeats_ = records.repeats;
  }

  /// 0 if there is no box.
  [[nodiscard]] double volume() const { return std::abs(determinant(lattice_)); }

  /// The translation that makes a short vector of it, if any does.
  [[nodiscard]] Point<3> shortening(const Point<3>& between) const {
    Point<3> cells = to_fractional_ * between;
    for (int i = 0; i < 3; ++i) cells[i] = -repeats_[i] * std::round(cells[i]);
    return lattice_ * cells;
  }

  [[nodiscard]] double distance(const Point<3>& between) const {
    return std::min(norm(between), norm(between + shortening(between)));
  }

  /// Moves each piece that is bonded to another through a wall. Returns whether any moved.
  bool make_whole(Molecule& molecule) const {
    if (volume() == 0) return false;
    const std::vector<std::vector<int>> pieces = fragments_of(bonded_atoms(molecule));
    std::vector<int> placed(pieces.size());
    bool any = false;
    for (std::size_t first = 0; first < pieces.size(); ++first) {
      if (std::exchange(placed[first], 1) == 1) continue;
      for (std::vector<std::size_t> open{first}; !open.empty();) {
        const std::vector<int>& from = pieces[open.back()];
        open.pop_back();
        for (std::size_t k = 0; k < pieces.size(); ++k) {
          if (placed[k] == 1 || !join(molecule, from, pieces[k])) continue;
          placed[k] = 1;
          open.push_back(k);
          any = true;
        }
      }
    }
    return any;
  }

  /// Whether some atom is bonded to the next cell.
  [[nodiscard]] bool is_network(const Molecule& molecule) const {
    for (const Atom& a : molecule.atoms) {
      for (const Atom& b : molecule.atoms) {
        if (bonded_through_wall(a, b)) return true;
      }
    }
    return false;
  }

 private:
  static bool bonded(const Atom& a, const Atom& b, const Point<3>& shift) {
    return stretch(a, Atom{b.number, to_eigen(to_point(b.position) + shift)}) <= 1.25;
  }

  /// In a thin cell, more images than the nearest are within reach.
  [[nodiscard]] bool bonded_through_wall(const Atom& a, const Atom& b) const {
    const Point<3> between = to_point(b.position) - to_point(a.position);
    const Point<3> nearest = shortening(between);
    for (int k = 0; k < 27; ++k) {
      Point<3> cells{};
      for (int i = 0, rest = k; i < 3; ++i, rest /= 3) cells[i] = repeats_[i] * (rest % 3 - 1);
      const Point<3> shift = nearest + lattice_ * cells;
      if (norm(shift) > 1 && bonded(a, b, shift)) return true;
    }
    return false;
  }

  /// What moves b into a bond with a.
  [[nodiscard]] std::optional<Point<3>> bond_shift(const Atom& a, const Atom& b) const {
    const Point<3> shift = shortening(to_point(b.position) - to_point(a.position));
    return bonded(a, b, shift) ? std::optional(shift) : std::nullopt;
  }

  bool join(Molecule& molecule, const std::vector<int>& fixed,
            const std::vector<int>& loose) const {
    for (const int i : fixed) {
      for (const int j : loose) {
        const std::optional<Point<3>> shift = bond_shift(molecule.atoms[i], molecule.atoms[j]);
        if (!shift) continue;
        for (const int k : loose)
          molecule.atoms[k].position = to_eigen(to_point(molecule.atoms[k].position) + *shift);
        return true;
      }
    }
    return false;
  }

  Linear<3> lattice_{};
  Linear<3> to_fractional_{};
  Point<3> repeats_{};
};

}  // namespace etr::detail
