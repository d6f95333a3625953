// From a molecule to the shape that is packed, in space or as a monolayer.
#pragma once

#include <map>
#include <numbers>

#include "etr/geometry/shape.hpp"
#include "etr/molecule/atom_types.hpp"
#include "etr/molecule/axes.hpp"
#include "etr/molecule/checks.hpp"

namespace etr {

enum class Outline : std::uint8_t {
  balls,  ///< A ball, or in a monolayer a disc, for each atom.
  hull,   ///< In space the balls' convex hull. In a monolayer the atoms' hull, with its edges moved
          ///< out.
};

struct MoleculeOptions {
  std::optional<Outline> outline{};  ///< By default balls in space, and the hull in a monolayer.
  double radius_scale = 1;
  std::map<int, double> radii{};  ///< By atomic number, in place of the van der Waals radii.
  /// For hydrogen on nitrogen or oxygen, towards an acceptor. It is small, so that hydrogen bonds
  /// can form.
  double polar_hydrogen_radius = 0.3;
};

/// A shape with a name and, if it stands for a molecule, the atoms in the frame of its parts.
template <int Dim>
  requires PlaneOrSpace<Dim>
struct Subject {
  std::string name;
  Shape<Dim> shape;
  std::optional<Molecule> molecule{};
};

namespace detail {

/// A hydrogen bond's donor and acceptor lie about this much closer than their radii would allow.
inline constexpr double donor_shrinkage = 0.25;

inline double radius_of(int number, const MoleculeOptions& options) {
  const auto given = options.radii.find(number);
  const double radius =
      given != options.radii.end() ? given->second : element(number).van_der_waals_radius;
  require(radius > 0, element(number).symbol,
          " needs a positive van der Waals radius, and none is known or given");
  require(options.radius_scale > 0, "the scale of the radii is ", options.radius_scale,
          ", but must be positive");
  return options.radius_scale * radius;
}

/// A bare cation is far smaller than its atom.
inline MoleculeOptions balls_for(const Molecule& molecule) {
  if (molecule.atoms.size() != 1 || net_charge(molecule) <= 0) return {};
  const int number = molecule.atoms[0].number;
  return {.radii = {{number, 0.8 * element(number).covalent_radius}}};
}

inline std::vector<double> radii_of(const Molecule& molecule, const MoleculeOptions& options) {
  require(!molecule.atoms.empty() && std::ssize(molecule.atoms) <= most_parts, "the molecule has ",
          molecule.atoms.size(), " atoms, but must have from 1 to ", most_parts);
  require(options.polar_hydrogen_radius > 0, "the radius of polar hydrogen is ",
          options.polar_hydrogen_radius, ", but must be positive");
  check_part(to_eigen(positions_of(molecule)), 1);
  const std::vector<std::vector<int>> bonded = bonded_atoms(molecule);
  std::vector<double> radii;
  for (const Atom& atom : molecule.atoms) {
    const auto is_polar = [](const Atom& h, const Atom& other) {
      return h.number == hydrogen && (other.number == nitrogen || other.number == oxygen);
    };
    double radius = radius_of(atom.number, options);
    for (const int k : bonded[radii.size()]) {
      if (is_polar(atom, molecule.atoms[k]))
        radius = options.radius_scale * options.polar_hydrogen_radius;
      if (is_polar(molecule.atoms[k], atom) && !options.radii.contains(atom.number)) {
        radius = radius_of(atom.number, options) - options.radius_scale * donor_shrinkage;
      }
    }
    radii.push_back(radius);
  }
  return radii;
}

/// The small radii of a donor and its hydrogen hold only towards an acceptor. Margins make up the
/// rest.
template <int Dim>
Shape<Dim> atom_balls(const Molecule& molecule, const Cloud<Dim>& centres,
                      const std::vector<double>& radii, const MoleculeOptions& options) {
  const BondGraph graph(molecule);
  std::vector<Part<Dim>> parts;
  parts.reserve(radii.size());
  for (int k = 0; k < graph.size(); ++k) {
    parts.push_back({to_eigen(Cloud<Dim>{centres[k]}), radii[k],
                     std::max(0.0, radius_of(graph.number(k), options) - radii[k]),
                     graph.accepts(k)});
  }
  return {parts, balls(to_eigen(centres), radii).volume(), Unchecked{}};
}

/// The smallest radius rounds the hull, and 50 points on each ball stand for the rest of its own.
inline Shape<3> hull_of_balls(const Cloud<3>& centres, const std::vector<double>& radii) {
  const double rounding = std::ranges::min(radii);
  Cloud<3> points;
  for (const Point<3>& direction : even_directions(50)) {
    for (std::size_t i = 0; i < centres.size(); ++i)
      points.push_back(centres[i] + (radii[i] - rounding) * direction);
  }
  return convex_hull(to_eigen(points), rounding);
}

/// Moves each edge of the points' hull out. A corner sharper than 45 degrees is cut square, or a
/// nearly linear molecule would grow spikes.
inline Shape<2> offset_hull(const Cloud<2>& points, double offset) {
  const Cloud<2> hull = hull_of(points).vertices;
  if (hull.size() == 1) return convex_hull(to_eigen(hull), offset);
  Cloud<2> outline;
  for (std::size_t i = 0, n = hull.size(); i < n; ++i) {
    const Point<2> in = unit(hull[i] - hull[(i + n - 1) % n]);
    const Point<2> out = unit(hull[(i + 1) % n] - hull[i]);
    Cloud<2> normals{{in[1], -in[0]}, {out[1], -out[0]}};
    if (dot(in, out) < -std::cos(pi / 4)) normals.insert(normals.begin() + 1, unit(in - out));
    for (std::size_t k = 1; k < normals.size(); ++k) {
      outline.push_back(hull[i] + offset / (1 + dot(normals[k - 1], normals[k])) *
                                      (normals[k - 1] + normals[k]));
    }
  }
  return convex_hull(to_eigen(outline));
}

}  // namespace detail

/// A molecule as a body in space.
ETR_API Subject<3> in_space(const Molecule& molecule, const MoleculeOptions& options = {});

#ifdef ETR_DEFINE_SEARCHES
ETR_API Subject<3> in_space(const Molecule& molecule, const MoleculeOptions& options) {
  const std::vector<double> radii = detail::radii_of(molecule, options);
  const detail::Cloud<3> centres = detail::positions_of(molecule);
  const Shape<3> shape = options.outline == Outline::hull
                             ? hull_of_balls(centres, radii)
                             : atom_balls(molecule, centres, radii, options);
  return {molecule.formula(), shape,
          moved(molecule, detail::identity<3>(), -detail::to_point(shape.origin()))};
}
#endif

/// A molecule projected onto its best plane. The hull's edges move out by hydrogen's radius.
ETR_API Subject<2> as_monolayer(const Molecule& molecule, const MoleculeOptions& options = {});

#ifdef ETR_DEFINE_SEARCHES
ETR_API Subject<2> as_monolayer(const Molecule& molecule, const MoleculeOptions& options) {
  const std::vector<double> radii = detail::radii_of(molecule, options);
  detail::Cloud<3> atoms = detail::positions_of(molecule);
  atoms = measured_from(atoms, mean(atoms));
  atoms = transformed(atoms, transposed(principal_axes(atoms)));
  detail::Cloud<2> shadow;
  for (const detail::Point<3>& atom : atoms) shadow.push_back({atom[0], atom[1]});
  const Shape<2> shape = options.outline == Outline::balls
                             ? atom_balls(molecule, shadow, radii, options)
                             : offset_hull(shadow, detail::radius_of(detail::hydrogen, options));
  const detail::Point<3> origin = joined(detail::to_point(shape.origin()), detail::Point<1>{});
  return {molecule.formula(), shape,
          with_positions(Molecule{.atoms = molecule.atoms, .bonds = molecule.bonds},
                         measured_from(atoms, origin))};
}
#endif

}  // namespace etr
