// Checks a molecule against the bonds that its atoms should have: none crowded, and no hydrogen
// missing.
#pragma once

#include <map>

#include "etr/io/molecules/atom_records.hpp"
#include "etr/molecule/checks.hpp"
#include "etr/molecule/element_kinds.hpp"

namespace etr::detail {

inline Neighbours with_listed_bonds(Neighbours bonded, const AtomRecords& records) {
  for (const auto& [a, b, order] : records.bonds) {
    if (order == 0 || std::ranges::count(bonded[a], b) > 0) continue;
    bonded[a].push_back(b);
    bonded[b].push_back(a);
  }
  return bonded;
}

/// For each atom its molecule, by the file's bonds. Empty unless those seem to be all there.
inline std::vector<int> listed_molecules(const AtomRecords& records, const Molecule& molecule) {
  const Neighbours listed = with_listed_bonds(Neighbours(molecule.atoms.size()), records);
  std::vector<int> owners(listed.size());
  for (int piece = 0; const std::vector<int>& members : fragments_of(listed)) {
    const int first = members[0];
    if (members.size() == 1 && records.atoms[first].formal_charge == 0 &&
        !is_metal(molecule.atoms[first].number))
      return {};
    for (const int k : members) owners[k] = piece;
    ++piece;
  }
  return owners;
}

/// The file's bonds, and those that the distances show. Between atoms whose bonds it lists, the
/// file has the last word on a doubtful contact, but not at a metal, where programs disagree.
inline std::vector<Bond> settled_bonds(const AtomRecords& records, const Molecule& molecule) {
  constexpr double sure_stretch = 1.1;
  const std::vector<Atom>& atoms = molecule.atoms;
  const Neighbours listed = with_listed_bonds(Neighbours(atoms.size()), records);
  std::map<std::pair<int, int>, double> orders;
  for (const auto& [a, b, order] : bonds_by_distance(atoms)) {
    if (listed[a].empty() || listed[b].empty() || is_metal(atoms[a].number) ||
        is_metal(atoms[b].number) || stretch(atoms[a], atoms[b]) <= sure_stretch)
      orders[{b, a}] = 0;
  }
  for (const auto& [a, b, order] : records.bonds) {
    if (stretch(atoms[a], atoms[b]) <= (order > 0 ? broken_stretch : bonding_stretch))
      orders[{std::max(a, b), std::min(a, b)}] = order;
  }
  std::vector<Bond> bonds;
  bonds.reserve(orders.size());
  for (const auto& [ends, order] : orders) bonds.push_back({ends.second, ends.first, order});
  return bonds;
}

/// Two atoms that cannot both be where they are, the nearest such pair.
inline std::optional<std::array<int, 2>> crowded_pair(const AtomRecords& records,
                                                      const Molecule& molecule) {
  const std::vector<Atom>& atoms = molecule.atoms;
  const std::vector<int> owners = listed_molecules(records, molecule);
  std::vector<int> squeezed(atoms.size());
  std::map<std::pair<int, int>, int> clashes;
  std::optional<std::array<int, 2>> worst;
  double least = HUGE_VAL;
  for (int i = 0; i < std::ssize(atoms); ++i) {
    for (int j = 0; j < i; ++j) {
      const auto [a, b] = std::minmax(atoms[i].number, atoms[j].number);
      const double ratio = stretch(atoms[i], atoms[j]);
      if (ratio > 1) continue;
      bool bad = ratio * single_bond(a, b) < least_distance(a, b);
      if (!is_metal(a) && !is_metal(b)) {
        // No atom has three bonds as short as triple ones, as an ion in the middle of a ring would.
        if (a != hydrogen && ratio < 0.8) bad = std::max(++squeezed[i], ++squeezed[j]) > 2 || bad;
        // One contact may be a bond that the file left out.
        if (!owners.empty() && owners[i] != owners[j])
          bad = ++clashes[std::minmax(owners[i], owners[j])] > 1 || bad;
      }
      if (bad && ratio < least) std::tie(least, worst) = std::pair(ratio, std::array{j, i});
    }
  }
  return worst;
}

/// Finds atoms that lack hydrogens, by bond orders where the file has them, and else by geometry.
class HydrogenCheck {
 public:
  HydrogenCheck(const AtomRecords& records, const Molecule& molecule)
      : records_(&records),
        molecule_(&molecule),
        bonded_(bonded_atoms(molecule)),
        orders_(bonded_.size()),
        listed_(bonded_.size()) {
    // Programs that know no orders write every bond as single.
    const bool ordered =
        std::ranges::any_of(records.bonds, [](const Bond& bond) { return bond.order > 1; });
    for (const auto& [a, b, order] : records.bonds) {
      if (order == 0 || (!ordered && stretch(molecule.atoms[a], molecule.atoms[b]) < 0.95))
        continue;
      for (const int k : {a, b}) {
        orders_[k] += order;
        ++listed_[k];
      }
    }
    double charge = records.charge.value_or(0);
    for (std::size_t k = 0; k < bonded_.size(); ++k) {
      charge += records.atoms[k].partial_charge.value_or(0);
      const int number = molecule.atoms[k].number;
      may_have_anions_ =
          may_have_anions_ || is_metal(number) || (number == nitrogen && bonded_[k].size() == 4);
    }
    may_have_anions_ = may_have_anions_ || charge < -0.5;
  }

  [[nodiscard]] std::optional<std::size_t> first_lacking() const {
    for (std::size_t k = 0; k < bonded_.size(); ++k) {
      if (lacks(k)) return k;
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] bool lacks(std::size_t k) const {
    const AtomRecord& record = records_->atoms[k];
    const int number = molecule_->atoms[k].number;
    if (record.odd_valence || !is_among(number, {carbon, nitrogen, oxygen, 16})) return false;
    const bool counted = listed_[k] > 0 && listed_[k] >= bonded_[k].size();
    const bool sure = counted && records_->has_formal_charges;
    if (number == carbon)
      return (!sure || orders_[k] + std::abs(record.formal_charge) < 3.4) &&
             record.formal_charge == 0 && is_bare(*molecule_, k, bonded_[k]);
    if (!sure && record.formal_charge < 0) return false;
    if (is_bare(*molecule_, k, bonded_[k])) return true;
    if (!sure && may_have_anions_) return false;
    if (!counted) return has_long_bonds_only(k);
    // A nitro group, an azide or an oxo acid may be written without its charges.
    if (number != nitrogen && bonded_[k].size() == 1 && !sure)
      return orders_[k] == 1 && has_long_bonds_only(k);
    if (bonded_[k].size() == 1 && !sure && stretch_to(k, 0) < 0.85) return false;
    if (number == oxygen && bonded_[k].size() == 1 && stretch_to(k, 0) < 0.9) return false;
    return orders_[k] < (number == nitrogen ? 3 : 2) + record.formal_charge - 0.6;
  }

  [[nodiscard]] double stretch_to(std::size_t k, std::size_t bond) const {
    return stretch(molecule_->atoms[k], molecule_->atoms[bonded_[k][bond]]);
  }

  /// As of an alcohol, an acid, an amine or an amide. A ring's NH cannot be told from its N.
  [[nodiscard]] bool has_long_bonds_only(std::size_t k) const {
    const int number = molecule_->atoms[k].number;
    const std::vector<int>& own = bonded_[k];
    const auto is_carbon = [&](int other) { return molecule_->atoms[other].number == carbon; };
    if (own.empty() || !std::ranges::all_of(own, is_carbon)) return false;
    // Force fields often stretch the double bonds of CO2 and its kin.
    if (own.size() == 1 && bonded_[own[0]].size() == 2) return false;
    if (own.size() == 1 && number == nitrogen) return stretch_to(k, 0) > 0.87;
    if (own.size() == 1) return stretch_to(k, 0) > (number == oxygen ? 0.925 : 0.975);
    return number == nitrogen && own.size() == 2 &&
           std::min(stretch_to(k, 0), stretch_to(k, 1)) > 0.96;
  }

  const AtomRecords* records_;
  const Molecule* molecule_;
  Neighbours bonded_;
  std::vector<double> orders_;
  std::vector<std::size_t> listed_;
  bool may_have_anions_ = false;
};

}  // namespace etr::detail
