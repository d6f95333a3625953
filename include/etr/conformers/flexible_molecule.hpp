// A molecule whose torsions can turn: its conformers, and what each turn costs it.
#pragma once

#include <memory>

#include "etr/conformers/calculator.hpp"
#include "etr/conformers/conformer_table.hpp"
#include "etr/conformers/options.hpp"
#include "etr/molecule/component.hpp"

#ifdef ETR_DEFINE_SEARCHES
#include "etr/conformers/conformer_search.hpp"
#include "etr/conformers/strain_model.hpp"
#endif

namespace etr {

/// It is cheap to copy. find_conformers() makes one.
class FlexibleMolecule {
 public:
  /// The table is of this molecule, in its order of atoms.
  ETR_API FlexibleMolecule(const Molecule& molecule, detail::ConformerTable table);

  /// Lowest first, each with its energy above the lowest. Of two that are mirror images, or differ
  /// by a swap of like atoms, there may be only one.
  [[nodiscard]] ETR_API std::vector<Molecule> conformers() const;

  /// The four atoms of each torsion that turns.
  [[nodiscard]] std::vector<std::array<int, 4>> torsions() const {
    std::vector<std::array<int, 4>> all;
    for (const detail::Torsion& torsion : table().torsions) all.push_back(torsion.atoms());
    return all;
  }

  /// The relaxed strain at the torsions of this conformation, in kJ/mol above the lowest conformer.
  /// Its atoms may be in any order.
  [[nodiscard]] ETR_API double strain(const Molecule& conformation) const;

  /// Whether this is its compound, or the mirror image, with rings that some conformer has.
  [[nodiscard]] ETR_API bool fits(const Molecule& conformation) const;

  /// So many of it in an asymmetric unit.
  [[nodiscard]] Component component(Index count = 1, std::string name = "") const {
    Component own(conformers()[0], count, std::move(name));
    own.flexible = model_;
    return own;
  }

  // NOLINTNEXTLINE(*-explicit-*): it stands in a list of components as a molecule does
  operator Component() const { return component(); }

  /// Of calculations that failed.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return table().warnings; }

  [[nodiscard]] ETR_API const detail::ConformerTable& table() const;
  [[nodiscard]] const std::shared_ptr<const detail::StrainModel>& model() const { return model_; }

 private:
  std::shared_ptr<const detail::StrainModel> model_;
};

namespace detail {

/// Throws if the molecule or the options will not do, before any calculation.
inline std::vector<Torsion> checked_torsions(const Molecule& molecule,
                                             const ConformerOptions& options) {
  constexpr std::size_t most_atoms = 200;
  require(!molecule.atoms.empty() && molecule.atoms.size() <= most_atoms, "the molecule has ",
          molecule.atoms.size(), " atoms, but a flexible one must have from 1 to ", most_atoms);
  require(std::isfinite(norm(mean(positions_of(molecule)))), "the positions must be finite");
  require(options.window > 0, "the window of conformers is ", options.window,
          " kJ/mol, but must be positive");
  require(options.threads.value_or(1) > 0, "the number of threads must be at least 1");
  require(count_fragments(molecule) == 1, molecule.formula(), " is in ", count_fragments(molecule),
          " pieces, but a flexible molecule must be one: give each piece by itself");
  std::vector<Torsion> torsions = torsions_of(molecule, options.torsions);
  require(torsions.size() <= most_torsions, molecule.formula(), " has ", torsions.size(),
          " rotatable bonds, over the limit of ", most_torsions, ": fix some of them");
  return torsions;
}

ETR_API FlexibleMolecule flexible_molecule(std::vector<Molecule> given,
                                           const AnyCalculator& calculator,
                                           const ConformerOptions& options);

}  // namespace detail

/// Finds the molecule's conformers, and learns its relaxed strain. Its stereocentres and double
/// bonds stay as they are given.
template <Calculator C>
FlexibleMolecule find_conformers(const Molecule& molecule, const C& calculator,
                                 const ConformerOptions& options = {}) {
  return detail::flexible_molecule({molecule}, calculator, options);
}

/// From several conformations, whose ring shapes all count.
template <Calculator C>
FlexibleMolecule find_conformers(const std::vector<Molecule>& conformations, const C& calculator,
                                 const ConformerOptions& options = {}) {
  return detail::flexible_molecule(conformations, calculator, options);
}

#ifdef ETR_DEFINE_SEARCHES

ETR_API FlexibleMolecule::FlexibleMolecule(const Molecule& molecule, detail::ConformerTable table)
    : model_(std::make_shared<const detail::StrainModel>(molecule, std::move(table))) {}

ETR_API const detail::ConformerTable& FlexibleMolecule::table() const { return model_->table(); }

ETR_API std::vector<Molecule> FlexibleMolecule::conformers() const {
  std::vector<Molecule> all;
  for (const detail::Conformer& own : std::span(table().conformers).first(table().minima)) {
    all.push_back(detail::reshaped(model_->molecule(), own.atoms));
    all.back().energy = own.energy;
  }
  return all;
}

ETR_API double FlexibleMolecule::strain(const Molecule& conformation) const {
  const detail::PosedConformation posed = model_->fitted_to(conformation);
  detail::require(std::isfinite(posed.misfit), conformation.formula(),
                  " is not the compound of the conformers");
  return model_->strain(posed.conformation);
}

ETR_API bool FlexibleMolecule::fits(const Molecule& conformation) const {
  return model_->fitted_to(conformation).misfit < detail::StrainModel::fitting;
}

ETR_API FlexibleMolecule detail::flexible_molecule(std::vector<Molecule> given,
                                                   const AnyCalculator& calculator,
                                                   const ConformerOptions& options) {
  require(!given.empty(), "the list of conformations is empty");
  const std::vector<Torsion> torsions = checked_torsions(given[0], options);
  given[0].bonds = bonds_of(given[0]);
  const CompoundTest compound(given[0]);
  for (std::size_t k = 1; k < given.size(); ++k) {
    require(std::ranges::equal(given[k].atoms, given[0].atoms, {}, &Atom::number, &Atom::number),
            "conformation ", k + 1, " does not have the atoms of the first, in their order");
    given[k] = with_positions(given[k], compound.renumbered(positions_of(given[k])));
    const std::string change = compound.change_at(positions_of(given[k]));
    require(change.empty(), "conformation ", k + 1, " is not the compound of the first: ", change);
  }
  if (given[0].atoms.size() == 1) return {given[0], rigid_table(given[0])};
  return {given[0], conformer_table(given, torsions, calculator, options)};
}

#endif

}  // namespace etr
