// What gives a free molecule's own energy.
#pragma once

#include <functional>

#include "etr/molecule/molecule.hpp"

namespace etr {

struct MolecularEnergy {
  double value = 0;                 ///< In kJ/mol, from any zero.
  std::vector<Vector<3>> forces{};  ///< On each atom, in kJ/mol for each angstrom.
};

/// Each relaxation has a copy of its own, and calls it on one thread with geometries that lie close
/// together. So it may begin from its last answer. If a calculation fails, it throws a
/// std::exception, or gives a number that is not finite.
template <class T>
concept Calculator =
    std::copy_constructible<T> && requires(T& calculator, const Molecule& molecule) {
      { calculator(molecule) } -> std::same_as<MolecularEnergy>;
    };

using AnyCalculator = std::function<MolecularEnergy(const Molecule&)>;

}  // namespace etr
