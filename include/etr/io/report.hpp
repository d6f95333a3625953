// What the writers are given, and what they share.
#pragma once

#include <ostream>

#include "etr/io/text/formatting.hpp"
#include "etr/molecule/shapes.hpp"
#include "etr/packing/options.hpp"
#include "etr/version.hpp"

namespace etr {

template <int Dim>
  requires PlaneOrSpace<Dim>
struct Report {
  Subject<Dim> subject;
  PackResult<Dim> result;
  std::map<std::string, std::string> settings{};  ///< How it was searched, for the record.
  Vector<Dim> origin = subject.shape.origin();    ///< Of the shape, in the input's coordinates.
};

namespace detail {

template <int Dim>
double volume_per_copy(const Packing<Dim>& packing) {
  return packing.cell_volume() / static_cast<double>(packing.group.order());
}

inline double grams_per_cubic_centimetre(const Molecule& molecule, const Packing<3>& packing) {
  constexpr double dalton_per_cubic_angstrom = 1.66053907;
  return dalton_per_cubic_angstrom * molecule.mass() / volume_per_copy(packing);
}

}  // namespace detail
}  // namespace etr
