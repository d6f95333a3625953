// A crystal as atoms: a cell, its symmetry operations, and the sites that they repeat.
#pragma once

#include <map>

#include "etr/crystal/packing.hpp"
#include "etr/molecule/molecule.hpp"

namespace etr {

/// It takes fractional coordinates x to rotation * x + translation.
struct SymmetryOperation {
  Matrix<3> rotation;
  Vector<3> translation;
};

struct AtomSite {
  std::string label;
  int number;            ///< The atomic number.
  Vector<3> position;    ///< In fractional coordinates.
  int mass_number = 0;   ///< As in Atom.
  double occupancy = 1;  ///< Only diffraction takes notice of it.
};

/// What is known of one molecule, beyond its atoms.
struct MoleculeData {
  int first_site;  ///< Its atoms are so many sites from this one on.
  int atoms;
  std::optional<int> charge{};  ///< These four are as in Molecule.
  std::optional<double> energy{};
  std::vector<double> partial_charges{};
  std::vector<PointCharge> off_atom_charges{};  ///< In fractional coordinates.
};

struct CrystalStructure {
  Matrix<3> lattice;  ///< The basis vectors, in angstrom, as columns.
  /// All those of the cell, the identity too, about any origin.
  std::vector<SymmetryOperation> operations;
  std::vector<AtomSite> sites;  ///< The asymmetric unit.
  std::vector<MoleculeData> molecules{};
};

namespace detail {

inline std::vector<Isometry> isometries_of(const std::vector<SymmetryOperation>& operations) {
  std::vector<Isometry> result;
  result.reserve(operations.size());
  for (const auto& [rotation, translation] : operations)
    result.push_back({to_linear(rotation), to_point(translation)});
  return result;
}

inline std::vector<Isometry> isometries_of(const SpaceGroup& group) {
  std::vector<Isometry> result;
  result.reserve(group.order());
  for (const Operation<3>& own : group.operations())
    result.push_back({linear_part(own), shift_part(own)});
  return result;
}

/// The shortest vector between two points' images, if it is short.
inline Point<3> wrapped(Point<3> between) {
  for (double& x : between.entries) x -= std::round(x);
  return between;
}

}  // namespace detail

/// Body k is molecules[packing.shape_of(k)]. The sites are the atoms of each body's first copy in
/// turn, labelled C1, C2, H1 and so on.
inline CrystalStructure structure_of(const std::vector<Molecule>& molecules,
                                     const Packing<3>& packing) {
  using namespace detail;
  CrystalStructure structure{packing.lattice, {}, {}};
  for (const Operation<3>& operation : packing.group.operations())
    structure.operations.push_back(
        {to_eigen(linear_part(operation)), to_eigen(shift_part(operation))});
  const Linear<3> to_fractional = inverse(to_linear(packing.lattice));
  const std::vector<Pose<3>> poses = placement_of(packing).poses(packing.group);
  std::map<int, int> seen;
  for (std::size_t first = 0; first < poses.size(); first += packing.group.order()) {
    const auto& [rotation, centre, body] = poses[first];
    const int shape = packing.shape_of(body);
    require(shape >= 0 && shape < std::ssize(molecules), "the crystal has a body of shape ", shape,
            ", but there are ", molecules.size(), " molecules");

    const Molecule placed =
        moved(molecules[shape], to_fractional * rotation, to_fractional * centre);
    structure.molecules.push_back({static_cast<int>(structure.sites.size()),
                                   static_cast<int>(placed.atoms.size()), placed.charge,
                                   placed.energy, placed.partial_charges, placed.off_atom_charges});
    for (const Atom& atom : placed.atoms)
      structure.sites.push_back(
          {text(atom.symbol(), ++seen[atom.number]), atom.number, atom.position, atom.mass_number});
  }
  return structure;
}

}  // namespace etr
