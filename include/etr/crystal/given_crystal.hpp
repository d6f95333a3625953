// Describes a crystal that is given atom by atom as a packing of rigid molecules. A packing has no
// molecule on a symmetry element, so it may need a subgroup.
#pragma once
#include "etr/crystal/structure.hpp"

#ifdef ETR_DEFINE_SEARCHES
#include "etr/crystal/cell.hpp"
#include "etr/crystal/cell_contents.hpp"
#include "etr/crystal/packing.hpp"
#endif

namespace etr {

/// Body k is molecules[packing.shape_of(k)].
struct GivenCrystal {
  std::vector<Molecule> molecules;
  Packing<3> packing;
};

/// The whole molecules of one cell. Throws std::invalid_argument for a network, and for atoms that
/// lie on each other.
ETR_API std::vector<Molecule> molecules_of(const CrystalStructure& structure);

/// In its own group or, if a molecule lies on a symmetry element, in a subgroup. The cell must be
/// right-handed, and is turned so that a lies along x.
ETR_API GivenCrystal as_packing(CrystalStructure structure);

/// Renumbers a crystal's bodies by a list of molecules, which gains those that it has no copy of.
ETR_API Packing<3> in_terms_of(std::vector<Molecule>& known, const GivenCrystal& crystal);

namespace detail {

/// A subgroup in which no operation takes a molecule to itself.
struct FreeSubgroup {
  SpaceGroup group;
  Point<3> shift;           // that its origin adds to fractional coordinates
  std::vector<int> bodies;  // one molecule of each orbit
};

/// The largest, for the molecules of one cell.
ETR_API FreeSubgroup free_subgroup(const Linear<3>& lattice,
                                   const std::vector<Isometry>& symmetries,
                                   const std::vector<Molecule>& contents);

}  // namespace detail

#ifdef ETR_DEFINE_SEARCHES

namespace detail {

/// A setting whose operations are among a crystal's, once `shift` is added to the coordinates.
struct Subgroup {
  const Setting* setting;
  std::vector<Operation<3>> operations;
  Point<3> shift;
};

/// Origins are tried in eighths of the cell, the given one first.
inline std::vector<Subgroup> subgroups_of(const std::vector<Isometry>& symmetries) {
  std::vector<Subgroup> found;
  for (const Setting& setting : settings_of(3)) {
    const auto turns_alike = [&](std::string_view triplet) {
      const Linear<3> turn = linear_part(parse_operation<3>(triplet));
      return std::ranges::any_of(symmetries,
                                 [&](const Isometry& own) { return norm(own.turn - turn) < 1e-6; });
    };
    if (!std::ranges::all_of(words_of(setting.generators), turns_alike)) continue;
    const std::vector<Operation<3>> operations = generate<3>(setting.generators);
    for (int code = 0; code < 512 && operations.size() <= symmetries.size(); ++code) {
      const std::array eighths{code % 8, code / 8 % 8, code / 64};
      const Point<3> shift{eighths[0] / 8.0, eighths[1] / 8.0, eighths[2] / 8.0};
      if (std::ranges::all_of(operations, [&](const Operation<3>& operation) {
            return is_among({linear_part(operation), shift_part(operation)}, symmetries, shift);
          }))
        found.push_back({&setting, operations, shift});
    }
  }
  return found;
}

/// One molecule of each orbit, or none if an operation takes some molecule to itself.
inline std::vector<int> independent_molecules(const Subgroup& subgroup, const Linear<3>& lattice,
                                              const Cloud<3>& centres) {
  std::vector<int> chosen;
  std::vector<int> met(centres.size());
  for (int first = 0; first < std::ssize(centres); ++first) {
    if (met[first] == 1) continue;
    chosen.push_back(first);
    for (const Operation<3>& operation : subgroup.operations) {
      const Point<3> image = linear_part(operation) * (centres[first] + subgroup.shift) +
                             shift_part(operation) - subgroup.shift;
      const auto distance = [&](const Point<3>& centre) {
        return norm(lattice * wrapped(centre - image));
      };
      const auto nearest = std::ranges::min_element(centres, {}, distance);
      if (std::exchange(met[nearest - centres.begin()], 1) == 1) return {};
    }
  }
  return chosen;
}

ETR_API FreeSubgroup free_subgroup(const Linear<3>& lattice,
                                   const std::vector<Isometry>& symmetries,
                                   const std::vector<Molecule>& contents) {
  Cloud<3> centres;
  for (const Molecule& molecule : contents)
    centres.push_back(inverse(lattice) * mean(positions_of(molecule)));
  const std::vector<Subgroup> subgroups = subgroups_of(symmetries);
  const Subgroup* best = nullptr;
  std::vector<int> bodies;
  for (const Subgroup& subgroup : subgroups) {
    if (best != nullptr && subgroup.operations.size() <= best->operations.size()) continue;
    if (std::vector<int> own = independent_molecules(subgroup, lattice, centres); !own.empty())
      std::tie(best, bodies) = std::pair(&subgroup, std::move(own));
  }
  if (best == nullptr)
    refuse("its operations lack the identity, or its molecules lie on each other");
  require(std::ssize(bodies) <= most_bodies, "it has ", bodies.size(),
          " independent molecules, but the limit is ", most_bodies);
  return {SpaceGroup(best->setting->symbol), best->shift, bodies};
}

/// In the largest group that will do. The lattice must be upper triangular.
inline GivenCrystal packing_in_subgroup(const Linear<3>& lattice,
                                        const std::vector<Isometry>& symmetries,
                                        const std::vector<Molecule>& contents) {
  const auto [group, shift, bodies] = free_subgroup(lattice, symmetries, contents);
  std::vector<Molecule> molecules;
  Placement<3> placement{symmetrised(lattice, group.operations()), {}};
  for (const int k : bodies) {
    const Point<3> centre = inverse(lattice) * mean(positions_of(contents[k]));
    molecules.push_back(moved(contents[k], identity<3>(), -(lattice * centre)));
    placement.sites.push_back({centre + shift, identity<3>()});
  }
  return {molecules, packing_of(group, counting(bodies.size()), placement, 0)};
}

}  // namespace detail

ETR_API std::vector<Molecule> molecules_of(const CrystalStructure& structure) {
  return detail::CellContents(structure).molecules;
}

ETR_API GivenCrystal as_packing(CrystalStructure structure) {
  using namespace detail;
  Linear<3> lattice = to_linear(structure.lattice);
  require(determinant(lattice) > 0, "the cell must be right-handed");
  if (lattice[0][1] != 0 || lattice[0][2] != 0 || lattice[1][2] != 0 || lattice[0][0] < 0 ||
      lattice[1][1] < 0)
    lattice = upper_root(transposed(lattice) * lattice);
  structure.lattice = to_eigen(lattice);
  return packing_in_subgroup(lattice, isometries_of(structure.operations), molecules_of(structure));
}

ETR_API Packing<3> in_terms_of(std::vector<Molecule>& known, const GivenCrystal& crystal) {
  using namespace detail;
  constexpr double same_place = 1e-3;
  const auto sites_of = [](const Molecule& molecule) {
    Cloud<3> sites = positions_of(molecule);
    for (const PointCharge& site : molecule.off_atom_charges)
      sites.push_back(to_point(site.position));
    return sites;
  };
  Placement<3> placement = placement_of(crystal.packing);
  std::vector<int> kinds = kinds_of(crystal.packing);
  for (std::size_t body = 0; body < kinds.size(); ++body) {
    const Molecule& own = crystal.molecules.at(kinds[body]);
    Isometry move{identity<3>(), {}};
    const auto is_copy = [&](const Molecule& other) {
      if (other.charge != own.charge || other.energy != own.energy ||
          other.partial_charges != own.partial_charges ||
          other.off_atom_charges.size() != own.off_atom_charges.size() ||
          !std::ranges::equal(other.atoms, own.atoms, {}, &Atom::number, &Atom::number))
        return false;
      const Isometry tried = superposition(sites_of(other), sites_of(own));
      const auto meets = [&](const Point<3>& a, const Point<3>& b) {
        return norm(tried.turn * a + tried.shift - b) < same_place;
      };
      if (!std::ranges::equal(sites_of(other), sites_of(own), meets)) return false;
      move = tried;
      return true;
    };
    kinds[body] = static_cast<int>(std::ranges::find_if(known, is_copy) - known.begin());
    if (kinds[body] == std::ssize(known)) known.push_back(own);
    auto& [position, rotation] = placement.sites[body];
    position += inverse(placement.lattice) * (rotation * move.shift);
    rotation = rotation * move.turn;
  }
  return packing_of(crystal.packing.group, kinds, placement, 0);
}

#endif

}  // namespace etr
