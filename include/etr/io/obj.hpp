// Writes a block of cells as a Wavefront OBJ mesh.
#pragma once

#include "etr/io/report.hpp"

namespace etr {

/// The densest packing, `cells` cells along each axis, with an object for each copy.
ETR_API void write_obj(std::ostream& out, const Report<3>& report, int cells = 2);

#ifdef ETR_DEFINE_FILES

namespace detail {

/// A rounded part becomes the hull of points on a ball about each vertex, which lies inside it.
inline Polytope<3> surface_of(const Shape<3>& shape, std::size_t part) {
  const Polytope<3>& core = faceted_hulls_of(shape)[part];
  const double radius = shape.parts()[part].radius;
  if (radius == 0) return core;
  Cloud<3> points;
  for (const Point<3>& direction : even_directions(100)) {
    points.push_back(core.vertices[farthest(core.vertices, direction)] + radius * direction);
  }
  for (std::size_t f = 0; f < core.faces.size(); ++f) {
    for (const int v : core.faces[f]) points.push_back(core.vertices[v] + radius * core.normals[f]);
  }
  return hull_of(points);
}

}  // namespace detail

ETR_API void write_obj(std::ostream& out, const Report<3>& report, int cells) {
  using namespace detail;
  const Packing<3>& packing = report.result.best();
  std::vector<std::vector<Polytope<3>>> surfaces(report.shape_count());
  for (int k = 0; k < report.shape_count(); ++k) {
    const Shape<3>& shape = report.subject_of(k).shape;
    for (std::size_t part = 0; part < shape.parts().size(); ++part)
      surfaces[k].push_back(surface_of(shape, part));
  }
  out << text("# ", plain_word(report.name()), " in ", packing.group.name(), ", density ",
              packing.density, '\n');
  const std::vector<Pose<3>> poses = placement_of(packing).poses(packing.group);
  Index written = 0;
  for (int cell = 0; cell < cells * cells * cells; ++cell) {
    const std::array steps{cell % cells, cell / cells % cells, cell / cells / cells};
    const Point<3> shift =
        to_linear(packing.lattice) * Point<3>{1.0 * steps[0], 1.0 * steps[1], 1.0 * steps[2]};
    for (int copy = 0; const Pose<3>& pose : poses) {
      const int shape = packing.shape_of(pose.body);
      const std::string kind =
          report.others.empty() ? "" : "_" + plain_word(report.subject_of(shape).name);
      out << text("o cell", cell + 1, "_copy", ++copy, kind, '\n');
      for (const Polytope<3>& surface : surfaces[shape]) {
        for (const Point<3>& v :
             transformed(surface.vertices, pose.rotation, pose.centre + shift)) {
          out << text("v ", v[0], ' ', v[1], ' ', v[2], '\n');
        }
        for (std::vector<int> face : surface.faces) {
          // A reflection would turn the faces inside out.
          if (determinant(pose.rotation) < 0) std::reverse(face.begin(), face.end());
          out << 'f';
          for (const int v : face) out << text(' ', written + v + 1);
          out << '\n';
        }
        written += std::ssize(surface.vertices);
      }
    }
  }
}

#endif

}  // namespace etr
