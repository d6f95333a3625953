// From the atoms of a crystal to its whole molecules.
#pragma once

#include "etr/crystal/structure.hpp"
#include "etr/molecule/element_kinds.hpp"
#include "etr/molecule/matching.hpp"

namespace etr::detail {

struct CellAtom {
  std::string label;
  int number;
  Point<3> position;  // fractional
  int site = 0;       // the listed atom that it is an image of
  int mass_number = 0;
  Linear<3> turn = identity<3>();  // of the operation that made it
};

/// Whether an operation of a crystal is among `all`, once the origin is moved by `origin`.
inline bool is_among(const Isometry& own, const std::vector<Isometry>& all,
                     const Point<3>& origin = {}) {
  const Point<3> shift = own.shift + own.turn * origin - origin;
  return std::ranges::any_of(all, [&](const Isometry& other) {
    return norm(other.turn - own.turn) < 1e-6 && norm(wrapped(other.shift - shift)) < 2e-3;
  });
}

/// Builds the molecules of one cell. Throws for a network, and for atoms that cannot both be there.
class CellContents {
 public:
  std::vector<Molecule> molecules;      // in Cartesian coordinates
  std::vector<std::vector<int>> sites;  // that each molecule's atoms are images of
  std::vector<int> orbits;              // equal for molecules that the operations make alike

  explicit CellContents(const CrystalStructure& structure)
      : lattice_(to_linear(structure.lattice)), to_fractional_(inverse(lattice_)) {
    require(std::isnormal(determinant(lattice_)), "the cell is flat, or not finite");
    check_size(structure.sites.size() * structure.operations.size());
    const std::vector<Isometry> operations = isometries_of(structure.operations);
    for (int place = 0; const AtomSite& site : structure.sites) {
      for (const auto& [turn, shift] : operations)
        add({site.label, site.number, turn * to_point(site.position) + shift, place,
             site.mass_number, turn});
      ++place;
    }
    find_bonds();
    std::vector<int> taken(atoms_.size());
    for (int first = 0; first < std::ssize(atoms_); ++first) {
      if (taken[first] != 0) continue;
      grow(first, taken);
      for (const MoleculeData& data : structure.molecules) attach(data, structure, atoms_[first]);
    }
  }

  static void check_size(std::size_t atoms) {
    require(atoms <= most_atoms, "the cell has over the limit of ", most_atoms, " atoms");
  }

 private:
  static constexpr std::size_t most_atoms = 12'000;
  static constexpr double same_place = 0.15;  // angstrom

  struct CellBond {
    int to;
    Point<3> step;  // fractional
  };

  [[nodiscard]] double length(const Point<3>& step) const { return norm(lattice_ * step); }

  /// An atom on a symmetry element is its own image.
  void add(const CellAtom& atom) {
    for (const CellAtom& other : atoms_) {
      const double apart = length(wrapped(other.position - atom.position));
      if (apart < same_place && other.number == atom.number) return;
      // X-rays may put a hydrogen very near its atom.
      const bool rides = (atom.number == hydrogen) != (other.number == hydrogen);
      require(apart > (rides ? 0.3 : 0.6), "the structure is disordered: ", other.label, " and ",
              atom.label, " are only ", std::round(100 * apart) / 100, " angstrom apart");
    }
    atoms_.push_back(atom);
  }

  /// Tries each image of j that may be within a bond of i.
  void try_bond(int i, int j) {
    const double longest = bonding_stretch * (element(atoms_[i].number).covalent_radius +
                                              element(atoms_[j].number).covalent_radius);
    const Point<3> nearest = wrapped(atoms_[j].position - atoms_[i].position);
    const Linear<3> dual = transposed(to_fractional_);
    for (int axis = 0; axis < 3; ++axis) {
      if (std::abs(nearest[axis]) > longest * norm(dual[axis])) return;
    }
    for (int code = 0; code < 27; ++code) {
      const std::array cells{code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
      const Point<3> step = nearest + Point<3>{1.0 * cells[0], 1.0 * cells[1], 1.0 * cells[2]};
      if (length(step) > longest || length(step) < same_place) continue;
      // A hydrogen keeps only its nearest neighbour, so that a short hydrogen bond joins nothing.
      std::vector<CellBond>& own = bonds_[i];
      if (atoms_[i].number == hydrogen && !own.empty()) {
        if (length(step) < length(own[0].step) - 1e-6) own[0] = {j, step};
      } else {
        own.push_back({j, step});
      }
    }
  }

  void find_bonds() {
    bonds_.resize(atoms_.size());
    const int count = static_cast<int>(atoms_.size());
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j < count && !is_bare_ion(atoms_[i].number); ++j) {
        if (atoms_[j].number != hydrogen && !is_bare_ion(atoms_[j].number)) try_bond(i, j);
      }
    }
    for (int i = 0; i < count; ++i) {
      if (atoms_[i].number != hydrogen) continue;
      for (int j = 0; j < count && bonds_[i].empty(); ++j) {
        if (atoms_[j].number == hydrogen) try_bond(i, j);
      }
      if (!bonds_[i].empty()) bonds_[bonds_[i][0].to].push_back({i, -bonds_[i][0].step});
    }
  }

  void grow(int first, std::vector<int>& taken) {
    std::vector<int> members{first};
    taken[first] = 1;
    for (std::size_t k = 0; k < members.size(); ++k) {
      const CellAtom& from = atoms_[members[k]];
      for (const auto& [to, step] : bonds_[members[k]]) {
        if (std::exchange(taken[to], 1) == 0) {
          atoms_[to].position = from.position + step;
          members.push_back(to);
        }
        require(norm(atoms_[to].position - from.position - step) < 0.5,
                "the structure is a network or a polymer, not a molecular crystal: the bond of ",
                from.label, " and ", atoms_[to].label, " joins it to the next cell");
      }
    }
    std::ranges::sort(members);
    Molecule& molecule = molecules.emplace_back();
    for (const int k : members)
      molecule.atoms.push_back(
          {atoms_[k].number, to_eigen(lattice_ * atoms_[k].position), atoms_[k].mass_number});
    molecule.bonds = bonds_by_distance(molecule.atoms);
    orbits.push_back(atoms_[first].site);
    sites.emplace_back();
    for (const int k : members) sites.back().push_back(atoms_[k].site);
  }

  /// Gives the last molecule its data, if they are for just its atoms.
  void attach(const MoleculeData& data, const CrystalStructure& structure, const CellAtom& first) {
    const std::vector<int>& own = sites.back();
    if (own[0] != data.first_site || std::ssize(own) != data.atoms ||
        own.back() != own[0] + data.atoms - 1)
      return;
    Molecule& molecule = molecules.back();
    molecule.charge = data.charge;
    molecule.energy = data.energy;
    molecule.partial_charges = data.partial_charges;
    for (const auto& [position, charge] : data.off_atom_charges) {
      const Point<3> offset = to_point(position) - to_point(structure.sites[first.site].position);
      molecule.off_atom_charges.push_back(
          {to_eigen(lattice_ * (first.position + first.turn * offset)), charge});
    }
  }

  Linear<3> lattice_;
  Linear<3> to_fractional_;
  std::vector<CellAtom> atoms_;
  std::vector<std::vector<CellBond>> bonds_;
};

}  // namespace etr::detail
