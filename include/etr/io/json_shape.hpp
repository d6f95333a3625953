// Reads a shape, and any molecule, of a result file. Needs nlohmann-json.
#pragma once

#include "etr/io/report.hpp"
#include "etr/io/text/json_file.hpp"
#include "etr/io/text/text_file.hpp"

namespace etr::detail {

template <int Dim>
Point<Dim> json_point(const Json& value) {
  require(value.is_array() && value.size() == Dim, "a list of ", Dim, " numbers is needed");
  return {value.get<std::array<double, Dim>>()};
}

template <int Dim>
Points<Dim> json_points(const Json& value) {
  require(value.is_array(), "a list is needed");
  Cloud<Dim> points;
  for (const Json& point : value) points.push_back(json_point<Dim>(point));
  return to_eigen(points);
}

template <int Dim>
Linear<Dim> json_rows(const Json& value) {
  require(value.is_array() && value.size() == Dim, "a matrix of ", Dim, " rows is needed");
  Linear<Dim> rows{};
  for (int k = 0; k < Dim; ++k) rows[k] = json_point<Dim>(value[k]);
  return rows;
}

template <int Dim>
Part<Dim> json_part(const Json& record) {
  Part<Dim> part{member(record, "points", json_points<Dim>),
                 member(record, "radius", json_as<double>),
                 record.contains("margin") ? member(record, "margin", json_as<double>) : 0,
                 record.contains("acceptor") && member(record, "acceptor", json_as<bool>)};
  if (!record.contains("curve")) return part;
  part.curve = member(record, "curve", [](const Json& curve) {
    return Curve<Dim>{member(curve, "axes", json_points<Dim>),
                      member(curve, "exponent", json_as<double>)};
  });
  return part;
}

/// The stated volume must be the true one. Earlier releases took a union's on trust, so it need
/// only lie between that of its largest part and that of all.
template <int Dim>
void check_volume(const Shape<Dim>& shape) {
  Cloud<Dim> centres;
  std::vector<double> radii;
  double sum = 0;
  double largest = 0;
  for (const Polytope<Dim>& hull : hulls_of(shape)) {
    const Part<Dim>& part = shape.parts()[radii.size()];
    const double own = part_volume(part, hull);
    radii.push_back(part.radius);
    centres.insert(centres.end(), hull.vertices.begin(), hull.vertices.end());
    sum += own;
    largest = std::max(largest, own);
  }
  const bool of_balls = radii.size() > 1 && centres.size() == radii.size() && !is_curved(shape);
  // A list may have thousands of shapes, and few slices are nearly always enough.
  if (of_balls && std::abs(union_volume(centres, radii, 100) / shape.volume() - 1) < 5e-4) return;
  if (of_balls) sum = largest = union_volume(centres, radii);
  const double slack = of_balls || is_curved(shape) ? 1.001 : 1 + 1e-9;
  require(shape.volume() <= sum * slack && shape.volume() * slack >= largest,
          "the shape's volume is not the stated ", shape.volume());
}

inline Atom json_atom(const Json& record) {
  const std::string symbol = member(record, "element", json_as<std::string>);
  const int number = atomic_number(symbol).value_or(0);
  require(number > 0, "unknown element ", TextFile::quoted(symbol.substr(0, 20)));
  const Index mass = record.contains("mass_number") ? member(record, "mass_number", json_whole) : 0;
  require(mass >= 0 && mass < 1000, "no atom has the mass number ", mass);
  return {number, to_eigen(member(record, "position", json_point<3>)), static_cast<int>(mass)};
}

inline Bond json_bond(const Json& record, Index atoms) {
  require(record.is_array() && record.size() == 3, "a bond is two atoms and an order");
  const Index first = json_whole(record[0]);
  const Index second = json_whole(record[1]);
  require(first != second && std::max(first, second) < atoms, "no bond can join atoms ", first,
          " and ", second);
  return {static_cast<int>(first), static_cast<int>(second), json_as<double>(record[2])};
}

/// Its positions are measured from `shift`.
inline Molecule json_molecule(const Json& record, const Point<3>& shift) {
  require(!record["atoms"].empty() && std::ssize(record["atoms"]) <= most_parts,
          "there must be from 1 to ", most_parts, " atoms");
  Molecule molecule;
  for_each_item(record, "atoms",
                [&](const Json& atom) { molecule.atoms.push_back(json_atom(atom)); });
  if (record.contains("bonds")) {
    for_each_item(record, "bonds", [&](const Json& bond) {
      molecule.bonds.push_back(json_bond(bond, std::ssize(molecule.atoms)));
    });
  } else {
    molecule.bonds = bonds_by_distance(molecule.atoms);
  }
  if (record.contains("charge")) {
    const double charge = member(record, "charge", json_as<double>);
    require(charge == std::round(charge) && std::abs(charge) <= 1e6, "the charge ", charge,
            " is no whole number");
    molecule.charge = static_cast<int>(charge);
  }
  if (record.contains("energy")) molecule.energy = member(record, "energy", json_as<double>);
  if (record.contains("partial_charges"))
    molecule.partial_charges = member(record, "partial_charges", json_as<std::vector<double>>);
  if (record.contains("off_atom_charges")) {
    for_each_item(record, "off_atom_charges", [&](const Json& site) {
      molecule.off_atom_charges.push_back({to_eigen(member(site, "position", json_point<3>)),
                                           member(site, "charge", json_as<double>)});
    });
  }
  return moved(molecule, identity<3>(), -shift);
}

/// A report with no packing yet. The shape's points are centred, if they were not already.
template <int Dim>
Report<Dim> json_subject(const Json& record) {
  std::vector<Part<Dim>> parts;
  for_each_item(record, "parts", [&](const Json& part) { parts.push_back(json_part<Dim>(part)); });
  Subject<Dim> subject{
      record.contains("name") ? member(record, "name", json_as<std::string>) : "shape",
      {parts, member(record, "volume", json_as<double>), Unchecked{}}};
  check_volume(subject.shape);
  const Point<Dim> shift = to_point(subject.shape.origin());
  if (record.contains("atoms"))
    subject.molecule = json_molecule(record, slice<0, 3>(joined(shift, Point<1>{})));
  Report<Dim> report{std::move(subject), {}};
  if (record.contains("origin"))
    report.origin = to_eigen(member(record, "origin", json_point<Dim>) + shift);
  return report;
}

}  // namespace etr::detail
