// Writes packings as the frames of a LAMMPS dump, which OVITO reads.
#pragma once

#include "etr/io/report.hpp"

#ifdef ETR_DEFINE_FILES
#include "etr/io/oriented.hpp"
#endif

namespace etr {

/// Each body's quaternion, and where the input's origin lies. Types count the shapes from 1, and
/// then their images with x negated.
template <int Dim>
void write_dump(std::ostream& out, const Report<Dim>& report);

#ifdef ETR_DEFINE_FILES

namespace detail {

inline void write_box(std::ostream& out, const Linear<3>& lattice, bool flat) {
  const double xy = lattice[1][0];
  const double xz = lattice[2][0];
  const double yz = lattice[2][1];
  const auto [left, right] = std::minmax({0.0, xy, xz, xy + xz});
  out << text("ITEM: BOX BOUNDS xy xz yz pp pp ", flat ? "ff\n" : "pp\n", left, ' ',
              lattice[0][0] + right, ' ', xy, '\n', std::min(0.0, yz), ' ',
              lattice[1][1] + std::max(0.0, yz), ' ', xz, '\n', flat ? -0.5 : 0, ' ',
              flat ? 0.5 : lattice[2][2], ' ', yz, '\n');
}

}  // namespace detail

template <int Dim>
void write_dump(std::ostream& out, const Report<Dim>& report) {
  using namespace detail;
  Cloud<3> sizes;
  for (int k = 0; k < report.shape_count(); ++k) {
    if (const auto own = semi_axes(report.subject_of(k).shape)) sizes.push_back(2.0 * *own);
  }
  const bool sized = std::ssize(sizes) == report.shape_count();
  for (int frame = 0; const Found<Dim>& found : report.result.found) {
    const OrientedCell cell = oriented_cell(report, found.packing);
    out << text("ITEM: TIMESTEP\n", ++frame, "\nITEM: NUMBER OF ATOMS\n", cell.bodies.size(), '\n');
    write_box(out, cell.lattice, Dim == 2);
    out << "ITEM: ATOMS id type x y z quatw quati quatj quatk"
        << (sized ? " shapex shapey shapez\n" : "\n");
    for (int id = 0; const OrientedBody& body : cell.bodies) {
      out << text(++id, ' ', 1 + body.shape + (body.mirrored ? report.shape_count() : 0));
      for (const double x : joined(body.origin, body.turn).entries) out << text(' ', x);
      for (int k = 0; k < 3 && sized; ++k) out << text(' ', sizes[body.shape][k]);
      out << '\n';
    }
  }
}

#endif

}  // namespace etr
