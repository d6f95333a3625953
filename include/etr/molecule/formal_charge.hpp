// The net charge that a molecule's valences call for, from its atoms and bonds alone.
#pragma once

#include "etr/molecule/element_kinds.hpp"

namespace etr::detail {

/// What an atom brings to a Lewis structure. Each pi bond adds 1 to the charges of both its atoms.
struct Valence {
  enum Need : std::uint8_t { must, should, may };  // have its pi bonds

  int charge;  // with single bonds only
  int pi_bonds = 0;
  Need need = should;
};

/// `donor` is how much it needs to share a lone pair.
inline Valence pnictogen_valence(int number, int degree, bool straight, Valence::Need donor) {
  if (degree > 4) return {5 - degree};
  if (degree == 3) return {0, number == nitrogen ? 1 : 0, donor};
  return {degree - 3, straight ? 2 : std::max(0, 3 - degree)};
}

inline std::optional<Valence> chalcogen_valence(int number, int degree, bool oxide,
                                                Valence::Need donor) {
  if (degree > 3 && !oxide) return degree % 2 == 0 ? std::optional(Valence{0}) : std::nullopt;
  if (degree == 2) return {{0, 1, number == oxygen ? Valence::may : donor}};
  return {{degree - 2, degree == 1 ? 1 : 0}};
}

/// Empty where the octet rule says nothing, as for a transition metal or a borane.
inline std::optional<Valence> valence_of(const Molecule& molecule, const Neighbours& bonded,
                                         int atom) {
  const int number = molecule.atoms[atom].number;
  const std::vector<int>& arms = bonded[atom];
  const int degree = static_cast<int>(arms.size());
  const auto arm = [&](int k) {
    return unit(to_point(molecule.atoms[arms[k]].position) -
                to_point(molecule.atoms[atom].position));
  };
  const bool straight = degree == 2 && dot(arm(0), arm(1)) < -0.94;
  const bool oxide = std::ranges::any_of(
      arms, [&](int k) { return molecule.atoms[k].number == oxygen && bonded[k].size() == 1; });
  const bool protic =
      std::ranges::any_of(arms, [&](int k) { return molecule.atoms[k].number == hydrogen; });
  const Valence::Need donor = oxide && !protic ? Valence::should : Valence::may;
  if ((number == hydrogen && degree == 1) || (is_noble_gas(number) && degree == 0)) return {{0}};
  if (degree == 0 && is_among(number, {3, 11, 19, 37, 55})) return {{1}};
  if (degree == 0 && is_among(number, {12, 20, 38, 56})) return {{2}};
  if (number == 5 && degree > 2 && degree < 5) return {{3 - degree}};
  if (number == carbon && degree > 0 && degree < 5)
    return {{degree - 4, std::min(4 - degree, 2), Valence::must}};
  if (number == 14 && degree > 3) return {{4 - degree}};
  if (is_among(number, {nitrogen, 15, 33}))
    return pnictogen_valence(number, degree, straight, donor);
  if (is_among(number, {oxygen, 16, 34, 52}))
    return chalcogen_valence(number, degree, oxide, donor);
  if (is_halogen(number) && (degree < 3 || oxide)) return {{straight ? -1 : degree - 1}};
  return std::nullopt;
}

/// By elimination modulo a prime.
inline int rank_of(std::vector<std::vector<std::uint64_t>> rows, std::uint64_t prime) {
  int rank = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::vector<std::uint64_t>& row = rows[k];
    const std::size_t pivot =
        std::find_if(row.begin(), row.end(), [](std::uint64_t x) { return x != 0; }) - row.begin();
    if (pivot == row.size()) continue;
    ++rank;
    for (std::size_t later = k + 1; later < rows.size(); ++later) {
      const std::uint64_t factor = prime - rows[later][pivot];
      for (std::size_t j = 0; j < row.size() && factor != prime; ++j)
        rows[later][j] = (rows[later][j] * row[pivot] + factor * row[j]) % prime;
    }
  }
  return rank;
}

/// Pi bonds are a matching. The rank of some rows of its Tutte matrix is how many of those ends
/// can have a bond at once. These are the ends that need one at least so much.
inline int most_paired(const Neighbours& bonded, const std::vector<Valence>& valences,
                       Valence::Need rows, Valence::Need columns) {
  constexpr std::uint64_t prime = 2'147'483'647;
  std::vector<int> ends;
  for (int atom = 0; atom < std::ssize(valences); ++atom) {
    if (valences[atom].need <= columns) ends.insert(ends.end(), valences[atom].pi_bonds, atom);
  }
  std::vector<std::vector<std::uint64_t>> tutte;
  for (std::size_t i = 0; i < ends.size(); ++i) {
    if (valences[ends[i]].need > rows) continue;
    std::vector<std::uint64_t>& row = tutte.emplace_back(ends.size());
    for (std::size_t j = 0; j < ends.size(); ++j) {
      if (!std::ranges::binary_search(bonded[ends[i]], ends[j])) continue;
      std::uint64_t x = (std::min(i, j) * ends.size() + std::max(i, j)) * 0x9E3779B97F4A7C15U;
      x = 1 + ((x ^ (x >> 31U)) * 0xBF58476D1CE4E5B9U >> 16U) % (prime - 1);
      row[j] = i < j ? x : prime - x;
    }
  }
  return rank_of(std::move(tutte), prime);
}

/// That of the Lewis structure with the fewest charged atoms. Empty if an atom has no such rule, or
/// if a carbon is left over, which may be a cation, an anion or a radical.
inline std::optional<int> formal_charge(const Molecule& molecule) {
  const Neighbours bonded = bonded_atoms(molecule);
  std::vector<Valence> valences;
  int charge = 0;
  int needed = 0;
  for (int atom = 0; atom < std::ssize(bonded); ++atom) {
    const std::optional<Valence> valence = valence_of(molecule, bonded, atom);
    if (!valence || valence->pi_bonds > 2 || valences.size() == 1000) return std::nullopt;
    valences.push_back(*valence);
    charge += valence->charge;
    needed += valence->need == Valence::must ? valence->pi_bonds : 0;
  }
  if (most_paired(bonded, valences, Valence::must, Valence::may) < needed) return std::nullopt;
  const int from_lone_pairs =
      needed - most_paired(bonded, valences, Valence::must, Valence::should);
  return charge + most_paired(bonded, valences, Valence::should, Valence::should) +
         2 * from_lone_pairs;
}

}  // namespace etr::detail
