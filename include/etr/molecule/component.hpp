// What a crystal is to be made of.
#pragma once

#include <memory>

#include "etr/molecule/molecule.hpp"

namespace etr {
namespace detail {
class StrainModel;
}

/// One kind of molecule or ion, in one or more rigid conformations, or made from a
/// FlexibleMolecule.
struct Component {
  std::vector<Molecule> conformers;
  Index count;       ///< In the asymmetric unit.
  std::string name;  ///< By default its formula.
  std::shared_ptr<const detail::StrainModel> flexible{};

  static constexpr auto released_members() {
    return std::tuple(&Component::conformers, &Component::count, &Component::name);
  }

  // NOLINTNEXTLINE(*-explicit-*): a list of components is written as one of molecules
  Component(Molecule molecule, Index how_many = 1, std::string called = "")
      : conformers{std::move(molecule)}, count(how_many), name(std::move(called)) {}

  explicit Component(std::vector<Molecule> all, Index how_many = 1, std::string called = "")
      : conformers(std::move(all)), count(how_many), name(std::move(called)) {}
};

}  // namespace etr
