// Whether a molecule that has been moved is still the compound that it was.
#pragma once

#include "etr/molecule/torsions.hpp"

namespace etr::detail {

class CompoundTest {
 public:
  explicit CompoundTest(const Molecule& molecule)
      : molecule_(molecule), bonded_(bonded_atoms(molecule)) {
    const Cloud<3> at = positions_of(molecule);
    const std::vector<std::uint64_t> colours = atom_colours(molecule, bonded_);
    for (int k = 0; k < std::ssize(bonded_); ++k) {
      const std::vector<int>& arms = bonded_[k];
      const auto is_end = [&](int arm) { return bonded_[arm].size() == 1; };
      const auto has_twin = [&](int a) {
        return is_end(a) &&
               std::ranges::count(arms, colours[a], [&](int b) { return colours[b]; }) > 1;
      };
      const bool holds =
          arms.size() == 4 || (arms.size() == 3 && molecule.atoms[k].number > fluorine);
      if (holds && std::ranges::none_of(arms, has_twin) && std::abs(volume(at, k)) > 0.3)
        centres_.push_back(k);
    }
    for (const Torsion& torsion : all_torsions(molecule)) {
      const auto is_even = [&](const Torsion::End& end) {
        return end.arms.size() == 2 && colours[end.arms[0]] == colours[end.arms[1]];
      };
      if (is_double(molecule, torsion) && std::ranges::none_of(torsion.ends, is_even))
        double_bonds_.push_back(torsion);
    }
  }

  /// What has changed, or nothing.
  [[nodiscard]] std::string change_at(const Cloud<3>& at) const {
    const Molecule moved = with_positions(molecule_, at);
    for (int a = 0; a < std::ssize(at); ++a) {
      for (int b = 0; b < a; ++b) {
        const double length = stretch(moved.atoms[a], moved.atoms[b]);
        const bool was_bonded = std::ranges::binary_search(bonded_[a], b);
        if (was_bonded ? length > 1.35 : length < 1.15)
          return text("a bond between atoms ", b + 1, " and ", a + 1,
                      was_bonded ? " broke" : " formed");
      }
    }
    return stereo_change_at(at);
  }

  [[nodiscard]] std::string stereo_change_at(const Cloud<3>& at) const {
    const Cloud<3> before = positions_of(molecule_);
    for (const int k : centres_) {
      if (volume(at, k) * volume(before, k) < 0) return text("atom ", k + 1, " was inverted");
    }
    for (const Torsion& bond : double_bonds_) {
      if (std::cos(bond.angle(at) - bond.angle(before)) < 0)
        return text("the double bond at atom ", bond.ends[0].atom + 1, " was turned");
    }
    return "";
  }

  /// With like atoms swapped, if that gives each centre its hand back. Two conformations may number
  /// the methyls of an isopropyl group, or the sides of a ring, either way round.
  [[nodiscard]] Cloud<3> renumbered(const Cloud<3>& at) const {
    const Cloud<3> before = positions_of(molecule_);
    const std::vector<int> partners =
        AtomMatcher(molecule_).symmetry([&](int atom, const std::vector<int>& so_far) {
          const auto is_inverted = [&](int centre) {
            const std::vector<int>& arms = bonded_[centre];
            const std::vector own{so_far[centre], so_far[arms[0]], so_far[arms[1]],
                                  so_far[arms[2]]};
            return std::ranges::min(own) >= 0 &&
                   volume(picked(at, own)) * volume(before, centre) < 0;
          };
          if (std::ranges::any_of(centres_, is_inverted)) return HUGE_VAL;
          return so_far[atom] == atom ? 0.0 : 1.0;
        });
    return partners.empty() ? at : picked(at, partners);
  }

 private:
  /// Of a centre and three of its arms.
  static double volume(const Cloud<3>& at) {
    return dot(unit(at[1] - at[0]), cross(unit(at[2] - at[0]), unit(at[3] - at[0])));
  }

  [[nodiscard]] double volume(const Cloud<3>& at, int centre) const {
    const std::vector<int>& arms = bonded_[centre];
    return volume(picked(at, {centre, arms[0], arms[1], arms[2]}));
  }

  Molecule molecule_;
  Neighbours bonded_;
  std::vector<int> centres_;
  std::vector<Torsion> double_bonds_;
};

}  // namespace etr::detail
