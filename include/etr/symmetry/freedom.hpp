// What a group leaves free in its lattice and in the position of a body. All of it is derived from
// the operations, so every setting works alike.
#pragma once

#include <optional>

#include "etr/symmetry/group.hpp"

namespace etr::detail {

/// Adds the part of `candidate` that is orthogonal to the basis, if there is any.
template <std::copyable Element>
bool extend_basis(std::vector<Element>& basis, Element candidate) {
  for (const Element& known : basis) candidate = candidate - dot(known, candidate) * known;
  if (norm(candidate) < 1e-6) return false;
  basis.push_back((1 / norm(candidate)) * candidate);
  return true;
}

/// Whether the group's operations stay as they are in the coordinates that `forth` leads to.
template <int Dim>
bool preserves(const Group<Dim>& group, const Operation<Dim>& forth, const Operation<Dim>& back) {
  return std::ranges::all_of(group.operations(), [&](const Operation<Dim>& operation) {
    return contains(group.operations(), forth * operation * back);
  });
}

/// The change of coordinates that goes with adding `times` basis vector `of` to basis vector `to`,
/// if some shift of the origin then restores the setting.
template <int Dim>
std::optional<Operation<Dim>> rebasing(const Group<Dim>& group, int of, int to, int times) {
  Operation<Dim> forth = Operation<Dim>::diagonal();
  Operation<Dim> unshear = forth;
  forth.rotation[of][to] = -times;
  unshear.rotation[of][to] = times;
  for (int code = 0; code < 1 << (2 * Dim); ++code) {
    Operation<Dim> unshift = Operation<Dim>::diagonal();
    for (int i = 0; i < Dim; ++i) {
      forth.translation[i] = Operation<Dim>::denominator / 4 * ((code >> (2 * i)) % 4);
      unshift.translation[i] = -forth.translation[i];
    }
    if (preserves(group, forth, unshear * unshift)) return forth;
  }
  return std::nullopt;
}

/// Every lattice of the group is (sum of positive factors times `stretches`) * reference * shears,
/// with the basis vectors as columns.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Freedom {
  /// Adds a multiple of basis vector `of` to basis vector `to`.
  struct Shear {
    int of;
    int to;
    int period;  // the least multiple that leaves the setting as it was
  };
  struct Axis {
    int index;
    double period;  // the distance to an equivalent origin
  };

  Linear<Dim> reference{};             // a lattice of the group, of unit volume
  std::vector<Linear<Dim>> rotations;  // Cartesian, and the same for all those lattices
  std::vector<Linear<Dim>> stretches;  // orthogonal projectors that sum to the identity
  std::vector<Shear> shears;
  std::vector<Axis> axes;            // the fractional coordinates that matter
  std::vector<Linear<Dim>> strains;  // an orthonormal basis of the symmetric strains
  std::vector<Point<Dim>> moves;     // and of the displacements that do not just move the origin
  bool affine = true;                // whether an affine image of a packing is one too

  explicit Freedom(const Group<Dim>& group) {
    Linear<Dim> metric{};
    for (const Operation<Dim>& operation : group.operations()) {
      metric = metric + transposed(linear_part(operation)) * linear_part(operation);
      affine = affine && (operation.is_translation() || operation.is_inversion());
    }
    reference = upper_root(metric);
    reference = std::pow(determinant(reference), -1.0 / Dim) * reference;
    for (const Operation<Dim>& operation : group.operations()) {
      rotations.push_back(reference * linear_part(operation) * inverse(reference));
    }
    find_strains();
    find_stretches();
    find_shears(group);
    find_axes(group);
  }

 private:
  void find_strains() {
    extend_basis(strains, identity<Dim>());
    for (int gap = 0; gap < Dim; ++gap) {
      for (int i = 0; i + gap < Dim; ++i) {
        Linear<Dim> sum{};
        for (const Linear<Dim>& rotation : rotations)
          add_outer(sum, rotation[i], rotation[i + gap]);
        extend_basis(strains, sum + transposed(sum));
      }
    }
  }

  void find_stretches() {
    const Linear<Dim> whole = identity<Dim>();
    if (strains.size() == 1) {
      stretches.push_back(whole);
    } else if (strains.size() >= Dim) {
      for (const Point<Dim>& axis : whole.columns) stretches.push_back(outer(axis, axis));
    } else {
      // One main axis, whose projector P makes the traceless strain +-(3 P - I) / sqrt(6).
      const Linear<Dim> along = 2.0 * (strains[1] * strains[1]) - (1.0 / 3) * whole;
      stretches = {whole - along, along};
    }
  }

  void find_shears(const Group<Dim>& group) {
    for (int to = 1; to < Dim; ++to) {
      for (int of = 0; of < to; ++of) {
        Operation<Dim> shear = Operation<Dim>::diagonal();
        shear.rotation[of][to] = 1;
        const bool commutes =
            std::ranges::all_of(group.operations(), [&](const Operation<Dim>& own) {
              return (own * shear).rotation == (shear * own).rotation;
            });
        if (commutes) shears.push_back({of, to, rebasing(group, of, to, 1) ? 1 : 2});
      }
    }
  }

  void find_axes(const Group<Dim>& group) {
    Linear<Dim> moving = identity<Dim>();
    for (const Linear<Dim>& rotation : rotations) {
      moving = moving - (1 / static_cast<double>(group.order())) * rotation;
    }
    for (int i = 0; i < Dim; ++i) {
      if (!extend_basis(moves, moving * reference[i])) continue;
      Operation<Dim> shift = Operation<Dim>::diagonal();
      shift.translation[i] = Operation<Dim>::denominator / 2;
      axes.push_back({i, preserves(group, shift, shift) ? 0.5 : 1.0});
    }
  }
};

}  // namespace etr::detail
