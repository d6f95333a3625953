// The library's values as Python's lists and dictionaries.
#pragma once

#include <etr/io/text.hpp>
#include <etr/molecule/molecule.hpp>

#include "binding.hpp"
#include "requests/request.hpp"

namespace etr_python {

using Triple = std::array<double, 3>;

/// Wrapped, so that it stays in C++.
struct Report {
  etr::AnyReport any;
};

template <class T>
concept Dense = std::derived_from<T, Eigen::MatrixBase<T>>;

template <Dense Vector>
nb::list entries_of(const Vector& vector) {
  nb::list entries;
  for (etr::Index k = 0; k < vector.size(); ++k) entries.append(vector[k]);
  return entries;
}

template <Dense Matrix>
nb::list columns_of(const Matrix& matrix) {
  nb::list columns;
  for (etr::Index k = 0; k < matrix.cols(); ++k) columns.append(entries_of(matrix.col(k)));
  return columns;
}

inline std::vector<std::string> printable(std::vector<std::string> lines) {
  for (std::string& line : lines) line = etr::printable(line);
  return lines;
}

/// Each as x, y, z and the charge.
inline nb::list rows_of(const std::vector<etr::PointCharge>& charges) {
  nb::list rows;
  for (const auto& [at, charge] : charges) rows.append(nb::make_tuple(at[0], at[1], at[2], charge));
  return rows;
}

/// The arguments of etr.Molecule.
inline nb::dict fields_of(const etr::Molecule& molecule) {
  nb::list numbers;
  nb::list positions;
  nb::list masses;
  bool isotopes = false;
  for (const etr::Atom& atom : molecule.atoms) {
    numbers.append(atom.number);
    positions.append(entries_of(atom.position));
    masses.append(atom.mass());
    isotopes = isotopes || atom.mass_number != 0;
  }
  nb::dict fields;
  fields["numbers"] = numbers;
  fields["positions"] = positions;
  fields["charge"] = molecule.charge;
  fields["unpaired"] = molecule.unpaired;
  fields["energy"] = molecule.energy;
  nb::list bonds;
  nb::list orders;
  for (const auto& [first, second, order] : etr::bonds_of(molecule)) {
    bonds.append(nb::make_tuple(first, second));
    orders.append(order);
  }
  fields["bonds"] = bonds;
  fields["bond_orders"] = orders;
  if (isotopes) fields["masses"] = masses;
  if (!molecule.partial_charges.empty()) fields["partial_charges"] = molecule.partial_charges;
  if (!molecule.off_atom_charges.empty())
    fields["off_atom_charges"] = rows_of(molecule.off_atom_charges);
  return fields;
}

}  // namespace etr_python
