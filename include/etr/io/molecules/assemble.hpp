// From what a file says about its atoms to a molecule, with a refusal or a warning for what is
// amiss.
#pragma once

#include "etr/io/molecules/box.hpp"
#include "etr/io/molecules/drawing.hpp"
#include "etr/io/molecules/elements.hpp"
#include "etr/io/molecules/valence.hpp"

namespace etr::detail {

/// The atoms of each molecule. With `free_ions`, an alkali metal is one by itself.
inline Neighbours molecules_in(const AtomRecords& records, const Molecule& whole, bool free_ions) {
  Neighbours bonded = with_listed_bonds(bonded_atoms(whole), records);
  const auto is_free = [&](std::size_t k) {
    return free_ions && is_bare_ion(whole.atoms[k].number);
  };
  for (std::size_t k = 0; k < bonded.size(); ++k)
    std::erase_if(bonded[k], [&](int other) { return is_free(k) || is_free(other); });
  return fragments_of(bonded);
}

/// Each dummy site goes beside the atom that is nearest through the box.
inline void take_sites(const AtomRecords& records, const Box& box, Molecule& molecule,
                       Warnings& warnings) {
  for (const AtomRecord& site : records.dummies) {
    if (site.partial_charge.value_or(0) == 0) continue;
    const auto between = [&](const Atom& atom) { return site.position - to_point(atom.position); };
    const Atom host = std::ranges::min(
        molecule.atoms, {}, [&](const Atom& atom) { return box.distance(between(atom)); });
    molecule.off_atom_charges.push_back(
        {to_eigen(site.position + box.shortening(between(host))), site.partial_charge.value_or(0)});
  }
  if (records.announces_sites) return;
  const std::size_t charged = molecule.off_atom_charges.size();
  if (records.dummies.size() > charged)
    warnings.push_back(text("dummy sites are left out: ", records.dummies.size() - charged));
  if (charged > 0)
    warnings.push_back(
        text("dummy sites are left out of the shape, and kept as charges: ", charged));
}

/// Charges that are all whole numbers are formal ones, and too coarse for an energy.
inline void take_charges(const AtomRecords& records, Molecule& molecule) {
  bool partial = false;
  bool formal = false;
  double sum = 0;
  for (const AtomRecord& atom : records.atoms) {
    const double own = atom.partial_charge.value_or(atom.formal_charge);
    partial = partial || own != std::round(own);
    formal = formal || own != 0;
    sum += own;
    molecule.partial_charges.push_back(own);
  }
  molecule.charge = records.charge;
  molecule.unpaired = records.unpaired;
  if (partial || !molecule.off_atom_charges.empty()) return;
  molecule.partial_charges.clear();
  if (formal && !molecule.charge && std::abs(sum) < 1e6) molecule.charge = static_cast<int>(sum);
}

/// Programs such as LAMMPS number the kinds of atom from 1, where XYZ expects an atomic number.
inline bool holds_type_numbers(const AtomRecords& records, const Elements& elements,
                               bool any_bond) {
  const auto is_numbered = [](const AtomRecord& atom) {
    return atom.symbol.empty() && atom.type.empty() && is_whole(atom.name);
  };
  if (!std::ranges::all_of(records.atoms, is_numbered)) return false;
  std::size_t misfits = 0;
  std::map<int, int> counts;
  for (std::size_t k = 0; k < elements.numbers.size(); ++k) {
    misfits += elements.misfit(k, elements.numbers[k]) >= Elements::poor ? 1 : 0;
    ++counts[elements.numbers[k]];
  }
  const bool from_one = counts.rbegin()->first == std::ssize(counts);
  return misfits > 0 &&
         (from_one || counts.contains(2) || (any_bond && 3 * misfits > elements.numbers.size()));
}

inline void refuse_unreal(const Source& file, const AtomRecords& records, const Elements& elements,
                          const Molecule& molecule) {
  const bool any_bond = count_fragments(molecule) < std::ssize(molecule.atoms);
  if (holds_type_numbers(records, elements, any_bond)) {
    file.fail(records.atoms[0].line,
              "the first column seems to hold type numbers, not atomic numbers: write "
              "the elements there, as LAMMPS does with dump_modify element");
  }
  const bool bare = lacks_hydrogens(molecule);
  if (is_drawing(records, molecule)) {
    const bool no_hydrogen = std::ranges::count(molecule.atoms, hydrogen, &Atom::number) == 0;
    file.fail_whole("this is a 2D drawing", bare && no_hydrogen ? " without hydrogens" : "",
                    ": generate 3D coordinates first, for example with obabel --gen3d");
  }
  if (!any_bond && bare && !records.periodic) {
    file.fail_whole(
        "no two atoms are close enough to be bonded: are the coordinates in bohr, not angstrom?");
  }
  if (elements.conflict)
    file.fail(records.atoms[elements.conflict->atom].line, elements.conflict->cause);
  if (const auto pair = crowded_pair(records, molecule)) {
    const auto [j, i] = *pair;
    const double apart =
        norm(to_point(molecule.atoms[i].position) - to_point(molecule.atoms[j].position));
    file.fail(records.atoms[i].line, "atoms ", j + 1, " and ", i + 1, " are only ",
              std::round(100 * apart) / 100, " angstrom apart, which is too close for ",
              molecule.atoms[j].symbol(), j + 1, " and ", molecule.atoms[i].symbol(), i + 1,
              ": do two molecules lie on each other, or are the coordinates fractional, or in "
              "other units?");
  }
}

/// With `to_split`, separate molecules are expected. `remedy` is as for one_rigid_body().
inline Molecule assemble_molecule(const Source& file, const AtomRecords& records,
                                  Warnings& warnings, bool to_split = false,
                                  std::string_view remedy = "--split") {
  if (records.atoms.empty()) file.fail_whole("the file lists no atoms");
  for (const AtomRecord& atom : records.atoms) {
    if (!(norm(atom.position) < 1e60))
      file.fail(atom.line, "a coordinate is not a finite number below 1e60");
  }
  const Box box(records);
  const Elements elements(records, [&](std::size_t i, std::size_t j) {
    return box.distance(records.atoms[i].position - records.atoms[j].position);
  });
  if (elements.unknown)
    file.fail(records.atoms[elements.unknown->atom].line, elements.unknown->cause);
  Molecule molecule;
  for (std::size_t k = 0; k < records.atoms.size(); ++k)
    molecule.atoms.push_back(
        {elements.numbers[k], to_eigen(records.atoms[k].position), elements.mass_number(k)});
  const bool mended = box.make_whole(molecule);
  if ((mended || records.periodic) && box.is_network(molecule))
    file.fail_whole("this is a periodic network or polymer, not one molecule");
  const std::size_t fragments = molecules_in(records, molecule, false).size();
  // A crystal has about 10 cubic angstrom for each atom, and a cluster in a vacuum far more.
  const bool roomy = box.volume() > 60 * static_cast<double>(molecule.atoms.size());
  if (fragments > 1 && records.periodic && !roomy)
    file.fail_whole("this is a periodic crystal of ", fragments,
                    " separate pieces, not one molecule");
  refuse_unreal(file, records, elements, molecule);

  warnings.insert(warnings.end(), records.warnings.begin(), records.warnings.end());
  if (mended) warnings.emplace_back("the molecule was cut by its periodic box, and is made whole");
  if (records.periodic && !mended) warnings.emplace_back("the file's periodic cell is ignored");
  if (records.more_records)
    warnings.emplace_back("the file holds several records; only the first is read");
  if (fragments > 1 && !to_split) warnings.push_back(one_rigid_body(fragments, remedy));
  if (elements.misnamed) warnings.push_back(elements.misnamed->cause);
  // A stated multiplicity above 1 explains the bonds that an atom lacks.
  if (const auto k = HydrogenCheck(records, molecule).first_lacking();
      k && records.unpaired.value_or(0) == 0) {
    warnings.push_back(text(missing_hydrogens, ": atom ", *k + 1,
                            " has too few bonds for a neutral ", molecule.atoms[*k].symbol()));
  }
  take_sites(records, box, molecule, warnings);
  take_charges(records, molecule);
  molecule.bonds = settled_bonds(records, molecule);
  return molecule;
}

}  // namespace etr::detail
