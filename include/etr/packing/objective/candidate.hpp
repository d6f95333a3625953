// From a point of the search's domain to a lattice, and each body's position and orientation.
#pragma once

#include "etr/core/elementary.hpp"
#include "etr/crystal/site.hpp"

namespace etr::detail {

template <Numeric Real, int Dim>
struct Candidate {
  Mat<Real, Dim> lattice;
  const Site<Real, Dim>* sites;
};

/// The variables, in order: stretches, shears, and each body's coordinates and orientation.
template <int Dim>
struct Layout {
  struct Shear {
    int of;
    int to;
  };

  /// With lengths, each stretch is a length and each shear an angle in turns, as in the paper.
  /// Without, the cell has volume 1, and the stretches are logarithms of consecutive ratios.
  bool lengths;
  int stretch_count;
  std::array<Linear<Dim>, Dim> stretches;  // each projector times the reference lattice
  std::array<double, Dim> shares;          // each projector's rank over Dim
  int shear_count;
  std::array<Shear, 3> shears;
  int axis_count;  // the first body has only these coordinates, since the origin is free
  std::array<int, Dim> axes;
  int bodies;
  std::uint64_t turning;  // a bit for each body, which is clear for a single disc or ball
};

/// Reads the variables of one candidate, or of one in each lane, from a column-major matrix.
template <Numeric Real>
struct VariableReader {
  const double* next;
  std::ptrdiff_t stride;
  std::ptrdiff_t available;

  ETR_INLINE Real operator()() {
    const Real value = load<Real>(next + stride * taken, available);
    ++taken;
    return value;
  }

  std::ptrdiff_t taken = 0;
};

template <Numeric Real, int Dim>
ETR_INLINE Mat<Real, Dim> read_lattice(const Layout<Dim>& layout, VariableReader<Real>& read) {
  std::array<Real, Dim> factors{};
  Real sum{};
  Real mean{};
  ETR_UNROLL
  for (int k = 0; k < Dim; ++k) {
    if (k >= layout.stretch_count || (k == 0 && !layout.lengths)) continue;
    factors[k] = layout.lengths ? read() : sum += read();
    mean += layout.shares[k] * factors[k];
  }
  Mat<Real, Dim> lattice{};
  ETR_UNROLL
  for (int k = 0; k < Dim; ++k) {
    if (k >= layout.stretch_count) continue;
    const Real factor = layout.lengths ? factors[k] : exponential(factors[k] - mean);
    ETR_UNROLL
    for (int j = 0; j < Dim; ++j) lattice[j] = lattice[j] + factor * layout.stretches[k][j];
  }
  const Mat<Real, Dim> upright = lattice;
  for (int k = 0; k < layout.shear_count; ++k) {
    const auto [of, to] = layout.shears[k];
    if (layout.lengths) {
      const auto [c, s] = phasor_of_turns(read());
      const Real ratio = square_root(dot(upright[to], upright[to]) / dot(upright[of], upright[of]));
      lattice[to] = s * lattice[to] + (c * ratio) * upright[of];
    } else {
      lattice[to] = lattice[to] + read() * upright[of];
    }
  }
  return lattice;
}

/// In space, Shoemake's map, which takes uniform variables to uniform rotations.
template <Numeric Real, int Dim>
ETR_INLINE Mat<Real, Dim> read_rotation(VariableReader<Real>& read) {
  if constexpr (Dim == 2) {
    const auto [c, s] = phasor_of_turns(read());
    return {Vec<Real, 2>{c, s}, Vec<Real, 2>{-s, c}};
  } else {
    const Real split = read();
    const Real first = square_root(2.0 - 2.0 * split);
    const Real second = square_root(2.0 * split);
    // A quaternion and its negative are one rotation, so half of this torus is enough.
    const Real sum = read() / 2.0;
    const Phasor<Real> a = phasor_of_turns(sum);
    const Phasor<Real> b = phasor_of_turns(sum + read());
    const Real w = first * a.cos;
    const Real z = first * a.sin;
    const Real x = second * b.cos;
    const Real y = second * b.sin;
    return {Vec<Real, 3>{1.0 - y * y - z * z, x * y + w * z, x * z - w * y},
            Vec<Real, 3>{x * y - w * z, 1.0 - x * x - z * z, y * z + w * x},
            Vec<Real, 3>{x * z + w * y, y * z - w * x, 1.0 - x * x - y * y}};
  }
}

/// `sites` has room for every body.
template <Numeric Real, int Dim>
ETR_OUTLINE Candidate<Real, Dim> read_candidate(const Layout<Dim>& layout,
                                                VariableReader<Real>& read,
                                                Site<Real, Dim>* sites) {
  const Candidate<Real, Dim> candidate{read_lattice(layout, read), sites};
  for (int body = 0; body < layout.bodies; ++body) {
    Site<Real, Dim>& site = sites[body];
    site.position = {};
    for (int k = 0; k < (body == 0 ? layout.axis_count : Dim); ++k)
      site.position[body == 0 ? layout.axes[k] : k] = read();
    if (((layout.turning >> body) & 1U) != 0) {
      site.rotation = read_rotation<Real, Dim>(read);
    } else {
      site.rotation = {};
      ETR_UNROLL
      for (int i = 0; i < Dim; ++i) site.rotation[i][i] = splat<Real>(1);
    }
  }
  return candidate;
}

}  // namespace etr::detail
