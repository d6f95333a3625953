// Writes a proof, in rational numbers, that packings of polytopes are as dense as is claimed.
// tools/verify_certificate.py checks it exactly.
#pragma once

#include "etr/io/report.hpp"

#ifdef ETR_DEFINE_FILES
#include "etr/core/quaternion.hpp"
#include "etr/packing/witnesses.hpp"
#endif

namespace etr {

/// Throws std::invalid_argument unless the shape is a polygon or a polyhedron.
template <int Dim>
void check_certifiable(const Shape<Dim>& shape) {
  detail::require(
      std::ranges::none_of(shape.parts(),
                           [](const Part<Dim>& part) { return part.radius > 0 || part.curve; }),
      "a certificate is for polygons and polyhedra, not for balls, molecules, or rounded or curved "
      "shapes");
}

/// Each lattice is dilated by about 1e-12. Throws std::invalid_argument if a shape's parts overlap,
/// or if bodies lock so that no dilation parts them.
template <int Dim>
void write_certificate(std::ostream& out, const Report<Dim>& report);

#ifdef ETR_DEFINE_FILES

namespace detail {

inline constexpr int certificate_version = 1;
/// In circumradii. It covers the rounding of a solid's true vertices, and the gaps are a few times
/// wider, for that of their own arithmetic.
inline constexpr double proved_clearance = 1e-14;
inline constexpr double widest_dilation = 1e-7;

template <int Size>
std::string exact_list(const Point<Size>& point) {
  std::string list;
  for (const double x : point.entries) list += text(list.empty() ? "[" : ",", x == 0 ? 0 : x);
  return list + "]";
}

template <std::ranges::range Rows>
std::string exact_rows(const Rows& rows) {
  std::vector<std::string> lists;
  lists.reserve(rows.size());
  for (const auto& row : rows) lists.push_back(exact_list(row));
  return "[" + joined_by(lists, ",") + "]";
}

/// Its parts, shrunk about the means of their points, are apart; so their volumes add up to a bound
/// on that of their union. Returns the record, and that bound.
template <int Dim>
std::pair<std::string, double> certified_shape(const Subject<Dim>& subject) {
  const Shape<Dim>& shape = subject.shape;
  check_certifiable(shape);
  std::vector<std::string> parts;
  double volume = 0;
  for (const Polytope<Dim>& hull : hulls_of(shape)) {
    parts.push_back(exact_rows(hull.vertices));
    volume += hull.volume;
  }
  for (double loss = parts.size() > 1 ? 1e-13 : 0; loss < 1e-4; loss *= 10) {
    std::vector<PlacedPart<Dim>> cores = placed_parts<Dim>(shape, {identity<Dim>(), {}});
    for (PlacedPart<Dim>& core : cores)
      core.vertices = transformed(core.vertices, (1 - loss) * identity<Dim>(), loss * core.centre);
    if (const auto normals = witnesses(cores, cores, 2e-15 * shape.circumradius(), true)) {
      return {text(R"({"name": ")", plain_word(subject.name), R"(", "core": )", 1 - loss,
                   ", \"parts\": [", joined_by(parts, ",\n"),
                   "],\n\"normals\": ", exact_rows(*normals), '}'),
              volume * std::pow(1 - loss, Dim)};
    }
  }
  refuse("a certificate needs parts that do not overlap each other, but those of '", subject.name,
         "' do");
}

/// `kinds` are the shapes, and `volumes` the bounds on theirs.
template <int Dim>
std::string certified_packing(const Packing<Dim>& packing, const Shapes<Dim>& kinds,
                              const std::vector<double>& volumes) {
  std::vector<Pose<Dim>> copies = placement_of(packing).poses(packing.group);
  std::vector<std::string> turns;
  double filled = 0;
  for (Pose<Dim>& copy : copies) {
    const bool mirrored = determinant(copy.rotation) < 0;
    if (mirrored) copy.rotation[0] = -copy.rotation[0];
    const Quaternion turn = quaternion_of(embedded(copy.rotation));
    for (int k = 0; k < Dim; ++k) copy.rotation[k] = slice<0, Dim>(rotation_of(turn)[k]);
    if (mirrored) copy.rotation[0] = -copy.rotation[0];
    copy.body = packing.shape_of(copy.body);
    filled += volumes[copy.body];
    turns.push_back(text("{\"shape\": ", copy.body, ", \"mirrored\": ", mirrored ? "true" : "false",
                         ", \"quaternion\": ", exact_list(turn)));
  }
  const double clearance = proved_clearance * largest_circumradius(kinds);
  for (double growth = 2e-13; growth < widest_dilation; growth *= 3) {
    const Linear<Dim> lattice = (1 + growth) * to_linear(packing.lattice);
    std::vector<Pose<Dim>> moved = copies;
    for (Pose<Dim>& copy : moved) copy.centre = (1 + growth) * copy.centre;
    const auto pairs = witnessed(kinds, lattice, moved, 4 * clearance);
    if (!pairs) continue;
    std::vector<std::string> planes;
    for (const auto& [places, cells, normals] : *pairs)
      planes.push_back(text('[', places[0], ',', places[1], ',', exact_list(cells), ',',
                            exact_rows(normals), ']'));
    for (std::size_t k = 0; k < moved.size(); ++k)
      turns[k] += text(", \"position\": ", exact_list(moved[k].centre), '}');
    const double density = std::floor(1e12 * filled / std::abs(determinant(lattice)) - 0.1) / 1e12;
    return text(R"({"group": ")", packing.group.name(), R"(", "density": )", decimal(density, 12),
                ", \"clearance\": ", significant(clearance, 2),
                ",\n\"lattice\": ", exact_rows(lattice.columns), ",\n\"copies\": [\n",
                joined_by(turns, ",\n"), "],\n\"pairs\": [", joined_by(planes, ","), "]}");
  }
  refuse("the packing in ", packing.group.name(),
         " has no certificate: its bodies lock, so that no dilation leaves a gap between them all");
}

}  // namespace detail

template <int Dim>
void write_certificate(std::ostream& out, const Report<Dim>& report) {
  using namespace detail;
  Shapes<Dim> kinds;
  std::vector<double> volumes;
  std::vector<std::string> shapes;
  for (int k = 0; k < report.shape_count(); ++k) {
    kinds.push_back(report.subject_of(k).shape);
    std::tie(shapes.emplace_back(), volumes.emplace_back()) = certified_shape(report.subject_of(k));
  }
  std::vector<std::string> packings;
  packings.reserve(report.result.found.size());
  for (const Found<Dim>& found : report.result.found)
    packings.push_back(certified_packing(found.packing, kinds, volumes));
  out << text(R"({"format": "etr-certificate", "version": )", certificate_version,
              ", \"dimension\": ", Dim, ",\n\"shapes\": [\n", joined_by(shapes, ",\n"),
              "],\n\"packings\": [\n", joined_by(packings, ",\n"), "]}\n");
}

#endif

}  // namespace etr
