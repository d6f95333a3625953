// An atom's chemical type, judged by distances and angles alone, so that no bond orders are needed.
#pragma once

#include <cstdint>

#include "etr/molecule/bonds.hpp"

namespace etr::detail {

/// A number in a name counts the atom's neighbours.
enum class AtomType : std::uint8_t {
  h_on_c4,
  h_on_c,
  h_on_n,
  h_on_o,  // or on any other element
  c4,
  c3,
  c3_in_five_ring,
  c3_carbonyl,  // bonded to an oxygen or sulfur that has no other neighbour
  c2,
  n1,
  n2,
  n2_in_five_ring,
  n3_amine,
  n3_aniline,  // beside an unsaturated atom
  n3_amide,
  n3_pyrrole,
  n3_oxide,
  n4,
  o1,
  o1_oxide,  // on anything but carbon
  o1_anion,  // of an oxo acid
  o2,
  o2_conjugated,
  s1,
  s2,
  s_higher,
  p_higher,  // than 2
  fluorine,
  chlorine,
  bromine,
  iodine,
  other,  // or an atom with no bonds
};

inline constexpr int fluorine = 9;
inline constexpr int phosphorus = 15;
inline constexpr int sulfur = 16;
inline constexpr int chlorine = 17;
inline constexpr int bromine = 35;
inline constexpr int iodine = 53;

/// A molecule with its bonds. The molecule must outlive it.
class BondGraph {
 public:
  explicit BondGraph(const Molecule& molecule)
      : molecule_(&molecule), bonded_(bonded_atoms(molecule)) {}

  [[nodiscard]] int size() const { return static_cast<int>(bonded_.size()); }
  [[nodiscard]] const std::vector<int>& bonded(int atom) const { return bonded_[atom]; }
  [[nodiscard]] int degree(int atom) const { return static_cast<int>(bonded_[atom].size()); }
  [[nodiscard]] int number(int atom) const { return molecule_->atoms[atom].number; }
  [[nodiscard]] Point<3> at(int atom) const { return to_point(molecule_->atoms[atom].position); }

  /// The sum of the directions away from its neighbours.
  [[nodiscard]] Point<3> outward(int atom) const {
    Point<3> sum{};
    for (const int other : bonded(atom)) sum += unit(at(atom) - at(other));
    return sum;
  }

  /// How many of an atom's neighbours are of that element, and bonded to nothing else.
  [[nodiscard]] int ends(int atom, int element) const {
    return static_cast<int>(std::ranges::count_if(
        bonded(atom), [&](int other) { return number(other) == element && degree(other) == 1; }));
  }

  [[nodiscard]] AtomType type(int atom) const {
    using enum AtomType;
    if (degree(atom) == 0) return other;
    const bool end = degree(atom) == 1;
    switch (number(atom)) {
      case hydrogen:
        return hydrogen_type(bonded(atom)[0]);
      case carbon:
        return carbon_type(atom);
      case nitrogen:
        return nitrogen_type(atom);
      case oxygen:
        return oxygen_type(atom);
      case sulfur:
        if (degree(atom) > 2) return s_higher;
        return end ? s1 : s2;
      case phosphorus:
        return degree(atom) > 2 ? p_higher : other;
      case detail::fluorine:
        return end ? AtomType::fluorine : other;
      case detail::chlorine:
        return end ? AtomType::chlorine : other;
      case detail::bromine:
        return end ? AtomType::bromine : other;
      case detail::iodine:
        return end ? AtomType::iodine : other;
      default:
        return other;
    }
  }

  /// Only those that the bonds alone show: of ammonium, and of the anions of oxo acids.
  [[nodiscard]] double formal_charge(int atom) const {
    if (number(atom) == nitrogen && degree(atom) == 4) return 1;
    if (number(atom) != oxygen || degree(atom) != 1) return 0;
    const int host = bonded(atom)[0];
    const bool dioxide = number(host) == nitrogen || degree(host) == 2 ||
                         (number(host) == sulfur && degree(host) == 4);
    const double count = ends(host, oxygen);
    return std::min(0.0, (dioxide ? 2 : 1) - count) / count;
  }

  [[nodiscard]] bool is_polar_hydrogen(int atom) const {
    return number(atom) == hydrogen && beside(atom, [&](int other) {
             return number(other) == nitrogen || number(other) == oxygen;
           });
  }

  /// Whether it has a lone pair to spare for a hydrogen bond.
  [[nodiscard]] bool accepts(int atom) const {
    const int own = number(atom);
    if (own == nitrogen) return degree(atom) < 3 || type(atom) == AtomType::n3_amine;
    if (own == sulfur) return degree(atom) < 2;
    const bool halogen = own == fluorine || own == chlorine || own == bromine || own == iodine;
    return own == oxygen || (halogen && degree(atom) == 0);
  }

  template <std::predicate<int> Test>
  [[nodiscard]] bool beside(int atom, const Test& test) const {
    return std::ranges::any_of(bonded(atom), test);
  }

 private:
  [[nodiscard]] bool is_unsaturated(int atom) const {
    return (number(atom) == carbon && degree(atom) < 4) ||
           (number(atom) == nitrogen && degree(atom) < 3);
  }

  [[nodiscard]] bool is_acyl(int atom) const {
    return ends(atom, oxygen) + ends(atom, sulfur) > 0 && number(atom) == carbon;
  }

  /// Whether it lies on a ring of five that has no saturated carbon.
  [[nodiscard]] bool in_flat_five_ring(int atom) const {
    const auto is_flat = [&](int k) { return degree(k) < 4; };
    for (const int a : bonded(atom)) {
      for (const int b : bonded(atom)) {
        const auto closes = [&](int c) {
          return c != atom && c != b && is_flat(c) && beside(c, [&](int d) {
                   return d != atom && d != a && is_flat(d) && std::ranges::count(bonded(d), b) > 0;
                 });
        };
        if (a < b && is_flat(a) && is_flat(b) && beside(a, closes)) return true;
      }
    }
    return false;
  }

  [[nodiscard]] AtomType hydrogen_type(int host) const {
    if (number(host) == carbon) return degree(host) == 4 ? AtomType::h_on_c4 : AtomType::h_on_c;
    return number(host) == nitrogen ? AtomType::h_on_n : AtomType::h_on_o;
  }

  [[nodiscard]] AtomType carbon_type(int atom) const {
    if (degree(atom) != 3) return degree(atom) > 3 ? AtomType::c4 : AtomType::c2;
    if (is_acyl(atom)) return AtomType::c3_carbonyl;
    return in_flat_five_ring(atom) ? AtomType::c3_in_five_ring : AtomType::c3;
  }

  [[nodiscard]] AtomType nitrogen_type(int atom) const {
    using enum AtomType;
    if (degree(atom) == 1) return n1;
    if (degree(atom) == 2) return in_flat_five_ring(atom) ? n2_in_five_ring : n2;
    if (degree(atom) > 3) return n4;
    if (ends(atom, oxygen) > 0) return n3_oxide;
    if (beside(atom, [&](int other) { return is_acyl(other); })) return n3_amide;
    if (in_flat_five_ring(atom)) return n3_pyrrole;
    return beside(atom, [&](int other) { return is_unsaturated(other); }) ? n3_aniline : n3_amine;
  }

  [[nodiscard]] AtomType oxygen_type(int atom) const {
    if (degree(atom) > 1) {
      return beside(atom, [&](int other) { return is_unsaturated(other); })
                 ? AtomType::o2_conjugated
                 : AtomType::o2;
    }
    if (formal_charge(atom) < 0) return AtomType::o1_anion;
    return number(bonded(atom)[0]) == carbon ? AtomType::o1 : AtomType::o1_oxide;
  }

  const Molecule* molecule_;
  std::vector<std::vector<int>> bonded_;
};

}  // namespace etr::detail
