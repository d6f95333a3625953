// A calculator whose work is done in Python. python/etr/_calculators.py makes its sessions.
#pragma once

#include <nanobind/stl/array.h>

#include <etr/conformers/calculator.hpp>

#include "binding.hpp"

namespace etr_python {

class PythonCalculator {
 public:
  /// The caller has the GIL.
  explicit PythonCalculator(nb::object sessions) : sessions_(held(std::move(sessions))) {}

  etr::MolecularEnergy operator()(const etr::Molecule& molecule) {
    using Rows = std::vector<std::array<double, 3>>;
    std::vector<int> numbers;
    Rows positions;
    for (const auto& [number, at] : molecule.atoms) {
      numbers.push_back(number);
      positions.push_back({at[0], at[1], at[2]});
    }
    const nb::gil_scoped_acquire gil;
    try {
      if (!session_) session_ = held((*sessions_)());
      const auto [value, forces] = nb::cast<std::pair<double, Rows>>((*session_)(
          numbers, positions, etr::detail::net_charge(molecule), molecule.unpaired.value_or(0)));
      etr::MolecularEnergy energy{value};
      for (const auto& [x, y, z] : forces) energy.forces.emplace_back(x, y, z);
      return energy;
    } catch (const nb::python_error& error) {
      throw std::runtime_error(nb::repr(error.value()).c_str());
    }
  }

 private:
  /// So that it can be copied and dropped without the GIL.
  static std::shared_ptr<nb::object> held(nb::object object) {
    return {std::make_unique<nb::object>(std::move(object)).release(), [](nb::object* own) {
              const nb::gil_scoped_acquire gil;
              const std::unique_ptr<nb::object> dropped(own);
            }};
  }

  std::shared_ptr<nb::object> sessions_;
  std::shared_ptr<nb::object> session_;  // only a relaxation's own copy is called, and gets one
};

}  // namespace etr_python
